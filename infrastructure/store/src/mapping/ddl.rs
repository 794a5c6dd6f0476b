//! Prints the table definitions that a migration starts from.

use super::definition::Definition;
use super::guard;
use super::tables::Tables;
use crate::cast::{Column, Holding};
use crate::cell::{CellType, Engine};
use crate::driver::{literal, quoted};
use crate::layout::{IndexLayout, TableLayout};
use crate::tenants;

/// Tells an index that a mapping declares from one of the team's own, which no migration drops.
pub(crate) const DECLARED: &str = "/* declared */";

/// Leaves room on each page for a second version of every row, so that PostgreSQL can update a
/// batch of neighbours in place, without touching an index.
const FILL_FACTOR: u8 = 50;

pub(super) fn print(tables: &Tables, key: &Column, engine: Engine) -> String {
    let root = &tables.root;
    let (key_type, rules) = match root.key_type.kind() {
        CellType::Text => (engine.pick("TEXT", r#"text COLLATE "C""#), checks(key, engine)),
        other => (other.sql(engine), String::new()),
    };
    let integer = engine.pick("INTEGER NOT NULL", "bigint NOT NULL");

    let primary = if root.has_tenant { "" } else { " PRIMARY KEY" };
    let mut lines = vec![
        format!("{} {key_type} NOT NULL{primary}{rules}", quoted(&root.key)),
        format!("{} {integer}", quoted(root.counter)),
    ];
    lines.extend(columns(root, engine));
    if root.has_tenant {
        lines.push(format!("PRIMARY KEY ({})", root.per_tenant([quoted(&root.key)])));
    }
    let options = engine.pick(String::new(), format!(" WITH (fillfactor = {FILL_FACTOR})"));
    let mut statements = vec![create(root, &lines, &options, engine)];

    for child in &tables.children {
        let (key, position) = (quoted(&child.key), quoted(child.counter));
        let parent = format!(" REFERENCES {} ON DELETE CASCADE", quoted(&root.name));
        let mut lines = vec![
            format!("{key} {key_type} NOT NULL{}", if child.has_tenant { "" } else { &parent }),
            format!("{position} {integer} CHECK ({position} >= 0)"),
        ];
        lines.extend(columns(child, engine));
        let key = child.per_tenant([key]);
        lines.push(format!("PRIMARY KEY ({key}, {position})"));
        lines.extend(child.has_tenant.then(|| format!("FOREIGN KEY ({key}){parent}")));
        statements.push(create(child, &lines, "", engine));
    }

    if engine == Engine::Sqlite {
        statements.extend(root.unique.iter().filter_map(|columns| by_value(root, columns)));
    }
    for column in &root.columns {
        let trigger = |machine| guard::trigger(&root.name, &column.name, machine, engine);
        statements.extend(column.guard.map(trigger));
    }
    statements.join("\n")
}

/// The statements that create the table's declared indexes.
pub(crate) fn indexes(table: &TableLayout, engine: Engine) -> String {
    let tenant = table.has_tenant.then(|| quoted(tenants::COLUMN));
    let create = |IndexLayout { name, columns }: &IndexLayout| {
        let terms = columns.iter().map(|it| engine.pick(&it.sqlite, &it.postgres).as_str());
        let terms = tenant.as_deref().into_iter().chain(terms).collect::<Vec<_>>().join(", ");
        format!(
            "\nCREATE INDEX {} ON {} ({terms}) {DECLARED};\n",
            quoted(name),
            quoted(&table.name)
        )
    };
    table.indexes.iter().map(create).collect()
}

fn create(table: &Definition, lines: &[String], options: &str, engine: Engine) -> String {
    let (name, body) = (quoted(&table.name), lines.join(",\n    "));
    let text = engine.pick("TEXT", r#"text COLLATE "C""#);
    let tenant = format!("{} {text} NOT NULL DEFAULT '',\n    ", quoted(tenants::COLUMN));
    let body = if table.has_tenant { tenant + &body } else { body };
    let strict = engine.pick(" STRICT, WITHOUT ROWID", "");
    format!("CREATE TABLE {name} (\n    {body}\n){strict}{options};\n")
}

fn columns(table: &Definition, engine: Engine) -> impl Iterator<Item = String> {
    let columns = table.columns.iter().map(move |column| {
        let (name, kind) = (quoted(&column.name), column.kind.sql(engine));
        let null = if column.nullable { "" } else { " NOT NULL" };
        format!("{name} {kind}{null}{}", checks(column, engine))
    });
    let unique = table.unique.iter().map(|columns| {
        let name = quoted(&format!("{}_{}_unique", table.name, columns.join("_")));
        let columns = table.per_tenant(columns.iter().map(|column| quoted(column)));
        format!("CONSTRAINT {name} UNIQUE ({columns})")
    });
    columns.chain(unique).chain(table.columns.iter().filter_map(|column| held(table, column)))
}

/// The constraint that each state has this datum, or may have it, or has it not.
fn held(table: &Definition, column: &Column) -> Option<String> {
    let Holding { status, datum } = column.holding.as_ref()?;
    let (name, status) = (quoted(&column.name), quoted(status));
    let when = |states: &[&str], then: &str| {
        let each = states.iter().map(|state| format!("{status} = {}", literal(state)));
        let any = each.collect::<Vec<_>>().join(" OR ");
        if any.is_empty() { any } else { format!("WHEN {any} THEN {then} ") }
    };
    let cases = when(datum.always, &format!("{name} IS NOT NULL")) + &when(datum.maybe, "true");
    let constraint = quoted(&format!("{}_{}_fits_status", table.name, datum.name));
    Some(format!("CONSTRAINT {constraint} CHECK (CASE {cases}ELSE {name} IS NULL END)"))
}

/// SQLite keeps a decimal as text, to which 2.5 and 2.50 differ. This index sees one value.
fn by_value(table: &Definition, columns: &[String]) -> Option<String> {
    let is_decimal = |name: &str| table.columns[table.index_of(name)].kind == CellType::Decimal;
    let terms = columns.iter().map(|column| match (quoted(column), is_decimal(column)) {
        (name, true) => {
            format!(
                "CASE WHEN instr({name}, '.') THEN rtrim(rtrim({name}, '0'), '.') ELSE {name} END"
            )
        }
        (name, false) => name,
    });
    columns.iter().any(|column| is_decimal(column)).then(|| {
        let name = quoted(&index_by_value(&table.name, columns));
        let (table, terms) = (quoted(&table.name), table.per_tenant(terms));
        format!("CREATE UNIQUE INDEX {name} ON {table} ({terms});\n")
    })
}

/// SQLite's error has only an index's name, so that names the columns as a constraint's error does.
pub(crate) fn index_by_value(table: &str, columns: &[String]) -> String {
    format!("{table}.{}", columns.join(", "))
}

/// The column's CHECK clauses. `NULL` passes a check, so none needs to allow for it.
fn checks(column: &Column, engine: Engine) -> String {
    let name = quoted(&column.name);
    let rules = column.checks.iter().filter(|_| !column.encrypted);
    let rules = rules.filter(|(only, _)| only.is_none_or(|only| only == engine));
    let presence = column.part_of.as_ref().map(|presence| {
        let witness = quoted(&presence.witness);
        if presence.required {
            format!("({name} IS NULL) = ({witness} IS NULL)")
        } else {
            format!("{name} IS NULL OR {witness} IS NOT NULL")
        }
    });
    let conditions = rules.map(|(_, condition)| name_column(condition, &name)).chain(presence);
    conditions.map(|condition| format!(" CHECK ({condition})")).collect::<Vec<_>>().concat()
}

/// Puts the column in place of each `{}` that is outside a string literal.
fn name_column(condition: &str, name: &str) -> String {
    let pieces = condition.split('\'').enumerate();
    let pieces = pieces.map(|(index, piece)| match index % 2 {
        0 => piece.replace("{}", name),
        _ => piece.to_owned(),
    });
    pieces.collect::<Vec<_>>().join("'")
}
