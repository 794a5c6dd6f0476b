//! The ledger of all tenants, or of one.

use std::time::Duration;

use async_trait::async_trait;
use ladework_bus::ports::{CommandFilter, CommandRecord, Ledger, Stats, Throughput};
use ladework_bus::{Failure, Fault, Outcome, Subject};
use uuid::Uuid;

use crate::driver::Read;
use crate::tenants::{mark_of_subject, narrowed};
use crate::{Cell, Database, Error, Row};

/// Every table whose rows have a subject.
const TABLES: [&str; 5] = [
    "ladework_scheduled",
    "ladework_queue",
    "ladework_calls",
    "ladework_finished",
    "ladework_events",
];

/// What the ledger's queries are run on.
pub(super) struct Books {
    pub(super) database: Database,
    /// What the subjects of its one tenant begin with. `None` is all tenants.
    mark: Option<String>,
}

impl Books {
    pub(super) fn all(database: &Database) -> Self {
        Self { database: database.clone(), mark: None }
    }

    pub(super) fn of(database: &Database, tenant: Option<&str>) -> Self {
        let mark = tenant.map(|tenant| format!("@{tenant}/")).unwrap_or_default();
        Self { database: database.clone(), mark: Some(mark) }
    }

    pub(super) async fn query(&self, sql: &str, parameters: &[Cell]) -> Result<Vec<Row>, Error> {
        let (sql, parameters) = (self.narrow(sql, parameters), self.with_mark(parameters));
        self.database.query(&sql, &parameters).await
    }

    pub(super) async fn read(&self, read: Read) -> Result<Vec<Vec<Row>>, Error> {
        let statements = read.statements.iter().map(|it| self.narrow(it, &read.parameters));
        let (statements, parameters) = (statements.collect(), self.with_mark(&read.parameters));
        self.database.read(Read { statements, parameters, ..read }).await
    }

    fn narrow(&self, sql: &str, parameters: &[Cell]) -> String {
        match self.own(parameters) {
            Some(own) => narrowed(sql, &TABLES, &own, self.database.engine()),
            None => sql.to_owned(),
        }
    }

    /// The condition for the tenant's rows, with the parameter that follows these.
    fn own(&self, parameters: &[Cell]) -> Option<String> {
        let mark = self.mark.as_ref().map(|_| mark_of_subject(self.database.engine()))?;
        Some(format!("{mark} = ${}", parameters.len() + 1))
    }

    fn with_mark(&self, parameters: &[Cell]) -> Vec<Cell> {
        parameters.iter().cloned().chain(self.mark.as_deref().map(Cell::from)).collect()
    }

    /// A command never changes its tenant, so this holds for whatever is done next.
    async fn require_own(&self, id: Uuid) -> Outcome<()> {
        let unknown = || Failure::rejected("not_found", format!("no command has the id {id}"));
        self.command(id).await?.map(drop).ok_or_else(unknown)
    }
}

#[async_trait]
impl Ledger for Books {
    async fn ping(&self) -> Result<(), Fault> {
        self.database.ping().await
    }

    async fn stats(&self) -> Result<Stats, Fault> {
        Ok(self.count_commands().await?)
    }

    async fn throughput(&self, step: Duration, steps: u32) -> Result<Vec<Throughput>, Fault> {
        Ok(self.count_endings(step, steps).await?)
    }

    async fn command(&self, id: Uuid) -> Result<Option<CommandRecord>, Fault> {
        Ok(self.records(None, "id = $1", vec![id.into()], 1).await?.pop())
    }

    async fn commands(&self, filter: &CommandFilter) -> Result<Vec<CommandRecord>, Fault> {
        let mut filter = filter.clone();
        if let (Some(mark), Some(subject)) = (&self.mark, &mut filter.subject)
            && !subject.starts_with(mark)
        {
            subject.insert_str(0, mark);
        }
        Ok(self.matching(&filter).await?)
    }

    async fn subjects(&self, text: &str, limit: u32) -> Result<Vec<Subject>, Fault> {
        Ok(self.subjects_like(text, limit).await?)
    }

    async fn dead_in_order(&self, name: Option<&str>) -> Result<Vec<Uuid>, Fault> {
        let (engine, name) = (self.database.engine(), [name.into()]);
        // Release 0.1.0 kept no position, but wrote the commands of a subject in their order.
        let sql = format!(
            "SELECT id FROM ladework_finished
             WHERE outcome <> 'done' AND outcome = 'dead' AND (command = $1 OR $1 IS NULL) AND {}
             ORDER BY position NULLS FIRST, finished_at, {}",
            self.own(&name).as_deref().unwrap_or("true"),
            engine.pick("rowid", "ctid")
        );
        let rows = self.database.query(&sql, &self.with_mark(&name)).await?;
        Ok(rows.iter().map(|row| row.get(0)).collect::<Result<_, _>>()?)
    }

    async fn retry(&self, id: Uuid) -> Outcome<()> {
        self.require_own(id).await?;
        self.database.retry(id).await
    }

    async fn discard(&self, id: Uuid) -> Outcome<()> {
        self.require_own(id).await?;
        self.database.discard(id).await
    }

    async fn pause(&self, _: Option<&str>) -> Outcome<()> {
        Err(for_all_tenants())
    }

    async fn resume(&self, _: Option<&str>) -> Outcome<()> {
        Err(for_all_tenants())
    }
}

fn for_all_tenants() -> Failure {
    Failure::rejected(
        "forbidden",
        "a pause holds for all tenants, so it is not one tenant's to set or end",
    )
}
