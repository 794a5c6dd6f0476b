//! What lets a database be migrated while the previous build is at work on it.

use std::time::Duration;

use super::Pending;
use crate::driver::quoted;
use crate::migration::ONLY_ADDS;
use crate::migration::catalog::Catalog;
use crate::migration::sql::{statements, tokens};
use crate::search_path::TABLES_SCHEMA;
use crate::{Database, Engine, Error, Transaction};

/// Ends the recorded name of a migration that an older build may ignore.
const SAFE: &str = " (only adds)";

/// While a migration waits for a lock, all who come later wait behind it.
const TIMEOUTS: &str = "
    SET LOCAL idle_in_transaction_session_timeout = '3s';
    SELECT set_config('lock_timeout', '2s', true) WHERE current_setting('lock_timeout') = '0'";
const TRIES: u32 = 5;
const PAUSE: Duration = Duration::from_millis(200);

pub(super) fn may_be_ignored(recorded_name: &str) -> bool {
    recorded_name.ends_with(SAFE)
}

impl Pending {
    pub(super) fn recorded_name(&self) -> String {
        let only_adds = self.sql.lines().any(|line| line.trim() == ONLY_ADDS);
        [self.name, if only_adds { SAFE } else { "" }].concat()
    }

    /// Whether it builds an index in a way that no transaction may hold.
    pub(super) fn is_concurrent(&self) -> bool {
        self.script() != self.sql
    }

    /// Its SQL for a transaction, in which indexes are built in the usual way.
    pub(crate) fn script(&self) -> String {
        let (mut script, tokens) = (self.sql.to_owned(), tokens(self.sql));
        for pair in tokens.windows(2).rev() {
            if pair[0].is("index") && pair[1].is("concurrently") {
                script.replace_range(pair[1].start..pair[1].end(), "");
            }
        }
        script
    }

    /// Runs each statement by itself. A build that was cut short left an index that is not valid.
    pub(super) async fn run_concurrently(&self, database: &Database) -> Result<(), Error> {
        let mut session = database.begin().await?;
        session.script("ROLLBACK").await?;
        for statement in statements(self.sql) {
            for index in Catalog::after([statement], Engine::Postgres).attached {
                let sql =
                    "SELECT 1 FROM pg_index WHERE indexrelid = to_regclass($1) AND NOT indisvalid";
                let name = quoted(&index.name);
                if !session.query(sql, &[name.as_str().into()]).await?.is_empty() {
                    session.script(&format!("DROP INDEX CONCURRENTLY {name}")).await?;
                }
            }
            session.script(statement).await?;
        }
        Ok(())
    }
}

impl Transaction {
    /// As [`take_turn`](Self::take_turn), then limits the wait for any other lock. It asks anew in each
    /// transaction, since one that waited would hold up the concurrent build that it waits for.
    pub(super) async fn take_turn_to_migrate(&mut self) -> Result<(), Error> {
        if self.engine == Engine::Sqlite {
            return Ok(());
        }
        let ask = format!(
            "SELECT 1 WHERE pg_try_advisory_xact_lock(
                 hashtext(coalesce(({TABLES_SCHEMA}), current_schema())), hashtext('ladework migrations'))"
        );
        while self.query(&ask, &[]).await?.is_empty() {
            self.script("ROLLBACK AND CHAIN").await?;
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        self.script(TIMEOUTS).await
    }
}

/// Tries again, after ever longer pauses, while `attempt` cannot get its locks.
pub(super) async fn patiently<T, Attempt>(attempt: impl Fn() -> Attempt) -> Result<T, Error>
where
    Attempt: Future<Output = Result<T, Error>>,
{
    let mut tries = 1;
    loop {
        match attempt().await {
            Err(Error::Contended(why)) if tries < TRIES => tracing::warn!("{why}; trying again"),
            Err(Error::Contended(why)) => {
                return Err(Error::Migration(format!(
                    "{why}, {TRIES} times, and was rolled back; another session is using its \
                     tables, see pg_stat_activity"
                )));
            }
            ended => return ended,
        }
        tokio::time::sleep(PAUSE * 2_u32.pow(tries - 1)).await;
        tries += 1;
    }
}
