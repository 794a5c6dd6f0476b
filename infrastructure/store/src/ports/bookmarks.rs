//! Reading the event log in order, for a subscriber that keeps a bookmark in it.

use std::time::Duration;

use ladework_bus::ports::RecordedEvent;

use crate::driver::list;
use crate::{Database, Engine, Error};

/// The transactions that are writing to the log. Each takes this lock before it draws a position.
const WRITERS: &str = "
    SELECT virtualtransaction FROM pg_locks
    WHERE relation = 'ladework_events'::regclass AND mode = 'RowExclusiveLock'
      AND database = (SELECT oid FROM pg_database WHERE datname = current_database())";

impl Database {
    pub(super) async fn bookmark_of(&self, source: &str) -> Result<i64, Error> {
        let sql = "SELECT position FROM ladework_bookmarks WHERE source = $1";
        loop {
            if let Some(row) = self.query(sql, &[source.into()]).await?.pop() {
                return row.get(0);
            }
            let start = "INSERT INTO ladework_bookmarks VALUES ($1, 0) ON CONFLICT DO NOTHING";
            self.execute(start, &[source.into()]).await?;
        }
    }

    pub(super) async fn settled_events(
        &self,
        after: i64,
        limit: u32,
    ) -> Result<Vec<RecordedEvent>, Error> {
        let next = format!("position > $1 ORDER BY position LIMIT {limit}");
        if self.engine() == Engine::Sqlite {
            // With one writer, positions are committed in their order.
            return self.events(&format!("WHERE {next}"), after.into()).await;
        }
        // Each half has an index. One on all positions would cost every commit.
        let [waiting, relayed] = ["NOT relayed", "relayed"].map(|half| {
            format!("(SELECT subject, position FROM ladework_events WHERE {half} AND {next})")
        });
        let next = format!("{waiting} UNION ALL {relayed} ORDER BY position LIMIT {limit}");
        let sql = format!("SELECT max(position) FROM ({next}) AS next");
        let last = self.look_up(sql, vec![after.into()]).await?.pop();
        let Some(last) = last.map(|row| row.get::<Option<i64>>(0)).transpose()?.flatten() else {
            return Ok(Vec::new());
        };
        self.outwait_writers().await?;
        let which = format!("JOIN ({next}) AS next USING (subject, position) ORDER BY position");
        let mut events = self.events(&which, after.into()).await?;
        events.retain(|event| event.position <= last);
        Ok(events)
    }

    /// Any of those that are writing now may hold a lower position than one that is committed.
    async fn outwait_writers(&self) -> Result<(), Error> {
        let writers = self.query(WRITERS, &[]).await?;
        let writers: Vec<String> =
            writers.iter().map(|row| row.get(0)).collect::<Result<_, _>>()?;
        let still = format!(
            "{WRITERS} AND virtualtransaction IN (SELECT value FROM {})",
            self.engine().texts("$1")
        );
        // About five seconds in all.
        for pause in (0..60).map(|tries| Duration::from_millis(100.min(1 << tries.min(7)))) {
            if writers.is_empty() || self.query(&still, &[list(&writers)]).await?.is_empty() {
                return Ok(());
            }
            tokio::time::sleep(pause).await;
        }
        Err(Error::Unavailable("a transaction that wrote to the event log stays open".to_owned()))
    }
}
