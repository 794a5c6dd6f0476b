//! What only a person can say about a migration.

use chrono::{DateTime, NaiveDate};
use uuid::Uuid;

use crate::Engine;
use crate::driver::literal;

/// The answers to what [`Schema::next_migration`](crate::Schema::next_migration) will not guess.
///
/// A place is `table` or `table.column`. Each method is a flag of `migration new`.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Decisions {
    pub(super) all: Vec<Decision>,
    pub(super) concurrently: bool,
    pub(super) even_if_empty: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Decision {
    pub(super) verb: Verb,
    pub(super) place: String,
    pub(super) value: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verb {
    Rename,
    Drop,
    Keep,
    Default,
    Fill,
}

impl Decisions {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The table or column has a new name, and keeps its data.
    pub fn rename(self, place: &str, to: &str) -> Self {
        self.with(Verb::Rename, place, to)
    }

    /// The table or column is deleted, with its data.
    pub fn drop(self, place: &str) -> Self {
        self.with(Verb::Drop, place, "")
    }

    /// The table or column stays, though nothing is mapped to it.
    pub fn keep(self, place: &str) -> Self {
        self.with(Verb::Keep, place, "")
    }

    /// Rows that have no value in the column get this one. It is plain text, not SQL: `0`, `true`,
    /// `open` or `2025-01-31T00:00:00Z`.
    pub fn default_value(self, column: &str, value: &str) -> Self {
        self.with(Verb::Default, column, value)
    }

    /// Each row gets the value of this SQL expression, which can name the columns that it had.
    pub fn fill(self, column: &str, sql: &str) -> Self {
        self.with(Verb::Fill, column, sql)
    }

    /// PostgreSQL builds new indexes on existing tables without holding up writes. That cannot be
    /// done in a transaction, so they get a migration of their own.
    pub fn concurrently(self) -> Self {
        Self { concurrently: true, ..self }
    }

    /// There is a migration even if nothing differs, to hold SQL of your own.
    pub fn even_if_empty(self) -> Self {
        Self { even_if_empty: true, ..self }
    }

    fn with(mut self, verb: Verb, place: &str, value: &str) -> Self {
        self.all.push(Decision { verb, place: place.to_owned(), value: value.to_owned() });
        self
    }
}

impl std::fmt::Display for Decision {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "--{} {}", format!("{:?}", self.verb).to_lowercase(), self.place)
    }
}

/// The SQL for a plain value in a column that has the type `kind` on PostgreSQL, or what it must be.
pub(super) fn constant(value: &str, kind: &str, engine: Engine) -> Result<String, &'static str> {
    let text = literal(value);
    let is_digits = |it: &str| !it.is_empty() && it.bytes().all(|it| it.is_ascii_digit());
    let (sql, expected) = match kind {
        "text" => ((!value.contains('\0')).then_some(text), "text without NUL"),
        "bigint" => (value.parse::<i64>().ok().map(|it| it.to_string()), "a whole number"),
        "double precision" => {
            let number = value.parse::<f64>().ok().filter(|it| it.is_finite());
            (number.map(|it| format!("{it:?}")), "a number")
        }
        "numeric" => {
            let mut parts = value.strip_prefix('-').unwrap_or(value).splitn(2, '.');
            (parts.all(is_digits).then_some(text), "a decimal such as 2.50")
        }
        "boolean" => {
            let spell = |flag: bool| engine.pick(u8::from(flag).to_string(), flag.to_string());
            (value.parse().ok().map(spell), "true or false")
        }
        "timestamptz" => {
            let time = DateTime::parse_from_rfc3339(value).ok();
            let sql = time.map(|it| engine.pick(it.timestamp_micros().to_string(), text));
            (sql, "a time such as 2025-01-31T09:00:00Z")
        }
        "date" => {
            let date = value.parse::<NaiveDate>().ok();
            (date.map(|it| literal(&it.to_string())), "a date such as 2025-01-31")
        }
        "jsonb" => (serde_json::from_str::<serde_json::Value>(value).ok().map(|_| text), "JSON"),
        "uuid" => {
            let spell = |id: Uuid| engine.pick(format!("x'{}'", id.simple()), format!("'{id}'"));
            (value.parse().ok().map(spell), "a UUID")
        }
        _ => (None, "given with --fill"),
    };
    sql.ok_or(expected)
}
