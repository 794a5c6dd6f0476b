//! Finds the rules that a mapping has and its migrations lack.

use std::collections::BTreeSet;

use crate::{Database, Engine, Error, Transaction};

const POSTGRES_RULES: &str = "
    WITH own AS (SELECT oid, relname FROM pg_class WHERE relnamespace =
                 (SELECT oid FROM pg_namespace WHERE nspname = current_schema()))
    SELECT relname || ': ' || replace(pg_get_constraintdef(rule.oid), ' NOT VALID', '')
    FROM pg_constraint AS rule JOIN own ON own.oid = conrelid WHERE contype <> 'n'
    UNION ALL
    SELECT relname || ': ' || attname || ' NOT NULL'
    FROM pg_attribute JOIN own ON own.oid = attrelid WHERE attnotnull AND attnum > 0
    UNION ALL
    SELECT relname || ': ' || pg_get_triggerdef(rule.oid, true)
    FROM pg_trigger AS rule JOIN own ON own.oid = tgrelid WHERE NOT tgisinternal";

/// The constraints and triggers in [`Schema::ddl`](crate::Schema::ddl) that the migrated database
/// lacks, or has in another form. Start-up compares only columns and unique indexes, so this is
/// what notices a new status or a wider range that no migration allows yet.
///
/// On SQLite it compares text, so keep each column's definition as it was printed.
pub async fn drift(database: &Database) -> Result<Vec<String>, Error> {
    let ddl = database.0.schema.ddl(database.engine());
    match database.engine() {
        Engine::Sqlite => sqlite(database, &ddl).await,
        Engine::Postgres => postgres(database.begin().await?, &ddl).await,
    }
}

async fn sqlite(database: &Database, ddl: &str) -> Result<Vec<String>, Error> {
    let words = |sql: &str| sql.split_whitespace().collect::<Vec<_>>().join(" ");
    let (mut name, mut stored, mut missing) = ("", String::new(), Vec::new());
    for line in ddl.lines() {
        if line.starts_with("CREATE ") {
            name = line.split('"').nth(1).unwrap_or_default();
            let find = "SELECT coalesce(max(sql), '') FROM sqlite_schema WHERE name = $1";
            for row in database.query(find, &[name.into()]).await? {
                stored = words(&row.get::<String>(0)?);
            }
        }
        let wanted = words(line.trim_end_matches([',', ';']));
        if !stored.contains(&wanted) {
            missing.push(format!("{name}: {wanted}"));
        }
    }
    Ok(missing)
}

/// Runs the DDL in a schema of its own, so that the server spells both sides, and rolls back.
async fn postgres(mut transaction: Transaction, ddl: &str) -> Result<Vec<String>, Error> {
    let present = rules(&mut transaction).await?;
    let apart = "CREATE SCHEMA ladework_drift; SET LOCAL search_path = ladework_drift";
    transaction.script(&format!("{apart}; {ddl}")).await?;
    Ok(rules(&mut transaction).await?.difference(&present).cloned().collect())
}

async fn rules(transaction: &mut Transaction) -> Result<BTreeSet<String>, Error> {
    transaction.query(POSTGRES_RULES, &[]).await?.iter().map(|row| row.get(0)).collect()
}
