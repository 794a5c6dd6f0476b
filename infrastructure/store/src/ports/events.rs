//! Reading the event log.

use async_trait::async_trait;
use ladework_bus::Fault;
use ladework_bus::ports::{Outbox, RecordedEvent};

use crate::driver::{id_list, list};
use crate::{Cell, Database, Error, Row};

#[async_trait]
impl Outbox for Database {
    async fn unrelayed(&self, limit: u32) -> Result<Vec<RecordedEvent>, Fault> {
        Ok(self.events("WHERE NOT relayed ORDER BY position LIMIT $1", limit.into()).await?)
    }

    async fn mark_relayed(&self, positions: &[i64]) -> Result<(), Fault> {
        let sql = format!(
            "UPDATE ladework_events SET relayed = true WHERE NOT relayed AND {}",
            self.engine().at_positions("$1")
        );
        self.execute(&sql, &[list(positions)]).await?;
        Ok(())
    }

    async fn mark(&self, events: &[&RecordedEvent]) -> Result<(), Fault> {
        let sql = format!(
            "UPDATE ladework_events SET relayed = true WHERE NOT relayed AND {} AND {}",
            self.engine().at_positions("$1"),
            self.engine().with_ids("$2")
        );
        let positions: Vec<_> = events.iter().map(|event| event.position).collect();
        self.execute(&sql, &[list(&positions), id_list(events.iter().map(|it| it.id))]).await?;
        Ok(())
    }
}

impl Database {
    pub(super) async fn events(&self, which: &str, by: Cell) -> Result<Vec<RecordedEvent>, Error> {
        self.events_by(which, vec![by]).await
    }

    pub(crate) async fn events_by(
        &self,
        which: &str,
        by: Vec<Cell>,
    ) -> Result<Vec<RecordedEvent>, Error> {
        let sql = format!(
            "SELECT id, subject, name, payload, recorded_at, position, version, correlation, causation
             FROM ladework_events {which}"
        );
        self.look_up(sql, by).await?.into_iter().map(event).collect()
    }
}

fn event(mut row: Row) -> Result<RecordedEvent, Error> {
    let (subject, name): (String, String) = (row.take(1)?, row.take(2)?);
    let (subject, name) = (subject.as_str().into(), name.into());
    let mut event = RecordedEvent::new(row.take(0)?, subject, name, row.take(3)?, row.take(4)?);
    (event.position, event.version) = (row.take(5)?, row.take(6)?);
    (event.correlation, event.causation) = (row.take(7)?, row.take(8)?);
    Ok(event)
}
