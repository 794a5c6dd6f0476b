//! Reads everything that is stored through this build's rules.

use ladework_bus::Dispatcher;
use ladework_model::Violation;

use super::aggregates::{Pages, twins};
use super::logs::Commands;
use super::{Finding, Preview};
use crate::layout::Mapping;
use crate::ports::envelope;
use crate::{Database, Error};

/// How much [`Preview::check`] has read.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checked {
    /// Aggregates, each with its children.
    pub aggregates: u64,
    /// Scheduled, pending and dead commands, and open calls.
    pub commands: u64,
    /// Events.
    pub events: u64,
    /// How many findings there were.
    pub problems: u64,
}

impl Checked {
    /// Aggregates, commands and events together.
    pub fn total(&self) -> u64 {
        self.aggregates + self.commands + self.events
    }
}

struct Check<'a, F> {
    database: &'a Database,
    checked: Checked,
    report: F,
}

impl Preview {
    /// Reads every aggregate, every command that may still run and every event, as `bus` would.
    ///
    /// It calls `report` after every few hundred, with the counts so far and what it has found since
    /// the last call, and keeps none of that.
    pub async fn check(
        &self,
        bus: &Dispatcher,
        report: impl FnMut(&Checked, &[Finding]) + Send,
    ) -> Result<Checked, Error> {
        let database = self.database();
        let mut check = Check { database, checked: Checked::default(), report };
        check.tell(&self.obstacles().await?);
        for mapping in &database.0.schema.mappings {
            let mut read = check.aggregates(&**mapping).await;
            if read.is_ok() && self.is_refused() {
                read = check.duplicates(&**mapping).await;
            }
            match read {
                Err(Error::Statement(why)) => {
                    let message = format!("no {} can be read: {why}", mapping.aggregate());
                    check.tell(&[Finding::general("schema", "mismatch", message)]);
                }
                other => other?,
            }
        }
        // In the order that a command passes through them, so one on the move is still found.
        for (table, condition) in [
            ("ladework_calls", "true"),
            ("ladework_scheduled", "true"),
            ("ladework_queue", "true"),
            ("ladework_finished", "outcome <> 'done' AND outcome = 'dead'"),
        ] {
            if database.has_table(table).await? {
                check.commands(bus, table, condition).await?;
            }
        }
        if database.has_table("ladework_events").await? {
            check.events(bus).await?;
        }
        Ok(check.checked)
    }
}

impl<F: FnMut(&Checked, &[Finding])> Check<'_, F> {
    async fn aggregates(&mut self, mapping: &dyn Mapping) -> Result<(), Error> {
        let mut pages = Pages::new(self.database, mapping);
        while let Some(page) = pages.next().await? {
            self.checked.aggregates += page.len() as u64;
            let broken = page.into_iter().filter_map(|(subject, rows)| {
                let keys = self.database.0.keys.within(subject.tenant());
                let broken = rows.and_then(|rows| mapping.examine(rows, &keys)).err()?;
                Some(Finding::of_aggregate(&subject).each(broken))
            });
            self.tell(&broken.flatten().collect::<Vec<_>>());
        }
        Ok(())
    }

    /// The rows that keep a new unique constraint from being made.
    async fn duplicates(&mut self, mapping: &dyn Mapping) -> Result<(), Error> {
        for columns in &mapping.layout().root.unique {
            let message = format!("is the same as another {}'s", mapping.aggregate());
            let violation = Violation::new("not_unique", message).at(columns.join(", "));
            let found = twins(self.database, mapping, columns).await?;
            let found = found.iter().map(Finding::of_aggregate);
            self.tell(&found.flat_map(|it| it.each(violation.clone().into())).collect::<Vec<_>>());
        }
        Ok(())
    }

    async fn commands(&mut self, bus: &Dispatcher, table: &str, which: &str) -> Result<(), Error> {
        let mut pages = Commands::new(self.database, table, "", which, Vec::new());
        while let Some(page) = pages.next().await? {
            self.checked.commands += page.len() as u64;
            let mut findings = Vec::new();
            for mut row in page {
                let command = envelope::read(&mut row)?;
                if let Err(broken) = bus.check_command(&command) {
                    let (id, name) = (command.id, &command.name);
                    let finding = Finding::of_message("command", id, name, &command.subject);
                    findings.extend(finding.each(broken));
                }
            }
            self.tell(&findings);
        }
        Ok(())
    }

    async fn events(&mut self, bus: &Dispatcher) -> Result<(), Error> {
        let mut page = self.database.next_events(None).await?;
        while !page.is_empty() {
            self.checked.events += page.len() as u64;
            let broken = page.iter().filter_map(|event| {
                let broken = bus.check_event(event).err()?;
                Some(
                    Finding::of_message("event", event.id, &event.name, &event.subject)
                        .each(broken),
                )
            });
            self.tell(&broken.flatten().collect::<Vec<_>>());
            page = self.database.next_events(page.last()).await?;
        }
        Ok(())
    }

    fn tell(&mut self, findings: &[Finding]) {
        self.checked.problems += findings.len() as u64;
        (self.report)(&self.checked, findings);
    }
}
