//! Finds the rules that a mapping has and its migrations lack.

use std::collections::BTreeSet;

use crate::migration::Decisions;
use crate::migration::catalog::{Attached, Catalog, Rule};
use crate::{Database, Engine, Error, Schema, Transaction};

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

/// Asserts that `migration new` would have nothing to write, for either database. It opens none.
///
/// # Panics
/// With what differs, if the schema's migrations do not build what its mappings need.
pub fn check_migrations(schema: &Schema) {
    let differences = match schema.next_migration(&Decisions::new()) {
        Ok(drafts) => {
            drafts.iter().flat_map(|it| &it.changes).map(|it| format!("one that {it}")).collect()
        }
        Err(undecided) => undecided.questions,
    };
    assert!(
        differences.is_empty(),
        "the mappings need a migration; write it with `migration new NAME`:\n  {}",
        differences.join("\n  ")
    );
}

/// The constraints and triggers in [`Schema::ddl`] that an open database lacks, or has in another
/// form. [`check_migrations`] finds more, and needs no database.
pub async fn drift(database: &Database) -> Result<Vec<String>, Error> {
    match database.engine() {
        Engine::Sqlite => sqlite(database).await,
        Engine::Postgres => {
            postgres(database.begin().await?, &database.0.schema.ddl(Engine::Postgres)).await
        }
    }
}

async fn sqlite(database: &Database) -> Result<Vec<String>, Error> {
    let rows = database.query("SELECT sql FROM sqlite_schema WHERE sql NOT NULL", &[]).await?;
    let scripts = rows.iter().map(|row| row.get(0)).collect::<Result<Vec<String>, _>>()?;
    let present = Catalog::after(scripts.iter().map(String::as_str), Engine::Sqlite);
    let (mapped, mut missing) = (Catalog::mapped(&database.0.schema, Engine::Sqlite), Vec::new());
    for wanted in &mapped.tables {
        let table = present.table(&wanted.name).cloned().unwrap_or_default();
        let is_loose = |name| !table.column(name).is_some_and(|it| it.is_required);
        let loose = wanted.columns.iter().filter(|it| it.is_required && is_loose(&it.name));
        let rules =
            wanted.rules.iter().filter(|rule| !table.rules.iter().any(|it| it.is_like(rule)));
        let both = loose.map(|it| format!("{} NOT NULL", it.name)).chain(rules.map(Rule::sql));
        missing.extend(both.map(|it| format!("{}: {it}", wanted.name)));
    }
    let lacks = |wanted: &&Attached| !present.attached.iter().any(|it| it.is_like(wanted));
    missing.extend(
        mapped.attached.iter().filter(lacks).map(|it| format!("{}: {}", it.table, it.sql())),
    );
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
