//! Loading aggregates, committing, and enqueueing.

use std::sync::Arc;

use async_trait::async_trait;
use ladework_model::Sealer;
use uuid::Uuid;

use super::{Commit, CommitError, Envelope, Ledger, RecordedEvent, Refused, Snapshot};
use super::{Entry, Lookup, Projection, Selection, Span};
use crate::{Fault, Subject, Tenant};

/// One aggregate of a batch: there, absent, or stored in a way that breaks its rules.
pub type Loaded = Result<Option<Snapshot>, Fault>;

/// Reads aggregates and their events.
#[async_trait]
pub trait Repository: Send + Sync + 'static {
    /// One result for each key, in order, with one read per table. They are of no tenant.
    async fn load(&self, aggregate: &str, keys: &[&str]) -> Result<Vec<Loaded>, Fault>;

    /// As [`load`](Self::load), for subjects of one kind that may be of any tenants. The default
    /// knows no tenants.
    async fn load_subjects(&self, kind: &str, subjects: &[&Subject]) -> Result<Vec<Loaded>, Fault> {
        if subjects.iter().any(|subject| subject.tenant().is_some()) {
            return Err(Fault::new("this store does not keep tenants apart"));
        }
        self.load(kind, &subjects.iter().map(|subject| subject.key()).collect::<Vec<_>>()).await
    }

    /// The aggregate that has a value in a unique field. It fails for a field that is not unique.
    ///
    /// A store that answers this must heed [`Commit::missed`].
    async fn find_by(&self, _lookup: &Lookup) -> Result<Option<(Subject, Snapshot)>, Fault> {
        Err(Fault::new("this store has no lookups"))
    }

    /// One page of a list, as [`Selection::among`] gives it.
    async fn select(&self, _selection: &Selection) -> Result<Vec<Snapshot>, Fault> {
        Err(Fault::new("this store has no lists"))
    }

    /// A projection's sums or rows, as [`Projection::among`] gives them.
    ///
    /// A store that keeps them must heed [`Commit::projections`].
    async fn projected(&self, _projection: &Projection, _span: &Span) -> Result<Vec<Entry>, Fault> {
        Err(Fault::new("this store has no projections"))
    }

    /// A subject's events, oldest first. Those of an aggregate that was removed are left out.
    async fn history(&self, subject: &Subject) -> Result<Vec<RecordedEvent>, Fault>;

    /// Seals and opens the secrets in stored payloads.
    fn sealer(&self) -> &dyn Sealer;
}

/// The pending or done command that has an idempotency key.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyHolder {
    /// Its id.
    pub command: Uuid,
    /// Its [`Envelope::fingerprint`].
    pub fingerprint: Option<String>,
}

impl KeyHolder {
    /// The command with this id and fingerprint.
    pub fn new(command: Uuid, fingerprint: Option<String>) -> Self {
        Self { command, fingerprint }
    }
}

/// Something that a [`Store`] may lack. A command that needs it then meets a fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Capability {
    /// It keeps [`Commit::calls`], and its queue hands them out.
    Calls,
    /// It heeds [`Commit::cancelled_timers`].
    Timers,
    /// It heeds [`Change::removed`](super::Change::removed).
    Removal,
    /// It keeps all of [`Envelope::caller`], as [`Caller::stored`](crate::Caller::stored) gives it.
    Claims,
    /// It keeps aggregates apart by [`Subject::tenant`].
    Tenants,
    /// It heeds [`Commit::erasures`].
    Erasure,
    /// It has [`Store::events_after`], [`Store::bookmark`] and [`Store::move_bookmark`].
    Subscriptions,
}

/// Everything that a bus needs from its database.
#[async_trait]
pub trait Store: Repository + Ledger {
    /// Whether it can do this. The default is no.
    fn supports(&self, _capability: Capability) -> bool {
        false
    }

    /// Writes all of `commit` or none of it, durably.
    ///
    /// Calls that overlap share a transaction, but each succeeds or fails on its own.
    async fn commit(&self, commit: &Commit) -> Result<(), CommitError>;

    /// Makes commits of which each started from the results of the one before, in order, up to the
    /// first that cannot be made. It must succeed only where making them one at a time would.
    ///
    /// That is what the default does. A store is faster if it makes them in one transaction.
    async fn commit_chain(&self, commits: &[Commit]) -> Result<(), Refused> {
        for (made, commit) in commits.iter().enumerate() {
            self.commit(commit).await.map_err(|error| Refused::new(made, error))?;
        }
        Ok(())
    }

    /// Enqueues the commands in order, in one transaction. In the place of each it returns `None`,
    /// or the command that has its key already, in which case it was left out.
    async fn enqueue(&self, commands: Vec<Envelope>) -> Result<Vec<Option<KeyHolder>>, Fault>;

    /// The command that has this key.
    async fn key_holder(&self, key: &str) -> Result<Option<KeyHolder>, Fault>;

    /// Takes one short step in building those of these projections that are new or behind, and says
    /// whether there is more to do. Workers call it.
    async fn build_projections(&self, _projections: &[Projection]) -> Result<bool, Fault> {
        Ok(false)
    }

    /// The tenants that have an aggregate, by name.
    async fn tenants(&self) -> Result<Vec<Tenant>, Fault> {
        Ok(Vec::new())
    }

    /// The ledger as if the store held nothing but the commands and events of one tenant, or those
    /// of none. It cannot pause. The default is to have no such ledger.
    fn ledger_of(&self, _tenant: Option<&str>) -> Option<Arc<dyn Ledger>> {
        None
    }

    /// The next events of the log, by position. No event may be committed later with a position
    /// below that of the last one here.
    async fn events_after(&self, _position: i64, _limit: u32) -> Result<Vec<RecordedEvent>, Fault> {
        Err(no_subscriptions())
    }

    /// How far the log of `source` has been read. It starts at 0.
    async fn bookmark(&self, _source: &str) -> Result<i64, Fault> {
        Err(no_subscriptions())
    }

    /// Moves a bookmark and [enqueues](Self::enqueue) the commands, in one transaction. Returns
    /// false, and does neither, if the bookmark is no longer at `from`.
    async fn move_bookmark(
        &self,
        _source: &str,
        _from: i64,
        _to: i64,
        _commands: Vec<Envelope>,
    ) -> Result<bool, Fault> {
        Err(no_subscriptions())
    }
}

fn no_subscriptions() -> Fault {
    Fault::new("this store supports no subscriptions")
}
