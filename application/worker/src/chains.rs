//! Lines up the commands of different subjects that change the same aggregates.
//!
//! Subjects run side by side, and most never meet. If they do, only one of them could commit, and
//! the rest would run again and again. So a run that finds an aggregate taken hands its commands to
//! the party that waits for it. The party then runs as one chain, and commits once.
//!
//! Nothing here is needed for correctness, which the versions in the database see to.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::{HashMap, HashSet};
use ladework_bus::Subject;
use ladework_bus::ports::Commit;
use tokio::sync::Notify;

use crate::backlog::Backlog;

#[derive(Default)]
pub(crate) struct Chains(Mutex<Table>);

#[derive(Default)]
struct Table {
    /// Aggregates that are being committed, or that a running chain has.
    taken: HashSet<Subject>,
    /// The party that waits for each aggregate.
    awaited: HashMap<Subject, u64>,
    parties: HashMap<u64, Party>,
    parties_so_far: u64,
}

#[derive(Default)]
struct Party {
    backlog: Backlog,
    aggregates: Vec<Subject>,
    /// Wakes the run that founded the party, when it may start or has been merged into another.
    founder: Arc<Notify>,
}

/// Aggregates that no other run of this worker commits, until this is dropped.
pub(crate) struct Turn {
    chains: Arc<Chains>,
    aggregates: HashSet<Subject>,
}

impl Chains {
    /// Takes what these commits change, for as long as it takes to make them. Fails with the
    /// aggregates that they used and that others are changing.
    ///
    /// A chain has a `turn` already, and need not give way to the parties that wait behind it.
    pub(crate) fn enter(
        self: &Arc<Self>,
        commits: &[Commit],
        turn: Option<&Turn>,
    ) -> Result<Turn, Vec<Subject>> {
        let is_own = |aggregate: &Subject| turn.is_some_and(|it| it.aggregates.contains(aggregate));
        let changes = || commits.iter().flat_map(|commit| &commit.changes);
        let written = changes().filter(|it| it.writes()).map(|it| &it.subject);
        let aggregates: HashSet<_> = written.filter(|it| !is_own(it)).cloned().collect();
        let absent = commits.iter().flat_map(|commit| &commit.absent);
        let used = changes().map(|change| &change.subject).chain(absent);

        let mut table = self.table();
        let is_busy = |it: &&Subject| {
            !is_own(it)
                && (table.taken.contains(*it) || turn.is_none() && table.awaited.contains_key(*it))
        };
        let busy: Vec<_> = used.filter(is_busy).cloned().collect();
        if !busy.is_empty() {
            return Err(busy);
        }
        table.taken.extend(aggregates.iter().cloned());
        Ok(Turn { chains: self.clone(), aggregates })
    }

    /// Adds the commands to the party that waits for their aggregates, or founds one. A founder
    /// gets the whole party back once the aggregates are free. Any other run has nothing left to do.
    ///
    /// A run must hold no turn while it waits here, so no two can wait for each other.
    pub(crate) async fn join(self: &Arc<Self>, backlog: Backlog) -> Option<(Backlog, Turn)> {
        let (id, founder) = self.table().join(backlog)?;
        loop {
            if let Some(Party { mut backlog, aggregates, .. }) = self.table().start(id)? {
                // First come, first served. That keeps each subject's order too.
                backlog.waiting.make_contiguous().sort_by_key(|it| it.command.position);
                let aggregates = aggregates.into_iter().collect();
                return Some((backlog, Turn { chains: self.clone(), aggregates }));
            }
            founder.notified().await;
        }
    }

    fn table(&self) -> MutexGuard<'_, Table> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Table {
    /// Returns the party, if it is a new one.
    fn join(&mut self, backlog: Backlog) -> Option<(u64, Arc<Notify>)> {
        let wanted = backlog.used().filter(|used| used.contested);
        let wanted: Vec<_> = wanted.map(|used| used.aggregate.clone()).collect();
        let met: BTreeSet<_> =
            wanted.iter().filter_map(|it| self.awaited.get(it).copied()).collect();
        let size = |id: &u64| self.parties.get(id).map(|party| party.aggregates.len());
        let id = met.iter().copied().max_by_key(size).unwrap_or_else(|| {
            self.parties_so_far += 1;
            self.parties_so_far
        });

        let mut party = self.parties.remove(&id).unwrap_or_default();
        for other in met.iter().filter_map(|other| self.parties.remove(other)) {
            other.founder.notify_one();
            self.awaited.extend(other.aggregates.iter().map(|it| (it.clone(), id)));
            party.aggregates.extend(other.aggregates);
            party.backlog.absorb(other.backlog);
        }
        let is_new = |it: &Subject| self.awaited.insert(it.clone(), id).is_none();
        party.aggregates.extend(wanted.into_iter().filter(is_new));
        party.backlog.absorb(backlog);
        let founded = met.is_empty().then(|| (id, party.founder.clone()));
        self.parties.insert(id, party);
        founded
    }

    /// `None` if the party has been merged into another, and `Some(None)` if it must still wait.
    #[expect(clippy::option_option, reason = "the outer one is for `?`")]
    fn start(&mut self, id: u64) -> Option<Option<Party>> {
        if self.parties.get(&id)?.aggregates.iter().any(|it| self.taken.contains(it)) {
            return Some(None);
        }
        let party = self.parties.remove(&id)?;
        for aggregate in &party.aggregates {
            self.awaited.remove(aggregate);
            self.taken.insert(aggregate.clone());
        }
        Some(Some(party))
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let mut table = self.chains.table();
        // Oldest first, and so in the same order whenever a simulation is run again.
        let mut waiting = BTreeSet::new();
        for aggregate in &self.aggregates {
            table.taken.remove(aggregate);
            waiting.extend(table.awaited.get(aggregate).copied());
        }
        for party in waiting.iter().filter_map(|id| table.parties.get(id)) {
            party.founder.notify_one();
        }
    }
}
