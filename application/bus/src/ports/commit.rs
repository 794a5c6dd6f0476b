//! Everything that is written together or not at all.

use std::any::Any;
use std::sync::Arc;
use std::time::{Duration, Instant};

use uuid::Uuid;

use super::{Claimed, Envelope, Erasure, Lookup, Projection, RecordedEvent};
use crate::{Fault, Problem, Subject};

/// An aggregate at one version.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Snapshot {
    /// The aggregate.
    pub state: Arc<dyn Any + Send + Sync>,
    /// From 1, and one higher for each command that changed it. Where a key is used again, a store
    /// must not give out a version that the removed aggregate had.
    pub version: i64,
    /// When its load began, if the store wants to know at the commit.
    pub read_at: Option<Instant>,
}

impl Snapshot {
    /// An aggregate at this version.
    pub fn new(state: Arc<dyn Any + Send + Sync>, version: i64) -> Self {
        Self { state, version, read_at: None }
    }
}

/// An aggregate that was added (no `before`), changed, removed, or only read (no `after`).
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
    /// Whether it is to be deleted. It then has a `before` and no `after`.
    pub removed: bool,
}

impl Change {
    /// From one version of an aggregate to a later one.
    pub fn between(subject: Subject, before: Snapshot, after: Snapshot) -> Self {
        Self { subject, before: Some(before), after: Some(after), blind: false, removed: false }
    }

    /// Whether the aggregate was more than read.
    pub fn writes(&self) -> bool {
        self.after.is_some() || self.removed
    }

    /// Takes in a later command's change of the same aggregate.
    fn absorb(&mut self, next: Self) {
        if !next.writes() {
            return;
        }
        self.removed = next.removed && self.before.is_some();
        self.after = next.after;
        // One that was removed and added again has started to count anew.
        if let (Some(before), Some(after)) = (&self.before, &mut self.after) {
            after.version = after.version.max(before.version + 1);
        }
    }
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
    /// Its id. After a failover another command can be in that place.
    pub id: Option<Uuid>,
    /// For how long, by the database's clock. `None` is until a worker knows its type.
    pub pause: Option<Duration>,
    /// The fault of each failed attempt.
    pub errors: Vec<String>,
}

impl Hold {
    /// Holds this command.
    pub fn of(command: &Claimed, pause: Option<Duration>, errors: Vec<String>) -> Self {
        Self { id: Some(command.envelope.id), ..Self::new(command.position, pause, errors) }
    }

    /// Holds whichever command is at `position`.
    pub fn new(position: i64, pause: Option<Duration>, errors: Vec<String>) -> Self {
        Self { position, id: None, pause, errors }
    }
}

/// What one command did, and what it saw. A chain of these is [committed](super::Store::commit_chain)
/// together.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Commit {
    /// The worker whose lease must still stand.
    pub worker: Option<Uuid>,
    /// One for each aggregate that was added, changed, removed or read.
    pub changes: Vec<Change>,
    /// The aggregates that were looked for and not found. The commit fails if one exists by then.
    pub absent: Vec<Subject>,
    /// The lookups that found nothing. The commit fails if another has made one find something.
    pub missed: Vec<Lookup>,
    /// The projections to keep up. Any other that a store has of these aggregates falls behind.
    pub projections: Option<Arc<[Projection]>>,
    /// For the event log, in order.
    pub events: Vec<RecordedEvent>,
    /// For the queue, in order.
    pub follow_ups: Vec<Envelope>,
    /// The keys of the timers to take out of the queue, before the follow-ups go in.
    pub cancelled_timers: Vec<String>,
    /// The calls that it asks for.
    pub calls: Vec<Envelope>,
    /// What is to be cleared out of the commands and events that the store has kept.
    pub erasures: Vec<Erasure>,
    /// The command's receipt, if it ended.
    pub receipts: Vec<Receipt>,
    /// Or its hold, if it must wait.
    pub hold: Option<Hold>,
}

impl Commit {
    /// Adds the effects of the next command, which started from this commit's results.
    ///
    /// The state between the two is lost, so no constraint of the database sees it. Prefer
    /// [`Store::commit_chain`](super::Store::commit_chain).
    pub fn append(&mut self, mut next: Self) {
        for change in next.changes {
            match self.changes.iter_mut().find(|earlier| earlier.subject == change.subject) {
                Some(earlier) => earlier.absorb(change),
                None => self.changes.push(change),
            }
        }
        let is_new = |it: &Subject| self.changes.iter().all(|change| change.subject != *it);
        next.absent.retain(is_new);
        self.absent.append(&mut next.absent);
        self.missed.append(&mut next.missed);
        self.projections = self.projections.take().or(next.projections);
        self.events.append(&mut next.events);
        let is_cancelled =
            |it: &Envelope| it.key.as_ref().is_some_and(|it| next.cancelled_timers.contains(it));
        self.follow_ups.retain(|follow_up| !is_cancelled(follow_up));
        self.cancelled_timers.append(&mut next.cancelled_timers);
        self.calls.append(&mut next.calls);
        self.follow_ups.append(&mut next.follow_ups);
        self.erasures.append(&mut next.erasures);
        self.receipts.append(&mut next.receipts);
        self.hold = next.hold;
    }
}

/// Why a commit was not made.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum CommitError {
    /// An aggregate is no longer at the version that was loaded, or is no longer absent.
    #[error("an aggregate changed after it was loaded")]
    Conflict,
    /// An id or a unique field is taken, or another row refers to what was to be removed.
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
    /// Another client of the database holds a lock that the commit needs.
    #[error("another client of the database holds a lock")]
    Locked,
}

/// How far a chain of commits got.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Refused {
    /// How many were made.
    pub made: usize,
    /// Why no more were. What is [taken](CommitError::Taken), a fault other than an outage, and a
    /// lock that names no aggregate are the very next one's. Anything else may be that of a later one.
    pub error: CommitError,
    /// The aggregates that changed or are locked, if the store knows.
    pub aggregates: Vec<Subject>,
}

impl Refused {
    /// A refusal that names no aggregate.
    pub fn new(made: usize, error: CommitError) -> Self {
        Self { made, error, aggregates: Vec::new() }
    }
}
