//! Commits what a run has, and turns a refusal into the next step.

use std::collections::VecDeque;
use std::time::Duration;

use foldhash::HashSet;
use ladework_bus::ports::Ending;
use ladework_bus::{Fault, Setback, Stopped, Subject};
use tokio::time::{Instant, sleep};

use super::{Halt, Notice, PATIENCE, Run};
use crate::backlog::Waiting;
use crate::report::Report;
use crate::shared::Shared;

const OUTAGE_PAUSE: Duration = Duration::from_millis(250);
/// So many conflicts in a row count as a fault, and use up an attempt.
const MOST_LOSSES: u32 = 100;
const SHORTEST_LOCK_PAUSE: Duration = Duration::from_millis(200);
const LONGEST_LOCK_PAUSE: Duration = Duration::from_secs(5);

impl Run {
    /// After `Err` the unit of work is stale, and what was not committed is in the backlog again.
    pub(super) async fn commit(&mut self) -> Result<(), Halt> {
        let mut outcome = Ok(());
        // A refusal can leave something else to commit: a hold, or a dead command.
        while self.uncommitted.len() > 0 {
            let crew = self.crew.clone();
            let (executor, commits) =
                (crew.shared.dispatcher.executor(), &mut self.uncommitted.commits);
            let committed = match crew.chains.enter(commits, self.turn.as_ref()) {
                Ok(_turn) => executor.commit(commits).await,
                Err(busy) => {
                    executor.note_conflict(&busy[0], commits.len());
                    self.undo(&busy);
                    return Err(Halt::Again);
                }
            };
            let made = committed.as_ref().map_or_else(|stopped| stopped.made, |()| commits.len());
            self.has_committed |= made > 0;
            self.uncommitted.report(made, &crew.shared);
            match committed {
                Ok(()) => self.backlog.window = self.backlog.window.saturating_mul(2),
                Err(stopped) => outcome = Err(Box::pin(self.recover(stopped)).await),
            }
        }
        self.commit_by = Instant::now() + PATIENCE;
        outcome
    }

    async fn recover(&mut self, Stopped { made, setback, .. }: Stopped) -> Halt {
        let refused = self.uncommitted.len();
        let first = self.uncommitted.commits.first().and_then(|commit| commit.receipts.first());
        let had_succeeded = first.is_some_and(|receipt| matches!(receipt.ending, Ending::Done(_)));
        let only_holds = self.uncommitted.commits.iter().all(|commit| commit.hold.is_some());
        self.undo(if let Setback::Conflict(aggregates) = &setback { aggregates } else { &[] });
        if made > 0 {
            self.backlog.window = made;
        }
        match setback {
            Setback::Conflict(_) if made > 0 => {}
            Setback::Conflict(_) => match self.backlog.lose(refused) {
                0 | 1 => {}
                // Random, so that two workers that collided do not collide again.
                losses @ ..MOST_LOSSES => {
                    sleep(Duration::from_micros(fastrand::u64(..500) * u64::from(losses))).await;
                }
                losses => self.fail_first(&Fault::new(format_args!("{losses} times, {setback}"))),
            },
            Setback::Locked(aggregates) if !only_holds => {
                self.set_aside(if aggregates.is_empty() { 1 } else { refused }, &aggregates);
                return Halt::Unblocked;
            }
            Setback::Fault(fault) if had_succeeded => {
                self.backlog.window = made.max(1);
                self.fail_first(&fault);
            }
            Setback::Fault(fault) | Setback::Outage(fault) => {
                return wait_out(&self.crew.shared, &fault).await;
            }
            Setback::Superseded => {
                self.tell(Notice::Superseded);
                return Halt::Over;
            }
            _ => return Halt::Over,
        }
        Halt::Again
    }

    fn undo(&mut self, contested: &[Subject]) {
        self.backlog.restore(self.uncommitted.undo());
        self.backlog.contest(contested);
    }

    fn fail_first(&mut self, fault: &Fault) {
        if let Some(first) = self.backlog.waiting.pop_front() {
            self.fail(first, fault);
        }
    }

    /// Holds those subjects of the first `refused` commands that need a locked aggregate. They then
    /// take up no room in this worker, and no attempt.
    fn set_aside(&mut self, refused: usize, locked: &[Subject]) {
        let needs_one = |command: &&Waiting| {
            locked.is_empty() || command.used.iter().any(|used| locked.contains(&used.aggregate))
        };
        let needy = self.backlog.waiting.iter().take(refused).filter(needs_one);
        let subjects: HashSet<_> = needy.map(|command| command.subject().clone()).collect();
        let (aside, others): (VecDeque<_>, _) =
            self.backlog.waiting.drain(..).partition(|it| subjects.contains(it.subject()));
        let mut held = HashSet::default();
        for first in aside.into_iter().filter(|command| held.insert(command.subject().clone())) {
            let pause = lock_pause(&first);
            self.hold(first, Some(pause), None);
        }
        self.backlog.waiting = others;
    }
}

/// Keeps the subjects in hand for a moment, so that an outage does not become a busy loop.
pub(super) async fn wait_out(shared: &Shared, fault: &Fault) -> Halt {
    shared.reporter.report(Report::Trouble(fault));
    shared.stop.run_until_cancelled(sleep(OUTAGE_PAUSE)).await;
    Halt::Over
}

/// Grows with the time that the command has been due, so a lock that stays costs less and less.
fn lock_pause(Waiting { command, .. }: &Waiting) -> Duration {
    let due = command.envelope.run_at.unwrap_or(command.envelope.accepted_at);
    let waited = std::time::SystemTime::from(due).elapsed().unwrap_or_default();
    (waited / 4).clamp(SHORTEST_LOCK_PAUSE, LONGEST_LOCK_PAUSE)
}
