//! One database of either kind, seen through plain SQL so that no check relies on Ladework.

use std::path::PathBuf;

use ladework_bus::Bus;
use ladework_store::{Database, Engine};
use plain_shop::Result;
use plain_shop::postgres::connect;
use shop_application::Shop;
use tokio_postgres::SimpleQueryMessage;

#[derive(Debug, Clone)]
pub(crate) struct Site {
    pub(crate) engine: Engine,
    /// A file or a URL.
    pub(crate) location: String,
    /// Where a contestant may keep further files.
    pub(crate) folder: PathBuf,
}

pub(crate) fn engine_name(engine: Engine) -> &'static str {
    if engine == Engine::Sqlite { "sqlite" } else { "postgres" }
}

/// The shop, wired as its programs wire it.
pub(crate) async fn open_shop(location: &str) -> Result<(Bus<Shop>, Database)> {
    let database = Database::open(location, shop_infrastructure::schema()).await?;
    Ok((shop_infrastructure::bus(&database)?, database))
}

impl Site {
    pub(crate) async fn execute(&self, sql: &str) -> Result<()> {
        if self.engine == Engine::Sqlite {
            return Ok(plain_shop::sqlite::connect(&self.location)?.execute_batch(sql)?);
        }
        Ok(connect(&self.location).await?.batch_execute(sql).await?)
    }

    /// The values of a query with one column, which must be text.
    pub(crate) async fn texts(&self, sql: &str) -> Result<Vec<String>> {
        if self.engine == Engine::Sqlite {
            let connection = plain_shop::sqlite::connect(&self.location)?;
            let mut statement = connection.prepare(sql)?;
            let texts = statement.query_map([], |row| row.get(0))?;
            return Ok(texts.collect::<rusqlite::Result<_>>()?);
        }
        let messages = connect(&self.location).await?.simple_query(sql).await?;
        let texts = messages.iter().filter_map(|message| match message {
            SimpleQueryMessage::Row(row) => row.get(0).map(str::to_owned),
            _ => None,
        });
        Ok(texts.collect())
    }

    /// How many rows there are in `rows`, which is a table and perhaps a condition.
    pub(crate) async fn count(&self, rows: &str) -> Result<usize> {
        let sql = format!("SELECT CAST(count(*) AS text) FROM {rows}");
        Ok(self.texts(&sql).await?.concat().parse()?)
    }

    /// Writes out what the set-up left in the log, and gives the planner its statistics.
    pub(crate) async fn settle(&self) -> Result<()> {
        if self.engine == Engine::Sqlite {
            return self.execute("PRAGMA wal_checkpoint(TRUNCATE)").await;
        }
        // What the set-up has not touched was analyzed in the template, or is empty.
        let tables = "SELECT relid::regclass::text FROM pg_stat_user_tables
                      WHERE pg_relation_size(relid) > 0
                        AND (SELECT relallvisible FROM pg_class WHERE oid = relid)
                            < pg_relation_size(relid) / 8192 * 0.9";
        for table in self.texts(tables).await? {
            self.execute(&format!("VACUUM ANALYZE {table}")).await?;
        }
        self.execute("CHECKPOINT").await
    }
}
