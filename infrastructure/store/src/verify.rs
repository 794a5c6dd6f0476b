//! Compares the table mappings with the tables, at start-up.

mod rules;

use std::collections::{BTreeMap, BTreeSet};

use crate::driver::quoted;
use crate::layout::TableLayout;
use crate::{Cell, CellType, Database, Engine, Error, Schema, tenants};

/// Each gives a column's name, type, whether it refuses NULL, and whether it has a default.
const SQLITE_COLUMNS: &str =
    "SELECT name, type, \"notnull\", dflt_value IS NOT NULL FROM pragma_table_info($1)";
const POSTGRES_COLUMNS: &str = "
    SELECT attname::text, format_type(atttypid, NULL), attnotnull, atthasdef OR attidentity <> ''
    FROM pg_attribute WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped";

/// Each gives a row for every column of a unique index: the index's name, and the column's. An
/// expression has no name, and SQLite's `INTEGER PRIMARY KEY` has no index.
const SQLITE_UNIQUE: &str = "
    SELECT list.name, coalesce(info.name, '')
    FROM pragma_index_list($1) AS list, pragma_index_info(list.name) AS info WHERE list.\"unique\"
    UNION ALL SELECT '', name FROM pragma_table_info($1) WHERE pk > 0";
const POSTGRES_UNIQUE: &str = "
    SELECT indexrelid::text, coalesce(attname::text, '')
    FROM pg_index CROSS JOIN generate_series(0, indnkeyatts - 1) AS place
    LEFT JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[place]
    WHERE indrelid = to_regclass($1) AND indisunique AND indisvalid";

pub(crate) async fn verify(database: &Database, schema: &Schema) -> Result<(), Error> {
    let mut problems = Vec::new();
    for (index, mapping) in schema.mappings.iter().enumerate() {
        if schema.mappings[..index].iter().any(|other| other.aggregate() == mapping.aggregate()) {
            problems.push(format!("the aggregate {} is mapped twice", mapping.aggregate()));
        }
        let layout = mapping.layout();
        let mut tables = vec![(&layout.root, "version")];
        tables.extend(layout.children.iter().map(|child| (child, "position")));
        for (table, counter) in tables {
            let before = problems.len();
            compare_columns(database, table, counter, &mut problems).await?;
            if problems.len() == before {
                compare_unique(database, table, counter, &mut problems).await?;
            }
        }
    }
    if problems.is_empty() {
        database.warn_of_outdated_rules().await
    } else {
        Err(Error::Mismatch(problems))
    }
}

async fn compare_columns(
    database: &Database,
    table: &TableLayout,
    counter: &str,
    problems: &mut Vec<String>,
) -> Result<(), Error> {
    let (engine, name) = (database.engine(), &table.name);
    let sql = engine.pick(SQLITE_COLUMNS, POSTGRES_COLUMNS);
    let rows = database.query(sql, &[named(table, engine)]).await?;
    if rows.is_empty() {
        problems.push(format!("table {name} does not exist"));
        return Ok(());
    }
    let own =
        [(table.key.as_str(), table.key_type.kind(), false), (counter, CellType::Integer, false)];
    let mapped = table.columns.iter().map(|it| (it.name.as_str(), it.kind, it.nullable));
    let tenant = table.has_tenant.then_some((tenants::COLUMN, CellType::Text, false));
    let mut unmatched: Vec<_> = tenant.into_iter().chain(own).chain(mapped).collect();
    for row in rows {
        let (column, declared): (String, String) = (row.get(0)?, row.get(1)?);
        let (not_null, has_default): (bool, bool) = (row.get(2)?, row.get(3)?);
        let Some(index) = unmatched.iter().position(|(it, ..)| same(it, &column, engine)) else {
            if not_null && !has_default {
                problems
                    .push(format!("{name}.{column} needs a value, but nothing is mapped to it"));
            }
            continue;
        };
        let (_, kind, nullable) = unmatched.remove(index);
        if !fits(kind, &declared, engine) {
            let wanted = kind.sql(engine);
            problems.push(format!("{name}.{column} is {declared}, but is mapped as {wanted}"));
        } else if nullable && not_null {
            problems.push(format!("{name}.{column} is NOT NULL, but is mapped as optional"));
        }
    }
    problems.extend(unmatched.iter().map(|(column, ..)| format!("{name}.{column} does not exist")));
    Ok(())
}

/// Without its index, a key or a unique field would let duplicates in, and nothing would tell.
async fn compare_unique(
    database: &Database,
    table: &TableLayout,
    counter: &str,
    problems: &mut Vec<String>,
) -> Result<(), Error> {
    let engine = database.engine();
    let sql = engine.pick(SQLITE_UNIQUE, POSTGRES_UNIQUE);
    let mut indexes = BTreeMap::<String, BTreeSet<String>>::new();
    for row in database.query(sql, &[named(table, engine)]).await? {
        indexes.entry(row.get(0)?).or_default().insert(row.get(1)?);
    }
    let mut key = vec![table.key.clone()];
    key.extend((counter == "position").then(|| counter.to_owned()));
    for wanted in [&key].into_iter().chain(&table.unique) {
        let wanted = table.after_tenant(wanted.iter().map(String::as_str));
        let covers = |index: &BTreeSet<String>| {
            index.len() == wanted.len()
                && wanted.iter().all(|name| index.iter().any(|it| same(it, name, engine)))
        };
        if !indexes.values().any(covers) {
            let (name, columns) = (&table.name, wanted.join(", "));
            problems.push(format!("{name} ({columns}) must be unique, but has no such constraint"));
        }
        let is_shared = |index: &BTreeSet<String>| {
            index.len() == wanted.len() - 1
                && wanted[1..].iter().all(|name| index.iter().any(|it| same(it, name, engine)))
        };
        if table.has_tenant && indexes.values().any(is_shared) {
            let (name, columns) = (&table.name, wanted[1..].join(", "));
            problems
                .push(format!("{name} ({columns}) is unique across tenants; drop that constraint"));
        }
    }
    Ok(())
}

/// The table, as the catalog queries take it.
fn named(table: &TableLayout, engine: Engine) -> Cell {
    engine.pick(table.name.clone(), quoted(&table.name)).into()
}

/// SQLite's names ignore case, quoted or not.
fn same(one: &str, other: &str, engine: Engine) -> bool {
    engine.pick(one.eq_ignore_ascii_case(other), one == other)
}

fn fits(kind: CellType, declared: &str, engine: Engine) -> bool {
    canonical(declared, engine).eq_ignore_ascii_case(kind.sql(engine))
}

/// The DDL's name, in lower case, for a type that can take the place of one of the DDL's.
pub(crate) fn canonical(declared: &str, engine: Engine) -> String {
    // Without what stands in brackets: `timestamp(3) with time zone`.
    let declared: String = declared.to_ascii_lowercase().split(['(', ')']).step_by(2).collect();
    let canonical = match (engine, declared.trim()) {
        (Engine::Sqlite, other) if other.contains("int") || other == "boolean" => "integer",
        (Engine::Sqlite, other) if other.contains("char") => "text",
        (Engine::Sqlite, other) => other,
        (_, "smallint" | "integer" | "int" | "int2" | "int4" | "int8" | "serial" | "bigserial") => {
            "bigint"
        }
        (_, "character varying" | "varchar") => "text",
        (_, "timestamp with time zone") => "timestamptz",
        (_, "json") => "jsonb",
        (_, "bool") => "boolean",
        (_, "decimal") => "numeric",
        (_, "float" | "float8") => "double precision",
        (_, other) => other,
    };
    canonical.to_owned()
}
