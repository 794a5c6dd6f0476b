//! One column's value, in the same form on both databases.

use chrono::{DateTime, Utc};
use uuid::Uuid;

/// The type of a column, independent of the database.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum CellType {
    /// `INTEGER` 0 or 1 in SQLite, `boolean` in PostgreSQL.
    Bool,
    /// `INTEGER`, `bigint`.
    Integer,
    /// `REAL`, `double precision`.
    Real,
    /// `TEXT`, `text`.
    Text,
    /// `BLOB`, `bytea`.
    Bytes,
    /// `INTEGER` microseconds since 1970, `timestamptz`.
    Timestamp,
    /// `TEXT` as `2024-02-29`, `date`. Carried as [`Cell::Text`].
    Date,
    /// `TEXT`, `numeric`. Carried as [`Cell::Text`].
    Decimal,
    /// `TEXT`, `jsonb`. Carried as [`Cell::Text`].
    Json,
    /// A `BLOB` of 16 bytes, `uuid`.
    Uuid,
}

impl CellType {
    /// The type's name in a table definition.
    pub(crate) fn sql(self, engine: Engine) -> &'static str {
        let (sqlite, postgres) = match self {
            Self::Bool => ("INTEGER", "boolean"),
            Self::Integer => ("INTEGER", "bigint"),
            Self::Real => ("REAL", "double precision"),
            Self::Text => ("TEXT", "text"),
            Self::Bytes => ("BLOB", "bytea"),
            Self::Timestamp => ("INTEGER", "timestamptz"),
            Self::Date => ("TEXT", "date"),
            Self::Decimal => ("TEXT", "numeric"),
            Self::Json => ("TEXT", "jsonb"),
            Self::Uuid => ("BLOB", "uuid"),
        };
        engine.pick(sqlite, postgres)
    }
}

/// The database that a [`Database`](crate::Database) runs on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// One file, one machine.
    Sqlite,
    /// A server, any number of machines.
    Postgres,
}

impl Engine {
    /// Chooses between two spellings, for SQL that differs between the databases.
    pub fn pick<T>(self, sqlite: T, postgres: T) -> T {
        match self {
            Self::Sqlite => sqlite,
            Self::Postgres => postgres,
        }
    }
}

/// The value of one column, or one parameter of a statement.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// SQL's `NULL`.
    Null,
    /// True or false.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// A floating-point number.
    Real(f64),
    /// Text, also for dates, decimals and JSON.
    Text(String),
    /// Binary data.
    Bytes(Vec<u8>),
    /// Microseconds since 1970-01-01T00:00:00Z.
    Timestamp(i64),
    /// A UUID.
    Uuid(Uuid),
}

macro_rules! cell_from {
    ($($type:ty => |$value:ident| $cell:expr,)*) => {$(
        impl From<$type> for Cell {
            fn from($value: $type) -> Self {
                $cell
            }
        }
    )*};
}

cell_from! {
    bool => |value| Self::Bool(value),
    i64 => |value| Self::Integer(value),
    i32 => |value| Self::Integer(value.into()),
    u32 => |value| Self::Integer(value.into()),
    f64 => |value| Self::Real(value),
    String => |value| Self::Text(value),
    &str => |value| Self::Text(value.to_owned()),
    Vec<u8> => |value| Self::Bytes(value),
    DateTime<Utc> => |value| Self::Timestamp(value.timestamp_micros()),
    Uuid => |value| Self::Uuid(value),
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
