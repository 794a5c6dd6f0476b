//! A scenario's aggregates, events, queue and calls.

use std::sync::{Mutex, MutexGuard, PoisonError};

use async_trait::async_trait;
use chrono::{DateTime, Utc};
use foldhash::HashMap;
use ladework_model::Sealer;

use crate::dispatcher::Unsealed;
use crate::executor::Journal;
use crate::ports::{
    Capability, Commit, CommitError, Envelope, Erasure, KeptCommand, Loaded, RecordedEvent,
    Refused, Repository, Snapshot,
};
use crate::ports::{Entry, Lookup, Projection, Selection, Span};
use crate::{Fault, Problem, Subject};

#[derive(Default)]
pub(super) struct Memory(Mutex<Kept>);

#[derive(Default)]
pub(super) struct Kept {
    pub(super) aggregates: HashMap<Subject, Snapshot>,
    events: Vec<RecordedEvent>,
    pub(super) queue: Vec<Envelope>,
    pub(super) calls: Vec<Envelope>,
}

impl Kept {
    fn clear(&mut self, mut erasure: Erasure) {
        let waiting = self.queue.iter().chain(&self.calls).cloned();
        let mut commands: Vec<_> = waiting.map(KeptCommand::new).collect();
        erasure.clear(&mut self.events, &mut commands, &Unsealed);
        for (waiting, cleared) in self.queue.iter_mut().chain(&mut self.calls).zip(commands) {
            *waiting = cleared.envelope;
        }
    }
}

impl Memory {
    /// Takes the command that falls due first, unless that is after `until`.
    pub(super) fn next_due(&self, now: DateTime<Utc>, until: DateTime<Utc>) -> Option<Envelope> {
        let queue = &mut self.kept().queue;
        let due = queue.iter().map(|command| command.run_at.map_or(now, |time| time.max(now)));
        let (_, first) = due.zip(0..).min().filter(|(due, _)| *due <= until)?;
        Some(queue.remove(first))
    }

    pub(super) fn kept(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A scenario runs one command at a time, so nothing that a command read can have changed.
#[async_trait]
impl Journal for Memory {
    async fn write(&self, commits: &[Commit]) -> Result<(), Refused> {
        let mut kept = self.kept();
        for (made, commit) in commits.iter().enumerate() {
            let mut added = commit.changes.iter().filter(|change| change.before.is_none());
            if let Some(taken) = added.find(|it| kept.aggregates.contains_key(&it.subject)) {
                let taken = CommitError::Taken(Problem::already_exists(&taken.subject));
                return Err(Refused::new(made, taken));
            }
            let saved = commit.changes.iter().cloned();
            kept.aggregates.extend(saved.filter_map(|it| Some((it.subject, it.after?))));
            commit.erasures.iter().for_each(|erasure| kept.clear(erasure.clone()));
            kept.events.extend_from_slice(&commit.events);
            for removed in commit.changes.iter().filter(|change| change.removed) {
                kept.aggregates.remove(&removed.subject);
                kept.events.retain(|event| event.subject != removed.subject);
            }
            kept.queue.retain(|it| {
                !it.key.as_ref().is_some_and(|key| commit.cancelled_timers.contains(key))
            });
            kept.queue.extend_from_slice(&commit.follow_ups);
            kept.calls.extend_from_slice(&commit.calls);
        }
        Ok(())
    }

    /// Its commands have no keys.
    async fn has_key(&self, _: &str) -> Result<bool, Fault> {
        Ok(false)
    }

    fn can(&self, _: Capability) -> bool {
        true
    }
}

#[async_trait]
impl Repository for Memory {
    async fn load(&self, aggregate: &str, keys: &[&str]) -> Result<Vec<Loaded>, Fault> {
        let kept = self.kept();
        let find = |key| Ok(kept.aggregates.get(&Subject::new(aggregate, key)).cloned());
        Ok(keys.iter().map(find).collect())
    }

    async fn load_subjects(&self, _: &str, subjects: &[&Subject]) -> Result<Vec<Loaded>, Fault> {
        crate::clock::linger().await;
        let kept = self.kept();
        Ok(subjects.iter().map(|subject| Ok(kept.aggregates.get(*subject).cloned())).collect())
    }

    /// It knows no mapping, so it notices a field that is not unique only once two share a value.
    async fn find_by(&self, lookup: &Lookup) -> Result<Option<(Subject, Snapshot)>, Fault> {
        let kept = self.kept();
        let mut found =
            kept.aggregates.iter().filter(|(it, found)| lookup.finds(it, &*found.state));
        match (found.next(), found.next()) {
            (first, None) => Ok(first.map(|(subject, found)| (subject.clone(), found.clone()))),
            _ => Err(Fault::new(format_args!("the lookup of {lookup:?} found more than one"))),
        }
    }

    async fn select(&self, selection: &Selection) -> Result<Vec<Snapshot>, Fault> {
        selection.among(&self.kept().aggregates)
    }

    async fn projected(&self, projection: &Projection, span: &Span) -> Result<Vec<Entry>, Fault> {
        projection.among(&self.kept().aggregates, span)
    }

    async fn history(&self, subject: &Subject) -> Result<Vec<RecordedEvent>, Fault> {
        Ok(self.kept().events.iter().filter(|event| event.subject == *subject).cloned().collect())
    }

    fn sealer(&self) -> &dyn Sealer {
        &Unsealed
    }
}
