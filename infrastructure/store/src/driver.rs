//! The little that differs between the databases. Everything else is written once, on top of this.

use std::sync::Arc;

use async_trait::async_trait;

use crate::write::{Refusal, Staged};
use crate::{Cell, Engine, Error, Row};

#[async_trait]
pub(crate) trait Driver: Send + Sync + 'static {
    /// Runs the statements on one snapshot, unable to write, and returns the rows of each.
    async fn read(&self, read: Read) -> Result<Vec<Vec<Row>>, Error>;

    /// Makes the writes, in a transaction that is shared with whatever else is waiting.
    async fn write(&self, staged: Staged) -> Result<(), Refusal>;

    async fn begin(&self) -> Result<Box<dyn Session>, Error>;

    /// As [`begin`](Self::begin), for SQL that drops tables. Dropping one must not touch the rows that
    /// refer to it, so SQLite neither follows nor checks foreign keys in this transaction.
    async fn begin_rebuilding(&self) -> Result<Box<dyn Session>, Error> {
        self.begin().await
    }

    /// Fails if a write would not be taken, as far as that can be told without making one.
    async fn ping(&self) -> Result<(), Error>;

    /// See [`Queue::changed`](ladework_bus::ports::Queue::changed).
    async fn changed(&self);
}

/// An open transaction. Dropping it rolls back.
#[async_trait]
pub(crate) trait Session: Send {
    /// The rows that the statement returned, and the number that it changed.
    async fn run(&mut self, sql: &str, parameters: &[Cell]) -> Result<(Vec<Row>, u64), Error>;

    /// Several statements without parameters.
    async fn script(&mut self, sql: &str) -> Result<(), Error>;

    async fn commit(self: Box<Self>) -> Result<(), Error>;
}

pub(crate) struct Read {
    pub(crate) statements: Arc<[String]>,
    /// Shared by the statements. Each must use the last one.
    pub(crate) parameters: Vec<Cell>,
    /// A statement may be cut short once it has returned this much text.
    pub(crate) enough_bytes: usize,
    /// Whether to keep PostgreSQL to its indexes. The statistics of a queue are always stale.
    #[cfg_attr(not(feature = "postgres"), expect(dead_code))]
    pub(crate) by_index: bool,
    /// Whether it fetches a few rows by their key, and so takes less time than a change of thread.
    pub(crate) brief: bool,
}

impl Read {
    pub(crate) fn by_index(statements: impl Into<Arc<[String]>>, parameters: Vec<Cell>) -> Self {
        let statements = statements.into();
        Self { statements, parameters, enough_bytes: usize::MAX, by_index: true, brief: false }
    }
}

impl Engine {
    /// A table `list (key, value)` of the indexes, from 0, and the texts of a [`list`] parameter.
    pub(crate) fn texts(self, parameter: &str) -> String {
        match self {
            Self::Sqlite => format!("json_each({parameter}) AS list"),
            Self::Postgres => format!(
                "(SELECT n - 1 AS key, value FROM json_array_elements_text({parameter}::json) \
                 WITH ORDINALITY AS element (value, n)) AS list"
            ),
        }
    }

    /// A join condition that can be met only by looking `value` up in the index on `column`.
    ///
    /// With a plain `=`, PostgreSQL may walk the whole index once for each value instead. It does so
    /// for a table that was nearly empty when it was analysed, as a queue usually is.
    pub(crate) fn looked_up(self, column: &str, value: &str) -> String {
        self.pick(format!("{column} = {value}"), format!("{column} = ANY (ARRAY[{value}])"))
    }

    /// As [`looked_up`](Self::looked_up), for each value of a query.
    pub(crate) fn among(self, column: &str, query: &str) -> String {
        self.pick(format!("{column} IN ({query})"), format!("{column} = ANY (ARRAY({query}))"))
    }

    /// The rows whose position is in a [`list`] parameter.
    pub(crate) fn at_positions(self, parameter: &str) -> String {
        self.among("position", &self.integers(parameter))
    }

    /// The rows whose id is in an [`id_list`] parameter.
    pub(crate) fn with_ids(self, parameter: &str) -> String {
        let id = self.pick("unhex(value)", "value::uuid");
        self.among("id", &format!("SELECT {id} FROM {}", self.texts(parameter)))
    }

    /// A query for the integers of a [`list`] parameter.
    pub(crate) fn integers(self, parameter: &str) -> String {
        match self {
            Self::Sqlite => format!("SELECT value FROM json_each({parameter})"),
            Self::Postgres => format!("SELECT json_array_elements_text({parameter}::json)::bigint"),
        }
    }
}

/// Texts or integers as one parameter, so that a statement is the same for any number of them.
pub(crate) fn list<T: serde::Serialize>(items: &[T]) -> Cell {
    serde_json::to_string(items).map_or(Cell::Null, Cell::Text)
}

pub(crate) fn id_list(ids: impl Iterator<Item = uuid::Uuid>) -> Cell {
    list(&ids.map(|id| id.simple().to_string()).collect::<Vec<_>>())
}

pub(crate) fn quoted(identifier: &str) -> String {
    format!("\"{}\"", identifier.replace('"', "\"\""))
}

pub(crate) fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}
