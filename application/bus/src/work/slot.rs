//! One aggregate in a unit of work: as it was loaded, and as the handler has it.

use std::any::Any;
use std::sync::Arc;

use ladework_model::__private::{Eraser, Marks, Unsavable, check_save};
use ladework_model::{Aggregate, AnyEvent, Events, Violations};

use crate::erased::{typed, wrong_type};
use crate::ports::{Change, Commit, Snapshot};
use crate::{Failure, Fault, Outcome, Subject};

#[expect(clippy::struct_excessive_bools, reason = "they are independent of each other")]
pub(super) struct Slot {
    /// `None` for an aggregate that does not exist.
    pub(super) saved: Option<Snapshot>,
    pub(super) draft: Option<Box<dyn Draft>>,
    /// Whether the current command has asked for it.
    pub(super) used: bool,
    /// Whether its absence is assumed rather than read.
    pub(super) blind: bool,
    /// Whether the current command has removed it. The draft then only holds its last events.
    pub(super) removed: bool,
    /// Whether a policy keeps it from the caller of the current command.
    pub(super) hidden: bool,
    /// If the current command has erased it, the fields that it marks as personal.
    pub(super) erased: Option<Marks>,
}

/// An aggregate in a handler's hands.
pub(super) trait Draft: Any + Send + Sync {
    fn drain_events(&mut self) -> Events;
    fn equals(&self, saved: &dyn Any) -> bool;
    fn erase(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations>;
    /// The last look before it is saved over the state that was loaded.
    fn seal(&mut self, saved: Option<&Snapshot>) -> Outcome<()>;
}

impl<A: Aggregate> Draft for A {
    fn drain_events(&mut self) -> Events {
        self.take_events()
    }

    fn equals(&self, saved: &dyn Any) -> bool {
        saved.downcast_ref() == Some(self)
    }

    fn erase(&mut self, eraser: &mut Eraser<'_>) -> Result<(), Violations> {
        self.__erase(eraser)
    }

    fn seal(&mut self, saved: Option<&Snapshot>) -> Outcome<()> {
        let before = saved.map(|saved| typed::<A>(&*saved.state)).transpose()?;
        check_save(before, self).map_err(|unsavable| match unsavable {
            Unsavable::Id(violations) => Failure::from(violations),
            Unsavable::Move(why) => {
                Fault::new(format_args!("{} {}: {why}", A::NAME, self.id())).into()
            }
        })?;
        // The pointers lead into the aggregate, not into the caller's input, so they go in the text.
        self.enforce_rules().map_err(|broken| {
            let detail = format!("{} {} would break a rule: {broken}", A::NAME, self.id());
            Failure::rejected("broken_rule", detail)
        })
    }
}

impl Slot {
    pub(super) fn read(saved: Option<Snapshot>) -> Self {
        Self {
            saved,
            draft: None,
            used: false,
            blind: false,
            removed: false,
            hidden: false,
            erased: None,
        }
    }

    /// Whether it tells if the aggregate exists, as far as the current command is concerned.
    pub(super) fn is_known(&self) -> bool {
        !self.blind || self.saved.is_some() || self.used
    }

    /// The aggregate as the current command has left it so far, whoever may see it.
    pub(super) fn current(&self) -> Option<&dyn Any> {
        let draft = self.draft.as_deref().map(|draft| draft as &dyn Any);
        draft.or(self.saved.as_ref().map(|it| &*it.state as &dyn Any)).filter(|_| !self.removed)
    }

    /// The aggregate to change, if there is one.
    pub(super) fn lend<A: Aggregate>(&mut self) -> Outcome<Option<&mut A>> {
        if self.removed || self.hidden {
            return Ok(None);
        }
        if let (None, Some(saved)) = (&self.draft, &self.saved) {
            self.draft = Some(Box::new(typed::<A>(&*saved.state)?.clone()));
        }
        let Some(draft) = self.draft.as_deref_mut() else { return Ok(None) };
        (draft as &mut dyn Any).downcast_mut().map(Some).ok_or_else(wrong_type::<A>)
    }

    /// The aggregate to read, if there is one.
    pub(super) fn share<A: Aggregate>(&self) -> Outcome<Option<Arc<A>>> {
        Ok(match (&self.draft, &self.saved) {
            _ if self.removed || self.hidden => None,
            (Some(draft), _) => Some(Arc::new(typed::<A>(&**draft)?.clone())),
            (None, Some(it)) => Some(it.state.clone().downcast().map_err(|_| wrong_type::<A>())?),
            (None, None) => None,
        })
    }

    /// One that this same command added leaves nothing behind.
    pub(super) fn remove(&mut self) {
        self.removed = self.saved.is_some();
        self.draft.take_if(|_| !self.removed);
    }

    /// Takes the draft, and returns it as the next version unless it is as it was loaded.
    pub(super) fn finish(
        &mut self,
        subject: &Subject,
        events: &mut Vec<(Subject, AnyEvent)>,
    ) -> Outcome<Option<Snapshot>> {
        let Some(mut draft) = self.draft.take() else { return Ok(None) };
        let recorded = draft.drain_events();
        // An event raises the version even if no field changed: that orders the events.
        let is_quiet = recorded.is_empty() && self.erased.is_none();
        if is_quiet && self.saved.as_ref().is_some_and(|it| draft.equals(&*it.state)) {
            return Ok(None);
        }
        events.extend(recorded.into_iter().map(|event| (subject.clone(), event)));
        if self.removed {
            return Ok(None);
        }
        draft.seal(self.saved.as_ref())?;
        let state: Box<dyn Any + Send + Sync> = draft;
        Ok(Some(Snapshot::new(state.into(), self.saved.as_ref().map_or(1, |it| it.version + 1))))
    }

    /// Notes in `commit` what was seen of the aggregate, and what is to become of it.
    pub(super) fn enter(
        &self,
        subject: &Subject,
        after: Option<Snapshot>,
        removed: bool,
        commit: &mut Commit,
    ) {
        let (subject, before, blind) = (subject.clone(), self.saved.clone(), self.blind);
        if before.is_some() || after.is_some() {
            commit.changes.push(Change { subject, before, after, blind, removed });
        } else if !blind {
            commit.absent.push(subject);
        }
    }
}
