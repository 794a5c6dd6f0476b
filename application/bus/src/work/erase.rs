//! Forgets what is personal in an aggregate, and in all that is kept about it.

use std::collections::BTreeMap;
use std::sync::Arc;

use ladework_model::__private::{Eraser, Traces};
use ladework_model::{Aggregate, AnyEvent, Id, event};

use super::{Effects, UnitOfWork, missing};
use crate::catalog::Catalog;
use crate::dispatcher::Unsealed;
use crate::ports::{Erasure, token};
use crate::{Fault, Outcome, Scope, Subject};

/// What was personal in an aggregate has been [erased](UnitOfWork::erase). Whoever keeps a copy
/// should do the same.
#[event]
pub struct PersonalDataErased {
    /// The aggregate's name, such as `customer`.
    aggregate: String,
    /// Its key.
    key: String,
}

impl UnitOfWork {
    /// Clears every field that is marked `personal`, once the handler has returned: in the aggregate,
    /// in its events, and in the stored commands, replies and failures that concern it. All of that
    /// is one commit, which also records a [`PersonalDataErased`].
    ///
    /// The aggregate need not exist: one that was removed has left events behind.
    pub async fn erase<A: Aggregate>(&mut self, id: &Id<A>) -> Outcome<()> {
        let index = self.fetch(Subject::of(id)).await?;
        let is_restricted = !matches!(self.scope::<A>(), Scope::All);
        let slot = &mut self.known[index];
        if slot.lend::<A>()?.is_none() && is_restricted && !slot.removed {
            return Err(missing(id));
        }
        slot.erased = Some(A::__marks());
        Ok(())
    }

    /// Clears the drafts, and returns what is left for the store to do.
    pub(super) fn erase_drafts(&mut self, catalog: &Arc<Catalog>) -> Outcome<Option<Erasure>> {
        let (mut subjects, mut known, nothing) =
            (BTreeMap::new(), Traces::default(), Traces::default());
        for &index in &self.used {
            let Some((subject, slot)) = self.known.get_index_mut(index) else { continue };
            let Some(marks) = &slot.erased else { continue };
            let (token, found) = (token(subject), Traces::default());
            // In the aggregate only the marks decide: a text there may mean something to the business.
            let mut eraser =
                Eraser { token: &token, sealer: &Unsealed, marks: &[], known: &nothing, found };
            if let Some(Err(broken)) = slot.draft.as_mut().map(|draft| draft.erase(&mut eraser)) {
                return Err(Fault::new(format_args!(
                    "{subject} cannot be erased: {broken}. Make the field optional, or name what \
                     stands in for it with `#[personal(..)]`"
                ))
                .into());
            }
            known.absorb(eraser.found);
            subjects.insert(subject.clone(), marks.clone());
        }
        let erasure =
            |subjects| Erasure { command: self.id, subjects, known, catalog: catalog.clone() };
        Ok(Some(subjects).filter(|it| !it.is_empty()).map(erasure))
    }
}

impl Effects {
    pub(super) fn add_erasure(&mut self, erasure: Erasure) {
        self.events.extend(erasure.subjects().map(|subject| {
            let erased =
                PersonalDataErased::new(subject.kind().to_owned(), subject.key().to_owned());
            (subject.clone(), AnyEvent::new(erased))
        }));
        self.commit.erasures.push(erasure);
    }
}
