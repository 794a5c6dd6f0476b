//! What the caller of a unit of work can see: its tenant's aggregates, as far as the policies show them.

use ladework_model::{Aggregate, Id};

use super::UnitOfWork;
use crate::ports::{Change, Snapshot};
use crate::{Failure, Outcome, Scope, Subject};

impl UnitOfWork {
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
        self.restricted_by.is_some()
            && self.known.get_index(index).is_some_and(|(subject, slot)| {
                slot.saved.as_ref().is_some_and(|saved| !self.sees(subject, saved))
            })
    }

    /// Refuses to add an aggregate for another, or to hand one over.
    pub(super) fn require_in_sight(&self, changes: &[Change]) -> Outcome<()> {
        let is_lost = |change: &&Change| {
            change.after.as_ref().is_some_and(|after| !self.sees(&change.subject, after))
        };
        let lost = self.restricted_by.as_ref().and_then(|_| changes.iter().find(is_lost));
        let Some(Change { subject, .. }) = lost else { return Ok(()) };
        let (who, kind) = (self.caller.name().unwrap_or("this caller"), subject.kind());
        let detail = format!("{kind} {} would not belong to {who}", subject.key());
        Err(Failure::rejected("forbidden", detail))
    }

    fn sees(&self, subject: &Subject, snapshot: &Snapshot) -> bool {
        self.scope_of(subject.kind()).admits(&*snapshot.state)
    }

    fn scope_of(&self, kind: &str) -> Scope {
        let catalog = self.restricted_by.as_ref();
        catalog.map_or(Scope::All, |catalog| catalog.policies.scope(kind, &self.caller))
    }
}
