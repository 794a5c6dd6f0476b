//! Finds what an erasure must clear in the event log, the queue and the ledger.
//!
//! It reads before the commit's transaction begins, so no writer waits for the search. The events
//! cannot change meanwhile: the commit raises the version of each aggregate that it erases.

use ladework_bus::Problem;
use ladework_bus::ports::{Commit, Erasure, KeptCommand, RecordedEvent};

use super::logs::Commands;
use crate::driver::list;
use crate::ports::envelope::{self, NEXT};
use crate::write::Cleared;
use crate::{Database, Error, Row};

/// In the order that a command passes through them, so one on the move is still found. Each with its
/// errors, its outcome and its result.
const TABLES: [(&str, &str); 4] = [
    ("ladework_calls", ", errors, NULL, NULL"),
    ("ladework_scheduled", ", NULL, NULL, NULL"),
    ("ladework_queue", ", errors, NULL, NULL"),
    ("ladework_finished", ", errors, outcome, result"),
];

impl Database {
    /// The rows that the erasures of these commits rewrite, if they have any.
    pub(crate) async fn cleared_by(&self, commits: &[Commit]) -> Result<Option<Cleared>, Error> {
        let mut cleared = None;
        for erasure in commits.iter().flat_map(|commit| &commit.erasures) {
            Box::pin(self.search(erasure.clone(), cleared.get_or_insert_default())).await?;
        }
        Ok(cleared)
    }

    async fn search(&self, mut erasure: Erasure, cleared: &mut Cleared) -> Result<(), Error> {
        let subjects = list(&erasure.subjects().collect::<Vec<_>>());
        let listed = |parameter| format!("SELECT value FROM {}", self.engine().texts(parameter));
        let theirs = self.engine().among("subject", &listed("$1"));

        let logged = self.events_by(&format!("WHERE {theirs}"), vec![subjects.clone()]).await?;
        let (mut events, mut commands) = (logged.clone(), Vec::new());
        for (table, more) in TABLES {
            let mut pages = Commands::new(self, table, more, &theirs, vec![subjects.clone()]);
            while let Some(page) = pages.next().await? {
                commands.append(&mut kept(page, table, &erasure)?);
            }
        }
        erasure.clear(&mut events, &mut commands, &self.0.keys);
        let is_changed = |(now, was): &(RecordedEvent, RecordedEvent)| now.payload != was.payload;
        cleared.events.extend(events.into_iter().zip(logged).filter(is_changed).map(|it| it.0));
        cleared.commands.extend(commands.into_iter().filter(|it| it.is_changed));

        for (table, more) in TABLES {
            let (mut others, mut parameters) = (format!("NOT ({theirs})"), vec![subjects.clone()]);
            // A command that is done has no payload any more.
            if table == "ladework_finished" {
                let replies = listed("$2");
                others = format!(
                    "{others} AND (outcome <> 'done' OR errors IS NOT NULL OR command IN ({replies}))"
                );
                parameters.push(list(&erasure.personal_replies()));
            }
            let mut pages = Commands::new(self, table, more, &others, parameters);
            while let Some(page) = pages.next().await? {
                let mut commands = kept(page, table, &erasure)?;
                erasure.clear(&mut [], &mut commands, &self.0.keys);
                cleared.commands.extend(commands.into_iter().filter(|it| it.is_changed));
            }
        }
        Ok(())
    }
}

fn kept(rows: Vec<Row>, table: &str, erasure: &Erasure) -> Result<Vec<KeptCommand>, Error> {
    let read = |mut row: Row| {
        let mut kept = KeptCommand::new(envelope::read(&mut row)?);
        kept.errors = envelope::errors(row.take(NEXT)?);
        let result = row.take::<Option<String>>(NEXT + 2)?.unwrap_or_default();
        match row.take::<Option<String>>(NEXT + 1)?.as_deref() {
            Some("done") => kept.reply = Some(result),
            Some("rejected") => {
                let unreadable = |_| Problem::new("rejected", &result);
                kept.problem = Some(serde_json::from_str(&result).unwrap_or_else(unreadable));
            }
            _ => {}
        }
        Ok(kept)
    };
    let mut kept = rows.into_iter().map(read).collect::<Result<Vec<_>, Error>>()?;
    kept.retain(|it| table != "ladework_queue" || it.envelope.id < erasure.command());
    Ok(kept)
}
