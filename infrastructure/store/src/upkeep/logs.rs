//! Walks over stored commands and events.

use ladework_bus::ports::RecordedEvent;

use super::PAGE;
use crate::ports::envelope::NAMES;
use crate::{Cell, Database, Engine, Error, Row};

/// The commands of one table that meet a condition, by id.
pub(super) struct Commands<'a> {
    database: &'a Database,
    /// Up to the condition on the id, which is the last parameter.
    select: String,
    parameters: Vec<Cell>,
}

impl<'a> Commands<'a> {
    /// `more` are the columns that follow the envelope's, each after a comma.
    pub(super) fn new(
        database: &'a Database,
        table: &str,
        more: &str,
        condition: &str,
        mut parameters: Vec<Cell>,
    ) -> Self {
        parameters.push(uuid::Uuid::nil().into());
        let select = format!(
            "SELECT {NAMES}{more} FROM {table} WHERE ({condition}) AND id > ${} ORDER BY id LIMIT {PAGE}",
            parameters.len()
        );
        Self { database, select, parameters }
    }

    pub(super) async fn next(&mut self) -> Result<Option<Vec<Row>>, Error> {
        let rows = self.database.look_up(self.select.clone(), self.parameters.clone()).await?;
        let Some(last) = rows.last() else { return Ok(None) };
        self.parameters.pop();
        self.parameters.push(last.get(0)?);
        Ok(Some(rows))
    }
}

impl Database {
    /// The next events along the primary key, those of removed aggregates included.
    pub(super) async fn next_events(
        &self,
        last: Option<&RecordedEvent>,
    ) -> Result<Vec<RecordedEvent>, Error> {
        let (subject, position) = last.map_or(("", -1), |it| (it.subject.as_str(), it.position));
        let (start, parameters) = match self.engine() {
            Engine::Sqlite => ("position > $1 ORDER BY position", vec![position.into()]),
            Engine::Postgres => (
                "(subject, position) > ($1, $2) ORDER BY subject, position",
                vec![subject.into(), position.into()],
            ),
        };
        self.events_by(&format!("WHERE {start} LIMIT {PAGE}"), parameters).await
    }

    /// A toolkit migration that is still to run may bring it.
    pub(crate) async fn has_table(&self, table: &str) -> Result<bool, Error> {
        let sql = self.engine().pick(
            format!("SELECT 1 FROM sqlite_schema WHERE name = '{table}'"),
            format!("SELECT 1 WHERE to_regclass('{table}') IS NOT NULL"),
        );
        Ok(!self.query(&sql, &[]).await?.is_empty())
    }
}
