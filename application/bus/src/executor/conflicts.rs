//! Shows which aggregates commands compete for.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::Setback;
use crate::Subject;

const MOST_TRACKED: usize = 32;
/// Thousands of commands can conflict in a second, and one line says as much as they all would.
const LOG_EVERY: Duration = Duration::from_secs(10);
/// Two commands that collide now and then are no news.
const WORTH_A_WARNING: u64 = 100;

/// An aggregate that commands compete for. See [`Executor::contention`](crate::Executor::contention).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contention {
    /// Which aggregate.
    pub aggregate: Subject,
    /// How many runs of a handler were in vain because of it, at least.
    pub conflicts: u64,
}

#[derive(Default)]
pub(super) struct Conflicts(Mutex<Tally>);

#[derive(Default)]
struct Tally {
    /// Each with the count that it took over from the aggregate whose place it has.
    tracked: Vec<(Contention, u64)>,
    conflict_logged: Option<Instant>,
    wait_logged: Option<Instant>,
}

impl Conflicts {
    /// A newcomer takes the place and the weight of the lightest. So memory is bounded, and an
    /// aggregate that has a large share of all conflicts is never pushed out.
    pub(super) fn note(&self, aggregate: &Subject, commands: u64) {
        let kind = aggregate.kind().to_owned();
        metrics::counter!("ladework_conflicts_total", "aggregate" => kind).increment(commands);

        let Tally { tracked, conflict_logged, .. } = &mut *self.tally();
        let weight = |(known, inherited): &(Contention, u64)| known.conflicts + inherited;
        let place = tracked.iter().position(|(known, _)| known.aggregate == *aggregate);
        let place = place.unwrap_or_else(|| {
            let lightest = (0..tracked.len()).min_by_key(|place| weight(&tracked[*place]));
            let replaced = lightest.filter(|_| tracked.len() == MOST_TRACKED);
            let inherited = replaced.map_or(0, |place| weight(&tracked.swap_remove(place)));
            tracked.push((Contention { aggregate: aggregate.clone(), conflicts: 0 }, inherited));
            tracked.len() - 1
        });
        tracked[place].0.conflicts += commands;

        let (aggregate, conflicts) = (aggregate.as_str(), tracked[place].0.conflicts);
        tracing::debug!(aggregate, commands, "a conflict");
        if conflicts >= WORTH_A_WARNING && is_time(conflict_logged) {
            tracing::warn!(aggregate, conflicts, "many commands take turns on one aggregate");
        }
    }

    pub(super) fn note_wait(&self, locked: &Setback) {
        metrics::counter!("ladework_lock_waits_total").increment(1);
        if is_time(&mut self.tally().wait_logged) {
            tracing::warn!(cause = locked.to_string(), "a command has to wait");
        }
    }

    pub(super) fn worst(&self) -> Vec<Contention> {
        let mut worst: Vec<_> = self.tally().tracked.iter().map(|(it, _)| it.clone()).collect();
        worst.sort_by_key(|it| std::cmp::Reverse(it.conflicts));
        worst
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn is_time(logged: &mut Option<Instant>) -> bool {
    let due = logged.is_none_or(|last| last.elapsed() >= LOG_EVERY);
    if due {
        *logged = Some(Instant::now());
    }
    due
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worst_aggregate_stays_listed_among_any_number_of_others() {
        let conflicts = Conflicts::default();
        for other in 0..1000 {
            conflicts.note(&Subject::new("order", other), 1);
            if other % 10 == 0 {
                conflicts.note(&"stock:tea".into(), 1);
            }
        }
        let worst = conflicts.worst();
        assert_eq!(worst[0], Contention { aggregate: "stock:tea".into(), conflicts: 100 });
        assert_eq!((worst.len(), worst[1].conflicts), (MOST_TRACKED, 1));
    }
}
