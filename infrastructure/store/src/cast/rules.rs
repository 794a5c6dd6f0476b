//! Turns a shape into a column, and its rules into CHECK constraints.
//!
//! A constraint must never refuse a valid value, so a rule that SQL cannot state exactly (a
//! pattern, a function) is left to the load.

use ladework_model::Shape;
use ladework_model::shape::{Form, Kind, Limit, Rule};

use super::Column;
use crate::cell::CellType;
use crate::cell::Engine::{Postgres, Sqlite};
use crate::driver::literal;
use crate::migration::forms;

/// A longer list, such as the currencies, is reference data that changes without a migration.
const MAX_LISTED: usize = 32;

/// The key column, with the key's rules if its stored text is the key itself.
pub(crate) fn key_column(name: &str, key: &Shape) -> Column {
    assert!(!key.has_secret(), "the key in {name} is stored in the clear, so it cannot be secret");
    let column = scalar_column(name, &key.in_form(Form::Columns));
    let text = column.filter(|column| column.kind == CellType::Text);
    text.unwrap_or_else(|| Column::new(name, CellType::Text))
}

/// The column for a value that has no parts and is no secret.
pub(super) fn scalar_column(name: &str, shape: &Shape) -> Option<Column> {
    let value = Some(shape.present()).filter(|value| !value.secret)?;
    let new = |kind| Column { nullable: shape.is_nullable(), ..Column::new(name, kind) };
    let column = match &value.kind {
        Kind::Bool => new(CellType::Bool).check_on(Sqlite, "{} IN (0, 1)"),
        Kind::Integer { min, max } => integer(new(CellType::Integer), *min, *max, &value.rules),
        Kind::Float => bounds(&value.rules).fold(new(CellType::Real), |column, (sign, limit)| {
            // An `f32` is widened in the column, so it can pass a limit that it only reaches.
            column.check(format!("{{}} {} {}", inclusive(sign, limit), widened(sign, limit)))
        }),
        Kind::Decimal => {
            bounds(&value.rules).fold(new(CellType::Decimal), |column, (sign, limit)| {
                let rounded = format!("CAST({{}} AS REAL) {} {limit}", inclusive(sign, limit));
                column.check_on(Postgres, format!("{{}} {sign} {limit}")).check_on(Sqlite, rounded)
            })
        }
        Kind::Text | Kind::Time => length(new(CellType::Text), &value.rules),
        Kind::Timestamp => new(CellType::Timestamp),
        Kind::Date => new(CellType::Date).check_on(Sqlite, "{} IS date({})"),
        Kind::Enum { variants, .. } => {
            let names: Vec<_> = variants.iter().map(|variant| literal(variant.name)).collect();
            one_of(new(CellType::Text), &names)
        }
        _ => return None,
    };
    Some(value.rules.iter().fold(column, |column, rule| match (rule, column.kind) {
        (Rule::OneOf(values), CellType::Text | CellType::Integer) => {
            let sql = |it: &serde_json::Value| it.as_str().map_or_else(|| it.to_string(), literal);
            one_of(column, &values.iter().map(sql).collect::<Vec<_>>())
        }
        _ => column,
    }))
}

/// The column for any value as JSON. With a secret anywhere inside, it is encrypted.
pub(super) fn json_column(name: &str, shape: &Shape) -> Column {
    let (nullable, form) = (shape.is_nullable(), forms::digest(shape));
    let column = Column { nullable, form, ..Column::new(name, CellType::Json) };
    if shape.has_secret() {
        return column.encrypted();
    }
    // Before SQLite 3.45, which other tools may have, `json_valid(NULL)` is false.
    let column = column.check_on(Sqlite, "{} IS NULL OR json_valid({})");
    let value = shape.present();
    let kind = match value.kind {
        Kind::List(_) => "array",
        Kind::Record { .. } | Kind::Tagged { .. } | Kind::Map { .. } => "object",
        _ => return column,
    };
    let column = column
        .check_on(Sqlite, format!("json_type({{}}) = '{kind}'"))
        .check_on(Postgres, format!("jsonb_typeof({{}}) = '{kind}'"));
    let (min, max) = counts(&value.rules);
    match between(min, max).filter(|_| kind == "array") {
        Some(count) => column
            .check_on(Sqlite, format!("json_array_length({{}}) {count}"))
            .check_on(Postgres, format!("jsonb_array_length({{}}) {count}")),
        None => column,
    }
}

pub(super) fn one_of(column: Column, values: &[String]) -> Column {
    if !(1..=MAX_LISTED).contains(&values.len()) {
        return column;
    }
    // For an IN list, SQLite would fill a temporary table each time the statement runs.
    let alternatives: Vec<_> = values.iter().map(|value| format!("{{}} = {value}")).collect();
    column
        .check_on(Sqlite, alternatives.join(" OR "))
        .check_on(Postgres, format!("{{}} IN ({})", values.join(", ")))
}

fn integer(column: Column, mut min: i128, mut max: i128, rules: &[Rule]) -> Column {
    for (sign, limit) in bounds(rules).filter(|(_, limit)| limit.scale() == 0) {
        match sign {
            ">=" => min = min.max(limit.units()),
            ">" => min = min.max(limit.units().saturating_add(1)),
            "<=" => max = max.min(limit.units()),
            _ => max = max.min(limit.units().saturating_sub(1)),
        }
    }
    let min = Some(min).filter(|&min| min > i64::MIN.into());
    let max = Some(max).filter(|&max| max < i64::MAX.into());
    match between(min, max) {
        Some(range) => column.check(format!("{{}} {range}")),
        None => column,
    }
}

fn length(column: Column, rules: &[Rule]) -> Column {
    let (min, max) = counts(rules);
    match between(min, max) {
        Some(range) => column.check(format!("length({{}}) {range}")),
        None => column,
    }
}

/// The least and the most characters or items.
fn counts(rules: &[Rule]) -> (Option<usize>, Option<usize>) {
    let min = rules.iter().filter_map(|rule| match rule {
        Rule::MinChars(min) | Rule::MinItems(min) if *min > 0 => Some(*min),
        _ => None,
    });
    let max = rules.iter().filter_map(|rule| match rule {
        Rule::MaxChars(max) | Rule::MaxItems(max) => Some(*max),
        _ => None,
    });
    (min.max(), max.min())
}

fn between<T: std::fmt::Display + PartialEq>(min: Option<T>, max: Option<T>) -> Option<String> {
    match (min, max) {
        (Some(min), Some(max)) if min == max => Some(format!("= {min}")),
        (Some(min), Some(max)) => Some(format!("BETWEEN {min} AND {max}")),
        (Some(min), None) => Some(format!(">= {min}")),
        (None, max) => max.map(|max| format!("<= {max}")),
    }
}

fn bounds(rules: &[Rule]) -> impl Iterator<Item = (&'static str, Limit)> {
    rules.iter().filter_map(|rule| match *rule {
        Rule::AtLeast(limit) => Some((">=", limit)),
        Rule::Above(limit) => Some((">", limit)),
        Rule::AtMost(limit) => Some(("<=", limit)),
        Rule::Below(limit) => Some(("<", limit)),
        _ => None,
    })
}

/// For a value that is rounded before it is compared, which can land it on any limit but zero.
fn inclusive(sign: &'static str, limit: Limit) -> &'static str {
    match sign {
        ">" if limit.units() != 0 => ">=",
        "<" if limit.units() != 0 => "<=",
        _ => sign,
    }
}

/// The looser of the limit and the `f32` nearest to it.
#[expect(clippy::cast_possible_truncation, reason = "the rounding is the point")]
fn widened(sign: &str, limit: Limit) -> f64 {
    let exact = limit.to_f64();
    let narrow = f64::from(exact as f32);
    if sign.starts_with('>') { exact.min(narrow) } else { exact.max(narrow) }
}
