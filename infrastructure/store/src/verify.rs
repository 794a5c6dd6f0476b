//! Compares the table mappings with the tables, at start-up.

use crate::driver::quoted;
use crate::layout::TableLayout;
use crate::{CellType, Database, Engine, Error, Schema};

/// Each gives a column's name, type, whether it refuses NULL, and whether it has a default.
const SQLITE_COLUMNS: &str =
    "SELECT name, type, \"notnull\", dflt_value IS NOT NULL FROM pragma_table_info($1)";
const POSTGRES_COLUMNS: &str = "
    SELECT attname::text, format_type(atttypid, NULL), attnotnull, atthasdef OR attidentity <> ''
    FROM pg_attribute WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped";

pub(crate) async fn verify(database: &Database, schema: &Schema) -> Result<(), Error> {
    let mut problems = Vec::new();
    for (index, mapping) in schema.mappings.iter().enumerate() {
        if schema.mappings[..index].iter().any(|other| other.aggregate() == mapping.aggregate()) {
            problems.push(format!("the aggregate {} is mapped twice", mapping.aggregate()));
        }
        compare(database, &mapping.layout().root, "version", &mut problems).await?;
        for child in &mapping.layout().children {
            compare(database, child, "position", &mut problems).await?;
        }
    }
    if problems.is_empty() { Ok(()) } else { Err(Error::Mismatch(problems)) }
}

async fn compare(
    database: &Database,
    table: &TableLayout,
    counter: &str,
    problems: &mut Vec<String>,
) -> Result<(), Error> {
    let (engine, name) = (database.engine(), &table.name);
    let sql = engine.pick(SQLITE_COLUMNS, POSTGRES_COLUMNS);
    let rows = database.query(sql, &[engine.pick(name.clone(), quoted(name)).into()]).await?;
    if rows.is_empty() {
        problems.push(format!("table {name} does not exist"));
        return Ok(());
    }
    let own = [(table.key.as_str(), CellType::Text, false), (counter, CellType::Integer, false)];
    let mapped = table.columns.iter().map(|it| (it.name.as_str(), it.kind, it.nullable));
    let mut unmatched: Vec<_> = own.into_iter().chain(mapped).collect();
    for row in rows {
        let (column, declared): (String, String) = (row.get(0)?, row.get(1)?);
        let (not_null, has_default): (bool, bool) = (row.get(2)?, row.get(3)?);
        let Some(index) = unmatched.iter().position(|(mapped, ..)| *mapped == column) else {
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

fn fits(kind: CellType, declared: &str, engine: Engine) -> bool {
    let declared = declared.to_ascii_lowercase();
    let canonical = match (engine, declared.as_str()) {
        (Engine::Sqlite, other) if other.contains("int") || other == "boolean" => "integer",
        (Engine::Sqlite, other) if other.contains("char") => "text",
        (Engine::Postgres, "smallint" | "integer") => "bigint",
        (Engine::Postgres, "character varying") => "text",
        (Engine::Postgres, "timestamp with time zone") => "timestamptz",
        (Engine::Postgres, "json") => "jsonb",
        (_, other) => other,
    };
    canonical.eq_ignore_ascii_case(kind.sql(engine))
}
