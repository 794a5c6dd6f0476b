//! The unit of work: what a handler loaded, and what it changed.

use std::any::Any;
use std::sync::Arc;

use chrono::{DateTime, Utc};
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use ladework_model::{Aggregate, AnyEvent, Events, Id};

use crate::erased::{typed, wrong_type};
use crate::ports::{Change, Repository, Snapshot};
use crate::{Command, FollowUps, Outcome, Problem, Subject};

/// Holds the aggregates that a handler works on. No transaction is open while it does.
///
/// If the handler returns `Ok`, every changed aggregate is saved, with its events and the follow-up
/// commands, in one commit that also checks that nothing the handler loaded has changed since.
/// Otherwise nothing is saved.
pub struct UnitOfWork {
    repository: Arc<dyn Repository>,
    /// Outlives one command, so that the next one of the subject starts where this one ended.
    known: IndexMap<Subject, Slot, RandomState>,
    /// Indexes into `known` of what the current command used, in order of first use.
    used: Vec<usize>,
    follow_ups: FollowUps,
}

struct Slot {
    /// `None` for an aggregate that does not exist.
    saved: Option<Snapshot>,
    draft: Option<Box<dyn Draft>>,
    used: bool,
    /// Whether its absence is assumed rather than read.
    blind: bool,
}

impl Slot {
    fn read(saved: Option<Snapshot>) -> Self {
        Self { saved, draft: None, used: false, blind: false }
    }
}

/// An aggregate in a handler's hands.
trait Draft: Any + Send + Sync {
    fn drain_events(&mut self) -> Events;
    fn equals(&self, saved: &dyn Any) -> bool;
}

impl<A: Aggregate> Draft for A {
    fn drain_events(&mut self) -> Events {
        self.take_events()
    }

    fn equals(&self, saved: &dyn Any) -> bool {
        saved.downcast_ref() == Some(self)
    }
}

impl UnitOfWork {
    /// An empty unit of work, for workers and tests. A handler is given one.
    pub fn new(repository: Arc<dyn Repository>) -> Self {
        let follow_ups = FollowUps::new(DateTime::UNIX_EPOCH);
        Self { repository, known: IndexMap::default(), used: Vec::new(), follow_ups }
    }

    /// Supplies an aggregate that was read with a batch, or `None` if it does not exist.
    #[doc(hidden)]
    pub fn preload(&mut self, subject: Subject, saved: Option<Snapshot>) {
        self.known.insert(subject, Slot::read(saved));
    }

    /// The time at which this run of the handler began.
    pub fn now(&self) -> DateTime<Utc> {
        self.follow_ups.now()
    }

    /// The aggregate, to change. Rejects with `not_found` if there is none.
    pub async fn load<A: Aggregate>(&mut self, id: &Id<A>) -> Outcome<&mut A> {
        self.find(id).await?.ok_or_else(|| Problem::not_found(&Subject::of(id)).into())
    }

    /// The aggregate, to change, if there is one.
    pub async fn find<A: Aggregate>(&mut self, id: &Id<A>) -> Outcome<Option<&mut A>> {
        let slot = self.fetch(Subject::of(id)).await?;
        if let (None, Some(saved)) = (&slot.draft, &slot.saved) {
            slot.draft = Some(Box::new(typed::<A>(&*saved.state)?.clone()));
        }
        let Some(draft) = slot.draft.as_deref_mut() else { return Ok(None) };
        (draft as &mut dyn Any).downcast_mut().map(Some).ok_or_else(wrong_type::<A>)
    }

    /// The aggregate, only to read, so that another can be loaded beside it. Rejects with
    /// `not_found` if there is none.
    pub async fn read<A: Aggregate>(&mut self, id: &Id<A>) -> Outcome<Arc<A>> {
        let slot = self.fetch(Subject::of(id)).await?;
        match (&slot.draft, &slot.saved) {
            (Some(draft), _) => Ok(Arc::new(typed::<A>(&**draft)?.clone())),
            (None, Some(saved)) => saved.state.clone().downcast().map_err(|_| wrong_type::<A>()),
            (None, None) => Err(Problem::not_found(&Subject::of(id)).into()),
        }
    }

    /// Adds a new aggregate. If its id is taken the command is rejected with `already_exists`,
    /// here or at the commit.
    pub fn add<A: Aggregate>(&mut self, aggregate: A) -> Outcome<()> {
        let subject = Subject::of(aggregate.id());
        let index = self.known.get_index_of(&subject).unwrap_or_else(|| {
            let slot = Slot { saved: None, draft: None, used: false, blind: true };
            self.known.insert_full(subject.clone(), slot).0
        });
        let slot = self.mark_used(index);
        if slot.saved.is_some() || slot.draft.is_some() {
            return Err(Problem::already_exists(&subject).into());
        }
        slot.draft = Some(Box::new(aggregate));
        Ok(())
    }

    /// Enqueues a command in the same commit.
    pub fn enqueue(&mut self, command: impl Command) {
        self.follow_ups.enqueue(command);
    }

    /// Enqueues a command in the same commit, to run at a later time.
    pub fn enqueue_at(&mut self, command: impl Command, time: DateTime<Utc>) {
        self.follow_ups.enqueue_at(command, time);
    }

    async fn fetch(&mut self, subject: Subject) -> Outcome<&mut Slot> {
        let index = match self.known.get_full(&subject) {
            Some((index, _, slot)) if !slot.blind || slot.saved.is_some() || slot.used => index,
            _ => {
                let mut found = self.repository.load(subject.kind(), &[subject.key()]).await?;
                self.known.insert_full(subject, Slot::read(found.pop().transpose()?.flatten())).0
            }
        };
        Ok(self.mark_used(index))
    }

    fn mark_used(&mut self, index: usize) -> &mut Slot {
        let slot = &mut self.known[index];
        if !std::mem::replace(&mut slot.used, true) {
            self.used.push(index);
        }
        slot
    }

    /// Forgets the drafts of the last command, whatever became of it.
    pub(crate) fn begin(&mut self, now: DateTime<Utc>) {
        for index in self.used.drain(..) {
            let slot = &mut self.known[index];
            (slot.draft, slot.used) = (None, false);
        }
        self.follow_ups = FollowUps::new(now);
    }

    /// Collects what the command did. It is visible to later commands only after [`Self::keep`].
    pub(crate) fn effects(&mut self) -> Effects {
        let now = self.now();
        let follow_ups = std::mem::replace(&mut self.follow_ups, FollowUps::new(now));
        let mut effects = Effects { changes: Vec::new(), events: Vec::new(), follow_ups };
        for &index in &self.used {
            let Some((subject, slot)) = self.known.get_index_mut(index) else { continue };
            let before = slot.saved.clone();
            let after = slot.draft.take().and_then(|mut draft| {
                let recorded = effects.events.len();
                let events = draft.drain_events().into_iter();
                effects.events.extend(events.map(|event| (subject.clone(), event)));
                // An event raises the version even if no field changed: that orders the events.
                let unchanged = effects.events.len() == recorded
                    && before.as_ref().is_some_and(|saved| draft.equals(&*saved.state));
                let version = before.as_ref().map_or(1, |saved| saved.version + 1);
                let state: Box<dyn Any + Send + Sync> = draft;
                (!unchanged).then(|| Snapshot::new(state.into(), version))
            });
            if before.is_some() || after.is_some() {
                let (subject, blind) = (subject.clone(), slot.blind);
                effects.changes.push(Change { subject, before, after, blind });
            }
        }
        effects
    }

    /// Lets later commands build on these changes before they are committed.
    pub(crate) fn keep(&mut self, changes: &[Change]) {
        for change in changes {
            if let (Some(slot), Some(after)) = (self.known.get_mut(&change.subject), &change.after)
            {
                slot.saved = Some(after.clone());
            }
        }
    }
}

/// What one successful command did.
pub(crate) struct Effects {
    pub(crate) changes: Vec<Change>,
    pub(crate) events: Vec<(Subject, AnyEvent)>,
    pub(crate) follow_ups: FollowUps,
}

impl std::fmt::Debug for UnitOfWork {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.known.keys()).finish()
    }
}
