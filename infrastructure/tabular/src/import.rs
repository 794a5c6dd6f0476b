//! Runs a file that has been read.

use std::sync::Arc;

use ladework_bus::{Caller, Dispatcher};

use crate::batch::{Batches, Entry, State};
use crate::reader::Reader;
use crate::rejects::Rejects;
use crate::spool::Groups;
use crate::submit::Submitter;
use crate::{ImportError, Mode, Progress, Report, Understanding};

/// A file that [`Importer::read`](crate::Importer::read) has understood, ready to run.
#[must_use = "nothing is imported until this is run"]
pub struct Import {
    understanding: Understanding,
    reader: Arc<Reader>,
    groups: Groups,
    rejects: Option<Rejects>,
    caller: Caller,
}

impl Import {
    pub(crate) fn new(
        understanding: Understanding,
        reader: Reader,
        groups: Groups,
        rejects: Option<Rejects>,
    ) -> Self {
        Self { understanding, reader: Arc::new(reader), groups, rejects, caller: Caller::default() }
    }

    /// Sends its commands as this caller, and so into that caller's tenant. The default is the
    /// program itself.
    pub fn by(self, caller: Caller) -> Self {
        Self { caller, ..self }
    }

    /// The columns that will be used, and the choices that were made.
    pub fn understanding(&self) -> &Understanding {
        &self.understanding
    }

    /// Turns each record into a command. A refused record does not stop the others.
    ///
    /// Needs a Tokio runtime. `observe` hears of every refusal, also those past the report's lists.
    pub async fn run(
        self,
        dispatcher: &Dispatcher,
        mode: Mode,
        mut observe: impl FnMut(Progress<'_>),
    ) -> Result<Report, ImportError> {
        let Self { understanding, reader, groups, rejects, caller } = self;
        if dispatcher.message(reader.layout.command).is_none() {
            return Err(ImportError::Usage(format!(
                "the command {} is not on this bus",
                reader.layout.command
            )));
        }
        let submitter = Submitter { reader: &reader, dispatcher, caller: &caller, mode };
        let report = Report { mode, understanding, ..Report::default() };
        let mut tally = Tally { report, rejects, rows: 0, failure: None };

        let prepare =
            |mut batches: Batches| tokio::task::spawn_blocking(move || (batches.next(), batches));
        let mut preparing =
            prepare(Batches::new(reader.clone(), dispatcher.clone(), caller.clone(), groups));
        loop {
            let (batch, batches) =
                preparing.await.map_err(|error| ImportError::Interrupted(error.to_string()))?;
            let batch = batch?;
            if batch.is_empty() {
                return Ok(tally.report);
            }
            // The next batch is read and checked while this one is with the database.
            preparing = prepare(batches);
            for entry in submitter.submit(batch).await {
                tally.count(&reader, entry, &mut observe)?;
            }
            tally.rejects.as_mut().map_or(Ok(()), Rejects::flush)?;
            if let Some(failure) = tally.failure {
                let imported = tally.report.imported;
                return Err(ImportError::Interrupted(format!(
                    "stopped with {imported} imported, at {failure}"
                )));
            }
            observe(Progress::Rows(tally.rows));
        }
    }
}

impl std::fmt::Debug for Import {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Import").field(&self.understanding).finish()
    }
}

struct Tally {
    report: Report,
    rejects: Option<Rejects>,
    rows: u64,
    failure: Option<String>,
}

impl Tally {
    fn count(
        &mut self,
        reader: &Reader,
        entry: Entry,
        observe: &mut impl FnMut(Progress<'_>),
    ) -> Result<(), ImportError> {
        self.rows += entry.rows.len() as u64;
        let problems = match entry.state {
            State::Imported => {
                self.report.imported += 1;
                for warning in entry.warnings {
                    observe(Progress::Warning(&warning));
                    self.report.list(warning, false);
                }
                return Ok(());
            }
            State::Duplicate => {
                self.report.duplicate += 1;
                return Ok(());
            }
            State::Failed(cause) => {
                self.failure
                    .get_or_insert_with(|| format!("row {}: {cause}", entry.rows[0].number));
                return Ok(());
            }
            State::Ready(_) => unreachable!("the submitter settles every entry"),
            State::RefusedRest => Vec::new(),
            State::Refused(problems) => {
                self.report.refused += 1;
                problems
            }
        };
        if let Some(rejects) = &mut self.rejects {
            rejects.add(reader, &entry.rows, &problems)?;
        }
        for problem in problems {
            observe(Progress::Refused(&problem));
            self.report.list(problem, true);
        }
        Ok(())
    }
}
