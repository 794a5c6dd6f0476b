//! What a query can see.

mod lists;
mod projections;

use std::sync::Arc;

use chrono::{DateTime, Utc};
use ladework_model::{Aggregate, Id};
use uuid::Uuid;

use crate::catalog::Catalog;
use crate::ports::{Repository, Snapshot};
use crate::{Caller, Json, Outcome, Problem, Scope, Subject};

/// Read access to aggregates, their history and their projections. It has no method that writes.
///
/// It holds only what is of the caller's tenant, and of that what the policies show the caller.
pub struct View {
    pub(crate) repository: Arc<dyn Repository>,
    pub(crate) catalog: Arc<Catalog>,
    pub(crate) now: DateTime<Utc>,
    pub(crate) id: Uuid,
    pub(crate) caller: Caller,
}

impl View {
    /// An id for this asking of the query, for logs. Queries are not recorded.
    pub fn id(&self) -> Uuid {
        self.id
    }

    /// Who asked.
    pub fn caller(&self) -> &Caller {
        &self.caller
    }

    /// The time at which the query was asked.
    pub fn now(&self) -> DateTime<Utc> {
        self.now
    }

    /// The aggregate. Rejects with `not_found` if there is none.
    pub async fn load<A: Aggregate>(&self, id: &Id<A>) -> Outcome<A> {
        self.find(id).await?.ok_or_else(|| Problem::not_found(&Subject::of(id)).into())
    }

    /// The aggregate, if there is one.
    pub async fn find<A: Aggregate>(&self, id: &Id<A>) -> Outcome<Option<A>> {
        Ok(self.find_all(std::slice::from_ref(id)).await?.pop().flatten())
    }

    /// The aggregates in the order of `ids`, with one read per table however many there are.
    /// Rejects with `not_found` if one is missing.
    pub async fn load_all<A: Aggregate>(&self, ids: &[Id<A>]) -> Outcome<Vec<A>> {
        let found = self.find_all(ids).await?.into_iter().zip(ids);
        found
            .map(|(found, id)| found.ok_or_else(|| Problem::not_found(&Subject::of(id)).into()))
            .collect()
    }

    /// As [`load_all`](Self::load_all), with `None` in the place of a missing aggregate.
    pub async fn find_all<A: Aggregate>(&self, ids: &[Id<A>]) -> Outcome<Vec<Option<A>>> {
        let subjects: Vec<_> = ids.iter().map(|id| self.subject_of(id)).collect();
        let (subjects, scope) = (subjects.iter().collect::<Vec<_>>(), self.scope::<A>());
        let loaded = self.repository.load_subjects(A::NAME, &subjects).await?.into_iter();
        let shown = |it: &Snapshot| scope.admits(&*it.state);
        loaded.map(|loaded| loaded?.filter(shown).map(lists::unpack).transpose()).collect()
    }

    /// The aggregate's events, oldest first. Each is a JSON object with `name`, `recorded_at` and
    /// the event's own fields. It is empty for an aggregate that does not exist.
    pub async fn history<A: Aggregate>(&self, id: &Id<A>) -> Outcome<Vec<Json>> {
        let events = self.repository.history(&self.subject_of(id)).await?;
        // Afterwards, so that the events are not those of a later owner.
        if !matches!(self.scope::<A>(), Scope::All) && self.find(id).await?.is_none() {
            return Ok(Vec::new());
        }
        let sealer = self.repository.sealer();
        Ok(events.iter().map(|event| self.catalog.events.history_entry(event, sealer)).collect())
    }

    /// What the policies show the caller of `A`. Loads and histories apply it by themselves, so this
    /// is for a read that is written by hand.
    pub fn scope<A: Aggregate>(&self) -> Scope {
        self.catalog.policies.scope(A::NAME, &self.caller)
    }

    pub(crate) fn subject_of<A: Aggregate>(&self, id: &Id<A>) -> Subject {
        Subject::of(id).within(self.caller.tenant())
    }
}

impl std::fmt::Debug for View {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("View").field("now", &self.now).finish_non_exhaustive()
    }
}
