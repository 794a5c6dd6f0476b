//! What the caller of a unit of work can see: its tenant's aggregates, as far as the policies show them.

use ladework_model::{Aggregate, Id};

use super::UnitOfWork;
use crate::ports::{Change, Snapshot};
use crate::{Failure, Outcome, Scope, Subject, View};

impl UnitOfWork {
    /// What a query of the same caller sees, for lists and projections.
    ///
    /// That is what has been committed, and the commit does not check that it still holds. So use it
    /// to find aggregates, and [load](Self::load) those that the command decides on.
    pub fn view(&self) -> View {
        let (repository, catalog) =
            (self.repository.clone(), self.catalog.clone().unwrap_or_default());
        View { repository, catalog, now: self.now(), id: self.id, caller: self.caller.clone() }
    }

    /// What the policies show the caller of `A`. Loads apply it by themselves, so this is for a read
    /// that is written by hand.
    pub fn scope<A: Aggregate>(&self) -> Scope {
        self.scope_of(A::NAME)
    }

    pub(crate) fn subject_of<A: Aggregate>(&self, id: &Id<A>) -> Subject {
        Subject::of(id).within(self.caller.tenant())
    }

    /// Whether the aggregate in this slot exists, but not for the caller.
    pub(super) fn is_hidden(&self, index: usize) -> bool {
        self.is_restricted
            && self.known.get_index(index).is_some_and(|(subject, slot)| {
                slot.saved.as_ref().is_some_and(|saved| !self.sees(subject, saved))
            })
    }

    /// Refuses to add an aggregate for another, or to hand one over.
    pub(super) fn require_in_sight(&self, changes: &[Change]) -> Outcome<()> {
        let is_lost = |change: &&Change| {
            change.after.as_ref().is_some_and(|after| !self.sees(&change.subject, after))
        };
        let lost = changes.iter().filter(|_| self.is_restricted).find(is_lost);
        let Some(Change { subject, .. }) = lost else { return Ok(()) };
        let (who, kind) = (self.caller.name().unwrap_or("this caller"), subject.kind());
        let detail = format!("{kind} {} would not belong to {who}", subject.key());
        Err(Failure::rejected("forbidden", detail))
    }

    fn sees(&self, subject: &Subject, snapshot: &Snapshot) -> bool {
        self.scope_of(subject.kind()).admits(&*snapshot.state)
    }

    fn scope_of(&self, kind: &str) -> Scope {
        let catalog = self.catalog.as_ref().filter(|_| self.is_restricted);
        catalog.map_or(Scope::All, |catalog| catalog.policies.scope(kind, &self.caller))
    }
}
