//! Why a command has not ended, and so what becomes of it.

use crate::{Fault, Subject};

/// What kept a command from ending as done or rejected. Nothing of it was committed, unless the
/// database went away during the commit.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Setback {
    /// What it started from is out of date. It should run again on a new unit of work. These are
    /// the aggregates that others changed, as far as the store knows.
    #[error("other commands changed {} first", listed(.0))]
    Conflict(Vec<Subject>),
    /// Another client of the database has these aggregates locked, or something else that the
    /// commit needs. It should wait, and uses up no attempt.
    #[error("another client of the database has locked {}", listed(.0))]
    Locked(Vec<Subject>),
    /// It met a fault of its own, which uses up an attempt.
    #[error(transparent)]
    Fault(Fault),
    /// The database is unavailable. It should wait, and uses up no attempt.
    #[error(transparent)]
    Outage(Fault),
    /// Its payload cannot be read, now or on any later attempt.
    #[error("{0}")]
    Unreadable(String),
    /// This bus does not have its type, or has only an older version.
    #[error("this program does not know the command")]
    Unknown,
    /// Another has taken its place: a command with its key, or the worker that now has its lane.
    #[error("another command or worker has taken its place")]
    Superseded,
}

impl From<Fault> for Setback {
    fn from(fault: Fault) -> Self {
        if fault.is_unavailable() { Self::Outage(fault) } else { Self::Fault(fault) }
    }
}

impl From<Setback> for Fault {
    fn from(setback: Setback) -> Self {
        match setback {
            Setback::Fault(fault) | Setback::Outage(fault) => fault,
            Setback::Locked(_) => Self::unavailable(setback),
            _ => Self::new(setback),
        }
    }
}

fn listed(aggregates: &[Subject]) -> String {
    match aggregates {
        [] => "what it needs".to_owned(),
        [one] => one.to_string(),
        [first, more @ ..] => format!("{first} and {} more", more.len()),
    }
}
