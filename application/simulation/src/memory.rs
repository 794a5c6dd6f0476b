//! A story's database: a scenario's aggregates, with the checks and the queue that a worker needs.

mod audit;
mod books;
mod link;
mod projections;
mod site;

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, Weak};

use futures_util::FutureExt;
use ladework_bus::Subject;
use ladework_bus::ports::{Change, Commit, CommitError, Refused};
use ladework_bus::testing::stage::Aggregates;

pub(crate) use self::audit::{Notes, Saved, anatomy_of};
use self::books::Books;
use self::projections::Projected;
pub(crate) use self::site::InMemory;
use crate::check::Rules;
use crate::lock;

pub(crate) struct Memory {
    pub(crate) aggregates: Aggregates,
    /// Weak, since a context may keep a view of this.
    pub(crate) context: OnceLock<Weak<dyn Any + Send + Sync>>,
    rules: Arc<Rules>,
    books: Mutex<Books>,
    notes: Mutex<Notes>,
    pub(crate) projected: Mutex<Projected>,
}

impl Memory {
    pub(crate) fn new(aggregates: Aggregates, rules: Arc<Rules>) -> Arc<Self> {
        let (context, books, notes, projected) = Default::default();
        Arc::new(Self { aggregates, context, rules, books, notes, projected })
    }

    pub(crate) fn books(&self) -> MutexGuard<'_, Books> {
        lock(&self.books)
    }

    /// What the commits have shown since this was last called.
    pub(crate) fn take_notes(&self) -> Notes {
        std::mem::take(&mut lock(&self.notes))
    }

    /// Makes a chain of commits as far as a database would.
    fn commit(self: &Arc<Self>, commits: &[Commit]) -> Result<(), Refused> {
        for (made, commit) in commits.iter().enumerate() {
            let refused = |error| Refused::new(made, error);
            self.books().admit(commit).map_err(refused)?;
            if let Some(stale) =
                self.first_stale(commit).cloned().or_else(|| self.newly_found(commit))
            {
                let mut conflict = refused(CommitError::Conflict);
                conflict.aggregates.push(stale);
                return Err(conflict);
            }
            self.aggregates.write(commit).map_err(refused)?;
            self.books().enter(commit);
            self.audit(commit);
        }
        Ok(())
    }

    /// What another has put where one of this commit's lookups found nothing.
    fn newly_found(&self, commit: &Commit) -> Option<Subject> {
        let find = |lookup| self.aggregates.repository().find_by(lookup).now_or_never()?.ok()?;
        let mut found = commit.missed.iter().filter_map(find).map(|(subject, _)| subject);
        found.find(|subject| commit.changes.iter().all(|own| own.subject != *subject))
    }

    /// By identity and not by version, which starts again when a key is used again.
    fn first_stale<'a>(&self, commit: &'a Commit) -> Option<&'a Subject> {
        let is_stale =
            |change: &&Change| match (&change.before, self.aggregates.get(&change.subject)) {
                (Some(read), Some(now)) => !Arc::ptr_eq(&read.state, &now.state),
                (Some(_), None) => true,
                (None, now) => now.is_some() && !change.blind,
            };
        let changed = commit.changes.iter().find(is_stale).map(|change| &change.subject);
        changed.or_else(|| commit.absent.iter().find(|it| self.aggregates.get(it).is_some()))
    }
}
