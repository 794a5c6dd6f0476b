//! Commits what commands did, and decides what a refusal means for them.

use std::sync::Arc;

use async_trait::async_trait;

use super::{Executor, Setback};
use crate::clock::now;
use crate::ports::{Capability, Commit, CommitError, Ending, Receipt, Refused, Store};
use crate::{Fault, Problem, failed};

/// The part of a [`Store`] that commits. A scenario's memory has no more than this.
#[async_trait]
pub(crate) trait Journal: Send + Sync {
    async fn write(&self, commits: &[Commit]) -> Result<(), Refused>;

    async fn has_key(&self, key: &str) -> Result<bool, Fault>;

    fn can(&self, capability: Capability) -> bool;
}

#[async_trait]
impl Journal for Arc<dyn Store> {
    async fn write(&self, commits: &[Commit]) -> Result<(), Refused> {
        let lacking = |commit: &Commit| {
            let calls = (!commit.calls.is_empty()).then_some(Capability::Calls);
            let timers = (!commit.cancelled_timers.is_empty()).then_some(Capability::Timers);
            let removal = commit.changes.iter().any(|it| it.removed).then_some(Capability::Removal);
            let erasure = (!commit.erasures.is_empty()).then_some(Capability::Erasure);
            [calls, timers, removal, erasure]
                .into_iter()
                .flatten()
                .find(|needed| !self.supports(*needed))
        };
        let first = commits.iter().enumerate().find_map(|(made, it)| Some((made, lacking(it)?)));
        let Some((made, needed)) = first else { return self.commit_chain(commits).await };
        self.commit_chain(&commits[..made]).await?;
        let fault = Fault::new(format_args!("this store does not support {needed:?}"));
        Err(Refused::new(made, fault.into()))
    }

    async fn has_key(&self, key: &str) -> Result<bool, Fault> {
        Ok(self.key_holder(key).await?.is_some())
    }

    fn can(&self, capability: Capability) -> bool {
        self.supports(capability)
    }
}

/// A chain that cannot go on with its unit of work.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stopped {
    /// How many of its commands were committed.
    pub made: usize,
    /// Why the next was not. Those after it started from its results, and must run again.
    pub setback: Setback,
}

impl Executor {
    /// Commits a chain of commands, each with its receipt or its hold, and counts them in the metrics.
    ///
    /// A command whose id or unique value turns out to be taken is committed as rejected, and its
    /// entry in `commits` is changed to say so. That stops the chain even at its end, since the unit of
    /// work still has the command's changes.
    pub async fn commit(&self, commits: &mut [Commit]) -> Result<(), Stopped> {
        for commit in commits.iter_mut() {
            self.report_failure(commit);
        }
        let Err(refused) = self.write(commits).await else { return Ok(()) };
        let made = refused.made;
        let (CommitError::Taken(problem), [taken, ..]) = (&refused.error, &mut commits[made..])
        else {
            return Err(self.stopped(made, refused, commits));
        };
        reject(taken, problem);
        self.report_failure(taken);
        match self.write(std::slice::from_ref(taken)).await {
            Ok(()) => Err(Stopped { made: made + 1, setback: Setback::Conflict(Vec::new()) }),
            Err(refused) => Err(self.stopped(made, refused, commits)),
        }
    }

    /// Enqueues a `Failed` in the commit that ends a command, if the registry asks for one.
    fn report_failure(&self, commit: &mut Commit) {
        for receipt in commit.receipts.iter().filter(|it| !matches!(it.ending, Ending::Done(_))) {
            if let Some(name) = self.catalog.failures.get(&*receipt.envelope.name) {
                commit.follow_ups = failed::report(name, receipt).into_iter().collect();
            }
        }
    }

    /// Commits one command, whose unit of work is not used again.
    pub(crate) async fn commit_alone(&self, mut commit: Commit) -> Result<Receipt, Setback> {
        match self.commit(std::slice::from_mut(&mut commit)).await {
            Err(Stopped { made: 0, setback }) => Err(setback),
            _ => Ok(commit.receipts.swap_remove(0)),
        }
    }

    async fn write(&self, commits: &[Commit]) -> Result<(), Refused> {
        // A direct send may owe its rejection to a twin that another process has just committed.
        if let [Commit { receipts, .. }] = commits
            && let [Receipt { position: None, ending: Ending::Rejected(_), envelope, .. }] =
                &receipts[..]
            && let Some(key) = &envelope.key
            && self.journal.has_key(key).await.map_err(|fault| Refused::new(0, fault.into()))?
        {
            return Err(Refused::new(0, CommitError::KeyTaken));
        }
        let written = self.journal.write(commits).await;
        let made = written.as_ref().map_or_else(|refused| refused.made, |()| commits.len());
        let now = now();
        for Receipt { envelope, ending, .. } in commits[..made].iter().flat_map(|it| &it.receipts) {
            if let Some(known) = self.catalog.commands.get(&*envelope.name) {
                let due = envelope.run_at.unwrap_or(envelope.accepted_at);
                known.meters.count(ending, (now - due).to_std().unwrap_or_default());
            }
        }
        written
    }

    fn stopped(&self, made: usize, refused: Refused, commits: &[Commit]) -> Stopped {
        let setback = match refused.error {
            CommitError::Conflict => {
                if let Some(aggregate) = refused.aggregates.first() {
                    self.note_conflict(aggregate, commits.len() - made);
                }
                Setback::Conflict(refused.aggregates)
            }
            CommitError::Locked => {
                let locked = Setback::Locked(refused.aggregates);
                self.conflicts.note_wait(&locked);
                locked
            }
            CommitError::KeyTaken | CommitError::Fenced => Setback::Superseded,
            CommitError::Fault(fault) => fault.into(),
            CommitError::Taken(problem) => Setback::Fault(Fault::new(problem)),
        };
        Stopped { made, setback }
    }
}

/// Leaves only what the command read. If that still holds, it held when the value was found taken.
fn reject(commit: &mut Commit, problem: &Problem) {
    let added = commit.changes.extract_if(.., |change| change.before.is_none());
    commit.absent.extend(added.filter(|change| !change.blind).map(|change| change.subject));
    commit.changes.iter_mut().for_each(|it| (it.after, it.removed) = (None, false));
    (commit.events, commit.follow_ups, commit.calls, commit.cancelled_timers) = Default::default();
    commit.erasures.clear();
    for receipt in &mut commit.receipts {
        receipt.ending = Ending::Rejected(problem.clone());
    }
}
