//! Runs commands and commits what they did. Direct sends, workers and scenarios all go through it.

mod admit;
mod commit;
mod conflicts;
mod decode;
mod direct;
mod perform;
mod run;
mod setback;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use self::commit::Journal;
pub use self::commit::Stopped;
use self::conflicts::Conflicts;
pub use self::conflicts::Contention;
pub(crate) use self::decode::{upcast, upcast_and_read};
pub(crate) use self::run::Typed;
pub use self::setback::Setback;
use crate::catalog::Catalog;
use crate::erased::AnyContext;
use crate::inbox::UNREAD;
use crate::ports::{CommandVersion, Repository};
use crate::{Subject, UnitOfWork};

/// Takes a command through its middleware, handler and subscribers, decides how it ended, and
/// commits the result. Clones share everything.
///
/// Commands that are [run](Self::run) with one unit of work form a chain: each starts from what the
/// one before it left, and they can be [committed](Self::commit) together. However they are grouped,
/// the result is one that running them one at a time could have given.
///
/// ```
/// use ladework_bus::ports::{Claimed, Receipt};
/// use ladework_bus::{Executor, Setback};
///
/// /// The heart of a worker.
/// async fn work(executor: &Executor, claimed: Vec<Claimed>) -> Result<(), Setback> {
///     let subjects = claimed.iter().map(|command| &command.envelope.subject);
///     let mut work = executor.begin([subjects]).await.remove(0);
///     let mut commits = Vec::new();
///     for Claimed { position, envelope, errors, .. } in claimed {
///         let (mut commit, ending) = executor.run(&envelope, &mut work).await?;
///         commit.receipts.push(Receipt::new(position, envelope, ending, errors));
///         commits.push(commit);
///     }
///     executor.commit(&mut commits).await.map_err(|stopped| stopped.setback)
/// }
/// ```
#[derive(Clone)]
pub struct Executor {
    pub(crate) context: Arc<AnyContext>,
    pub(crate) catalog: Arc<Catalog>,
    pub(crate) repository: Arc<dyn Repository>,
    journal: Arc<dyn Journal>,
    conflicts: Arc<Conflicts>,
}

impl Executor {
    pub(crate) fn new(
        context: Arc<AnyContext>,
        catalog: Arc<Catalog>,
        repository: Arc<dyn Repository>,
        journal: Arc<dyn Journal>,
    ) -> Self {
        Self { context, catalog, repository, journal, conflicts: Arc::default() }
    }

    /// A unit of work for each chain, which holds the aggregates that the chain is expected to use.
    /// They are loaded with one read per table for all chains.
    ///
    /// A subject that is no aggregate, or fails to load, is left out. A handler that needs it loads
    /// it again, and meets the fault itself.
    pub async fn begin<'a>(
        &self,
        chains: impl IntoIterator<Item = impl IntoIterator<Item = &'a Subject>>,
    ) -> Vec<UnitOfWork> {
        let mut works = Vec::new();
        let mut by_kind = BTreeMap::<&str, Vec<(usize, &Subject)>>::new();
        for (chain, subjects) in chains.into_iter().enumerate() {
            works.push(UnitOfWork::new(self.repository.clone()));
            for subject in subjects {
                by_kind.entry(subject.kind()).or_default().push((chain, subject));
            }
        }
        for (kind, wanted) in by_kind {
            let subjects: Vec<_> = wanted.iter().map(|(_, subject)| *subject).collect();
            let loaded = self.repository.load_subjects(kind, &subjects).await.unwrap_or_default();
            for ((chain, subject), loaded) in wanted.into_iter().zip(loaded) {
                if let Ok(snapshot) = loaded {
                    works[chain].preload(subject.clone(), snapshot);
                }
            }
        }
        works
    }

    /// Every command that it can run, internal ones included, in its newest version.
    pub fn commands(&self) -> Vec<CommandVersion> {
        let kinds = self.catalog.commands.values().map(|known| known.route.kind);
        let unread = self.catalog.receivers.first().map(|_| (UNREAD, 1));
        let all = kinds.map(|kind| (kind.name, kind.version)).chain(unread);
        all.map(|(name, version)| CommandVersion(name.to_owned(), version)).collect()
    }

    /// Counts and logs that so many commands must run again because of this aggregate.
    /// [`commit`](Self::commit) does so for the conflicts that the store finds.
    pub fn note_conflict(&self, aggregate: &Subject, commands: usize) {
        self.conflicts.note(aggregate, commands as u64);
    }

    /// The aggregates that commands have conflicted on most in this process, worst first.
    pub fn contention(&self) -> Vec<Contention> {
        self.conflicts.worst()
    }
}

impl std::fmt::Debug for Executor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Executor").finish_non_exhaustive()
    }
}
