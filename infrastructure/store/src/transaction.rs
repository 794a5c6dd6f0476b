//! Plain SQL in a transaction.

use crate::damage::Damage;
use crate::driver::Session;
use crate::search_path::TABLES_SCHEMA;
use crate::{Cell, Engine, Error, Row};

/// An open transaction, from [`Database::begin`](crate::Database::begin). Dropping it rolls back.
pub struct Transaction {
    pub(crate) session: Box<dyn Session>,
    pub(crate) engine: Engine,
    pub(crate) damage: Damage,
}

impl Transaction {
    /// Runs a statement and returns its rows.
    pub async fn query(&mut self, sql: &str, parameters: &[Cell]) -> Result<Vec<Row>, Error> {
        Ok(self.run(sql, parameters).await?.0)
    }

    /// Runs a statement and returns how many rows it changed.
    pub async fn execute(&mut self, sql: &str, parameters: &[Cell]) -> Result<u64, Error> {
        Ok(self.run(sql, parameters).await?.1)
    }

    /// Runs several statements that have no parameters.
    pub async fn script(&mut self, sql: &str) -> Result<(), Error> {
        self.session.script(sql).await
    }

    /// Commits, durably.
    pub async fn commit(self) -> Result<(), Error> {
        self.session.commit().await
    }

    /// Waits for other transactions that took a turn at `what`. SQLite has one writer anyway.
    pub(crate) async fn take_turn(&mut self, what: &'static str) -> Result<(), Error> {
        // The timeout frees the turn of a process that froze while it had it.
        self.on_postgres(&format!(
            "SET LOCAL idle_in_transaction_session_timeout = '3s';
             SELECT pg_advisory_xact_lock(
                 hashtext(coalesce(({TABLES_SCHEMA}), current_schema())), hashtext('ladework {what}'))"
        ))
        .await
    }

    /// Wakes the workers at the commit. On SQLite they watch the file.
    pub(crate) async fn announce(&mut self) -> Result<(), Error> {
        self.on_postgres("NOTIFY ladework_queue").await
    }

    async fn run(&mut self, sql: &str, parameters: &[Cell]) -> Result<(Vec<Row>, u64), Error> {
        self.session.run(sql, parameters).await.inspect_err(|error| self.damage.note(error))
    }

    async fn on_postgres(&mut self, sql: &str) -> Result<(), Error> {
        match self.engine {
            Engine::Sqlite => Ok(()),
            Engine::Postgres => self.script(sql).await,
        }
    }
}

impl std::fmt::Debug for Transaction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a transaction on {:?}", self.engine)
    }
}
