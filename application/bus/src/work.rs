//! The unit of work: what a handler loaded, and what it changed.

mod erase;
mod lookup;
mod sight;
mod slot;

use std::sync::Arc;

use chrono::{DateTime, Utc};
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use ladework_model::{Aggregate, AnyEvent, Id};
use uuid::Uuid;

pub use self::erase::PersonalDataErased;
use self::slot::Slot;
use crate::catalog::Catalog;
use crate::ports::{Change, Commit, Envelope, Lookup, Repository, Snapshot};
use crate::{Call, Caller, Command, Failure, Fault, FollowUps, Outcome, Problem, Subject};

/// Holds the aggregates that a handler works on. No transaction is open while it does.
///
/// If the handler returns `Ok`, every changed aggregate is saved, with its events and the follow-up
/// commands, in one commit. That also checks that nothing the handler loaded has changed since, and
/// that what it found absent still is. Otherwise nothing is saved.
pub struct UnitOfWork {
    repository: Arc<dyn Repository>,
    /// Outlives one command, so that the next one of a chain starts where this one ended.
    known: IndexMap<Subject, Slot, RandomState>,
    /// Indexes into `known` of what the current command used, in order of first use.
    used: Vec<usize>,
    /// The lookups of the current command that found nothing.
    missed: Vec<Lookup>,
    follow_ups: FollowUps,
    id: Uuid,
    caller: Caller,
    /// The registry, from the first command on.
    catalog: Option<Arc<Catalog>>,
    /// Whether a policy restricts the caller.
    is_restricted: bool,
}

impl UnitOfWork {
    /// An empty unit of work, for workers and tests. A handler is given one.
    pub fn new(repository: Arc<dyn Repository>) -> Self {
        Self {
            repository,
            known: IndexMap::default(),
            used: Vec::new(),
            missed: Vec::new(),
            follow_ups: FollowUps::new(DateTime::UNIX_EPOCH),
            id: Uuid::nil(),
            caller: Caller::default(),
            catalog: None,
            is_restricted: false,
        }
    }

    /// The id of the command. It is the same on every run of its handler.
    pub fn id(&self) -> Uuid {
        self.id
    }

    /// Who sent the command.
    pub fn caller(&self) -> &Caller {
        &self.caller
    }

    /// The time at which this run of the handler began.
    pub fn now(&self) -> DateTime<Utc> {
        self.follow_ups.now()
    }

    /// The aggregate, to change. Rejects with `not_found` if there is none.
    ///
    /// It borrows the unit of work. To hold several at once, use [`load_both`](Self::load_both) or
    /// [`load_all`](Self::load_all).
    pub async fn load<A: Aggregate>(&mut self, id: &Id<A>) -> Outcome<&mut A> {
        self.find(id).await?.ok_or_else(|| missing(id))
    }

    /// The aggregate, to change, if there is one.
    pub async fn find<A: Aggregate>(&mut self, id: &Id<A>) -> Outcome<Option<&mut A>> {
        let index = self.fetch(Subject::of(id)).await?;
        self.known[index].lend()
    }

    /// Two aggregates, to change together, as a transfer does. Rejects with `not_found` if one is
    /// missing, and with `same_aggregate` if both ids name the same.
    pub async fn load_both<A: Aggregate, B: Aggregate>(
        &mut self,
        one: &Id<A>,
        other: &Id<B>,
    ) -> Outcome<(&mut A, &mut B)> {
        let indexes = [self.fetch(Subject::of(one)).await?, self.fetch(Subject::of(other)).await?];
        let both = self.known.get_disjoint_indices_mut(indexes);
        let [(_, first), (_, second)] = both.map_err(|_| named_twice(one))?;
        let first = first.lend()?.ok_or_else(|| missing(one))?;
        Ok((first, second.lend()?.ok_or_else(|| missing(other))?))
    }

    /// The aggregates in the order of `ids`, to change together, with one read per table however
    /// many there are. Rejects as [`load_both`](Self::load_both) does.
    pub async fn load_all<A: Aggregate>(&mut self, ids: &[Id<A>]) -> Outcome<Vec<&mut A>> {
        let found = self.find_all(ids).await?.into_iter().zip(ids);
        found.map(|(found, id)| found.ok_or_else(|| missing(id))).collect()
    }

    /// As [`load_all`](Self::load_all), with `None` in the place of a missing aggregate.
    pub async fn find_all<A: Aggregate>(&mut self, ids: &[Id<A>]) -> Outcome<Vec<Option<&mut A>>> {
        let subjects: Vec<_> = ids.iter().map(|id| self.subject_of(id)).collect();
        self.read_unknown(&subjects).await?;
        let mut wanted = Vec::with_capacity(ids.len());
        for (place, subject) in subjects.into_iter().enumerate() {
            wanted.push((self.fetch(subject).await?, place));
        }
        // One walk over the slots lends each at most once.
        wanted.sort_unstable();
        let mut found: Vec<_> = ids.iter().map(|_| None).collect();
        let (mut slots, mut passed) = (self.known.as_mut_slice(), 0);
        for (index, place) in wanted {
            let ahead = index.checked_sub(passed).and_then(|gap| slots.get_range_mut(gap..));
            let next = ahead.and_then(|ahead| ahead.split_first_mut());
            let ((_, slot), rest) = next.ok_or_else(|| named_twice(&ids[place]))?;
            (found[place], slots, passed) = (slot.lend()?, rest, index + 1);
        }
        Ok(found)
    }

    /// The aggregate, only to read, so that another can be loaded beside it. Rejects with
    /// `not_found` if there is none.
    pub async fn read<A: Aggregate>(&mut self, id: &Id<A>) -> Outcome<Arc<A>> {
        let index = self.fetch(Subject::of(id)).await?;
        self.known[index].share()?.ok_or_else(|| missing(id))
    }

    /// Adds a new aggregate. If its id is taken the command is rejected with `already_exists`,
    /// here or at the commit. Which of the two is not fixed, so pass the error on. To do something else
    /// instead, [`find`](Self::find) first.
    pub fn add<A: Aggregate>(&mut self, aggregate: A) -> Outcome<()> {
        let subject = self.subject_of(aggregate.id());
        let index = self.known.get_index_of(&subject).unwrap_or_else(|| {
            self.known.insert_full(subject.clone(), Slot { blind: true, ..Slot::read(None) }).0
        });
        self.mark_used(index);
        let slot = &mut self.known[index];
        if slot.saved.is_some() || slot.draft.is_some() {
            return Err(Problem::already_exists(&subject).into());
        }
        slot.draft = Some(Box::new(aggregate));
        Ok(())
    }

    /// Deletes the aggregate with its children. Rejects with `not_found` if there is none, and at the
    /// commit with `still_referenced` if a foreign key or a list of references leads to it.
    ///
    /// Events that it has recorded are still published. From the next command on its key is free, and
    /// an aggregate that takes it starts with no history.
    pub async fn remove<A: Aggregate>(&mut self, id: &Id<A>) -> Outcome<()> {
        let index = self.fetch(Subject::of(id)).await?;
        let slot = &mut self.known[index];
        slot.lend::<A>()?.ok_or_else(|| missing(id))?;
        slot.remove();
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

    /// Sets or moves a timer in the same commit. See [`FollowUps::set_timer`].
    pub fn set_timer(
        &mut self,
        key: impl Into<String>,
        command: impl Command,
        time: DateTime<Utc>,
    ) {
        self.follow_ups.set_timer(key, command, time);
    }

    /// Cancels a timer in the same commit. See [`FollowUps::cancel_timer`].
    pub fn cancel_timer(&mut self, key: impl Into<String>) {
        self.follow_ups.cancel_timer(key);
    }

    /// Asks for a call in the same commit. See [`FollowUps::call`].
    pub fn call(&mut self, call: impl Call) {
        self.follow_ups.call(call);
    }

    /// As [`call`](Self::call), under a key of your own. See [`FollowUps::call_with_key`].
    pub fn call_with_key(&mut self, call: impl Call, key: impl Into<String>) {
        self.follow_ups.call_with_key(call, key);
    }

    /// The index of the subject's slot, which the commit will check.
    async fn fetch(&mut self, subject: Subject) -> Outcome<usize> {
        let subject = subject.within(self.caller.tenant());
        let index = match self.known.get_full(&subject) {
            Some((index, _, slot)) if slot.is_known() => index,
            _ => {
                let mut found = self.repository.load_subjects(subject.kind(), &[&subject]).await?;
                self.known.insert_full(subject, Slot::read(found.pop().transpose()?.flatten())).0
            }
        };
        self.mark_used(index);
        Ok(index)
    }

    /// Reads those of these subjects of one kind that are not at hand.
    async fn read_unknown(&mut self, subjects: &[Subject]) -> Result<(), Fault> {
        let is_unknown = |subject: &&Subject| !self.known.get(*subject).is_some_and(Slot::is_known);
        let unknown: Vec<_> = subjects.iter().filter(is_unknown).collect();
        let Some(first) = unknown.first() else { return Ok(()) };
        let loaded = self.repository.load_subjects(first.kind(), &unknown).await?;
        for (subject, loaded) in unknown.into_iter().zip(loaded) {
            self.preload(subject.clone(), loaded?);
        }
        Ok(())
    }

    fn mark_used(&mut self, index: usize) {
        if !std::mem::replace(&mut self.known[index].used, true) {
            self.used.push(index);
            self.known[index].hidden = self.is_hidden(index);
        }
    }
}

/// The executor's side.
impl UnitOfWork {
    /// Supplies an aggregate that was read with others, or `None` if it does not exist.
    pub(crate) fn preload(&mut self, subject: Subject, saved: Option<Snapshot>) {
        self.known.insert(subject, Slot::read(saved));
    }

    /// Forgets the drafts of the last command, whatever became of it.
    pub(crate) fn begin(&mut self, command: &Envelope, catalog: &Arc<Catalog>, now: DateTime<Utc>) {
        for index in self.used.drain(..) {
            let slot = &mut self.known[index];
            (slot.draft, slot.erased, slot.used, slot.removed) = (None, None, false, false);
        }
        self.missed.clear();
        (self.id, self.caller) = (command.id, command.caller.clone());
        self.is_restricted = catalog.policies.restrict(&self.caller);
        self.catalog.get_or_insert_with(|| catalog.clone());
        self.follow_ups = FollowUps::new(now);
    }

    /// Collects what the command did. It is visible to later commands only after [`Self::keep`].
    pub(crate) fn effects(&mut self, catalog: &Arc<Catalog>) -> Outcome<Effects> {
        let erasure = self.erase_drafts(catalog)?;
        let fresh = FollowUps::new(self.now());
        let follow_ups = std::mem::replace(&mut self.follow_ups, fresh);
        let mut effects = Effects { commit: self.misses(), events: Vec::new(), follow_ups };
        for &index in &self.used {
            let Some((subject, slot)) = self.known.get_index_mut(index) else { continue };
            let after = slot.finish(subject, &mut effects.events)?;
            slot.enter(subject, after, slot.removed, &mut effects.commit);
        }
        if let Some(erasure) = erasure {
            effects.add_erasure(erasure);
        }
        self.require_in_sight(&effects.commit.changes)?;
        Ok(effects)
    }

    /// What the command saw, and none of what it did.
    pub(crate) fn reads(&self) -> Commit {
        let mut commit = self.misses();
        for (subject, slot) in self.used.iter().filter_map(|index| self.known.get_index(*index)) {
            slot.enter(subject, None, false, &mut commit);
        }
        commit
    }

    fn misses(&self) -> Commit {
        Commit { missed: self.missed.clone(), ..Commit::default() }
    }

    /// Lets later commands build on these changes before they are committed.
    pub(crate) fn keep(&mut self, changes: &[Change]) {
        for change in changes.iter().filter(|change| change.writes()) {
            if let Some(slot) = self.known.get_mut(&change.subject) {
                slot.saved.clone_from(&change.after);
                slot.blind &= !change.removed;
            }
        }
    }
}

/// What one successful command did. Its events and follow-ups are not in stored form yet.
pub(crate) struct Effects {
    pub(crate) commit: Commit,
    pub(crate) events: Vec<(Subject, AnyEvent)>,
    pub(crate) follow_ups: FollowUps,
}

fn missing<A: Aggregate>(id: &Id<A>) -> Failure {
    Problem::not_found(&Subject::of(id)).into()
}

fn named_twice<A: Aggregate>(id: &Id<A>) -> Failure {
    let detail = format!("{} {id} is named twice, where different ones are needed", A::NAME);
    Failure::rejected("same_aggregate", detail)
}

impl std::fmt::Debug for UnitOfWork {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.known.keys()).finish()
    }
}
