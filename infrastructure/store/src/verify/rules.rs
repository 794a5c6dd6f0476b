//! Notices checks and triggers that are behind the mappings, as after a forgotten migration.
//!
//! It only warns. Hand-written tables may differ on purpose, and every load applies the rules anyway.

use crate::driver::{Read, quoted};
use crate::migration::catalog::{Attached, Catalog, Rule, Table};
use crate::migration::sql::{Kind, tokens};
use crate::{Database, Engine, Error};

/// Each gives the statements that would make a table with its checks and triggers, in order.
const SQLITE_TABLE: &str =
    "SELECT sql FROM sqlite_schema WHERE tbl_name = $1 COLLATE NOCASE AND sql NOT NULL";
const POSTGRES_TABLE: &str = "
    WITH it AS (SELECT to_regclass($1) AS oid)
    SELECT format('CREATE TABLE %s (%s)', $1, string_agg(quote_ident(attname), ', ')), 1
    FROM it JOIN pg_attribute ON attrelid = it.oid WHERE attnum > 0 AND NOT attisdropped
    UNION ALL
    SELECT format('ALTER TABLE %s ADD CONSTRAINT %I %s', $1, conname, pg_get_constraintdef(rule.oid)), 2
    FROM it JOIN pg_constraint AS rule ON conrelid = it.oid WHERE contype = 'c'
    UNION ALL
    SELECT pg_get_triggerdef(rule.oid), 3
    FROM it JOIN pg_trigger AS rule ON tgrelid = it.oid WHERE NOT tgisinternal
    ORDER BY 2";

impl Database {
    /// The checks and triggers of the mapped tables that are missing, or differ from the mappings'.
    /// Start-up logs them as a warning. A table with no check at all counts as made by hand, and is
    /// passed over.
    pub async fn outdated_rules(&self) -> Result<Vec<String>, Error> {
        let engine = self.engine();
        let (mapped, mut found) = (Catalog::mapped(&self.0.schema, engine), Vec::new());
        for wanted in &mapped.tables {
            let name = engine.pick(wanted.name.clone(), quoted(&wanted.name));
            let read = Read::by_index(
                vec![engine.pick(SQLITE_TABLE, POSTGRES_TABLE).to_owned()],
                vec![name.into()],
            );
            let rows = self.read(Read { by_index: false, ..read }).await?.concat();
            let scripts = rows.iter().map(|row| row.get(0)).collect::<Result<Vec<String>, _>>()?;
            let present = Catalog::after(scripts.iter().map(String::as_str), Engine::Sqlite);
            let Some(table) = present.table(&wanted.name).filter(|it| it.checks().count() > 0)
            else {
                continue;
            };
            compare_checks(table, wanted, &mut found);
            for guard in
                mapped.attached.iter().filter(|it| it.is_trigger() && it.table == wanted.name)
            {
                if !present
                    .attached
                    .iter()
                    .any(|it| it.is_namesake(guard) && moves(it) == moves(guard))
                {
                    found.push(format!("the trigger {}", guard.name));
                }
            }
        }
        Ok(found)
    }

    pub(super) async fn warn_of_outdated_rules(&self) -> Result<(), Error> {
        // Tables that a team's own tool makes have the rules that the team chose.
        if self.0.schema.is_migrated_elsewhere {
            return Ok(());
        }
        let outdated = self.outdated_rules().await?;
        if outdated.is_empty() {
            return Ok(());
        }
        // After a rollback it is the mappings that are behind.
        let schema = &self.0.schema;
        let later = "SELECT 1 FROM ladework_migrations WHERE context = $1 AND version > $2";
        let known = i64::try_from(schema.migrations.len()).unwrap_or(i64::MAX);
        if self.query(later, &[schema.name.into(), known.into()]).await?.is_empty() {
            tracing::warn!(
                "the database differs from the mappings in {}, so it may refuse what the model \
                 allows; `migration new NAME` writes what is missing",
                outdated.join(", ")
            );
        }
        Ok(())
    }
}

fn compare_checks(table: &Table, wanted: &Table, found: &mut Vec<String>) {
    let outline = |rule: &Rule| (table.columns_in(rule), gist(&rule.rest));
    let present: Vec<_> = table.checks().map(outline).collect();
    let mapped: Vec<_> = wanted.checks().map(outline).collect();
    let is_the_mappings = |(rule, (columns, _)): &(&Rule, &(Vec<&str>, String))| {
        !rule.is_own && columns.iter().all(|it| wanted.column(it).is_some())
    };
    let stale = table.checks().zip(&present).filter(is_the_mappings).map(|(_, it)| it);
    let missing = mapped.iter().filter(|it| !present.contains(it));
    for (columns, _) in missing.chain(stale.filter(|it| !mapped.contains(it))) {
        let what = format!("the check on {} ({})", wanted.name, columns.join(", "));
        if !found.contains(&what) {
            found.push(what);
        }
    }
}

/// What survives of a condition when PostgreSQL puts it in its own words: its values, limits and cases.
fn gist(condition: &str) -> String {
    let (mut gist, mut is_between) = (String::new(), false);
    for token in tokens(condition) {
        match token.kind {
            Kind::Text | Kind::Number => gist.extend([token.text.trim_matches('\''), " "]),
            _ if token.is("between") => {
                is_between = true;
                gist.push_str(">=");
            }
            _ if token.is("and") && std::mem::take(&mut is_between) => gist.push_str("<="),
            _ if token.is_any("- < <= > >= then true") => gist.push_str(&token.text.to_lowercase()),
            _ => {}
        }
    }
    gist
}

/// The pairs of states in a guard's condition.
fn moves(guard: &Attached) -> Vec<&str> {
    let condition = tokens(&guard.rest).into_iter().take_while(|it| !it.is_any("begin execute"));
    condition.filter(|it| it.kind == Kind::Text).map(|it| it.text).collect()
}
