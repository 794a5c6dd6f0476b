//! What a worker tells of its work.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use ladework_bus::Fault;
use ladework_bus::ports::{Ending, Envelope, Receipt};

/// Something that has happened. See [`Worker::observe`](crate::Worker::observe).
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Report<'a> {
    /// A command was committed as done, rejected or dead.
    Ended(&'a Receipt),
    /// A command met a fault, and will be tried again after a pause.
    Retrying(&'a Envelope, Duration),
    /// A command's type is not on this bus. It stays queued for a worker that knows it.
    Unknown(&'a Envelope),
    /// The database is unavailable. The worker keeps trying.
    Trouble(&'a Fault),
}

/// What one worker committed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Commands that took effect.
    pub done: u64,
    /// Commands that were refused.
    pub rejected: u64,
    /// Commands that used up their attempts or could not be read.
    pub dead: u64,
    /// Attempts that met a fault and were followed by a pause.
    pub retried: u64,
    /// Commands that were left for a worker that knows their type.
    pub unknown: u64,
}

pub(crate) type Observer = Box<dyn Fn(Report<'_>) + Send + Sync>;

/// Counts and logs reports, and passes them on.
#[derive(Default)]
pub(crate) struct Reporter {
    pub(crate) observer: Option<Observer>,
    done: AtomicU64,
    rejected: AtomicU64,
    dead: AtomicU64,
    retried: AtomicU64,
    unknown: AtomicU64,
    /// The second of the last `Trouble`: an outage fails thousands of commands at once.
    troubled_at: AtomicU64,
}

impl Reporter {
    pub(crate) fn report(&self, report: Report<'_>) {
        let counter = match report {
            Report::Ended(Receipt { ending: Ending::Done(_), .. }) => &self.done,
            Report::Ended(Receipt { ending: Ending::Rejected(_), .. }) => &self.rejected,
            Report::Ended(Receipt { envelope, errors, .. }) => {
                let (name, error) = (&*envelope.name, errors.last());
                tracing::error!(id = %envelope.id, name, error, "the command is dead");
                &self.dead
            }
            Report::Retrying(envelope, _) => {
                metrics::counter!("ladework_retries_total", "command" => envelope.name.clone())
                    .increment(1);
                &self.retried
            }
            Report::Unknown(_) => &self.unknown,
            Report::Trouble(fault) => return self.trouble(fault),
        };
        counter.fetch_add(1, Relaxed);
        self.observer.iter().for_each(|observer| observer(report));
    }

    fn trouble(&self, fault: &Fault) {
        let second = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        if self.troubled_at.swap(second, Relaxed) != second {
            tracing::error!(fault = fault.to_string(), "the database is unavailable; trying again");
            self.observer.iter().for_each(|observer| observer(Report::Trouble(fault)));
        }
    }

    pub(crate) fn summary(&self) -> Summary {
        Summary {
            done: self.done.load(Relaxed),
            rejected: self.rejected.load(Relaxed),
            dead: self.dead.load(Relaxed),
            retried: self.retried.load(Relaxed),
            unknown: self.unknown.load(Relaxed),
        }
    }
}
