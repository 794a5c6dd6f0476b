//! Everything that is written together or not at all.

use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

use uuid::Uuid;

use super::{Envelope, RecordedEvent};
use crate::{Fault, Problem, Subject};

/// An aggregate at one version.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Snapshot {
    /// The aggregate.
    pub state: Arc<dyn Any + Send + Sync>,
    /// From 1, and one higher for each command that changed it.
    pub version: i64,
}

impl Snapshot {
    /// An aggregate at this version.
    pub fn new(state: Arc<dyn Any + Send + Sync>, version: i64) -> Self {
        Self { state, version }
    }
}

/// An aggregate that was added (no `before`), changed, or only read (no `after`).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Change {
    /// Which aggregate.
    pub subject: Subject,
    /// The state that was loaded. The commit fails unless its version is still current.
    pub before: Option<Snapshot>,
    /// The state to save.
    pub after: Option<Snapshot>,
    /// Whether it was added without being looked for. If it exists after all, that is a rejection.
    /// Had the handler looked, it would be a conflict, and the handler would run again.
    pub blind: bool,
}

/// How a command ended.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Ending {
    /// It took effect. This is its reply, in stored form.
    Done(String),
    /// It was refused, which frees its key.
    Rejected(Problem),
    /// It used up its attempts or cannot be read, which frees its key and its subject.
    Dead,
}

/// The record of a finished command. For a queued one it is also the acknowledgement.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Receipt {
    /// Its place in the queue. `None` for a direct send, whose key is taken by this commit.
    pub position: Option<i64>,
    /// The command.
    pub envelope: Envelope,
    /// How it ended.
    pub ending: Ending,
    /// The fault of each failed attempt.
    pub errors: Vec<String>,
}

impl Receipt {
    /// The receipt of a queued command.
    pub fn new(position: i64, envelope: Envelope, ending: Ending, errors: Vec<String>) -> Self {
        Self { position: Some(position), envelope, ending, errors }
    }
}

/// A queued command that stays in the queue, and holds back the later ones of its subject.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Hold {
    /// Its place in the queue.
    pub position: i64,
    /// For how long, by the database's clock. `None` is until a worker knows its type.
    pub pause: Option<Duration>,
    /// The fault of each failed attempt.
    pub errors: Vec<String>,
}

impl Hold {
    /// Holds the command at `position`.
    pub fn new(position: i64, pause: Option<Duration>, errors: Vec<String>) -> Self {
        Self { position, pause, errors }
    }
}

/// The effects of one command, or of several in a row with one subject.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Commit {
    /// The worker whose lease must still stand.
    pub worker: Option<Uuid>,
    /// One for each aggregate that was used.
    pub changes: Vec<Change>,
    /// For the event log, in order.
    pub events: Vec<RecordedEvent>,
    /// For the queue, in order.
    pub follow_ups: Vec<Envelope>,
    /// One for each command that ended.
    pub receipts: Vec<Receipt>,
    /// The command after those, if it must wait.
    pub hold: Option<Hold>,
}

impl Commit {
    /// Adds the effects of the next command, which started from this commit's results.
    pub fn append(&mut self, mut next: Self) {
        for change in next.changes {
            match self.changes.iter_mut().find(|earlier| earlier.subject == change.subject) {
                Some(earlier) => earlier.after = change.after.or(earlier.after.take()),
                None => self.changes.push(change),
            }
        }
        self.events.append(&mut next.events);
        self.follow_ups.append(&mut next.follow_ups);
        self.receipts.append(&mut next.receipts);
        self.hold = next.hold;
    }
}

/// Why a commit was not made.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum CommitError {
    /// An aggregate is no longer at the version that was loaded.
    #[error("an aggregate changed after it was loaded")]
    Conflict,
    /// An id or a unique field is taken.
    #[error(transparent)]
    Taken(Problem),
    /// Another command took a direct send's idempotency key first.
    #[error("another command took the key first")]
    KeyTaken,
    /// The worker's lease was revoked, or the command is no longer in the queue.
    #[error("the command is no longer this worker's to run")]
    Fenced,
    /// The database refused or failed. If it [is unavailable](Fault::is_unavailable), the commit
    /// may have been made all the same.
    #[error(transparent)]
    Fault(#[from] Fault),
}
