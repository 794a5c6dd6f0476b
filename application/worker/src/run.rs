//! Runs commands in a row, each on the last one's result, and commits them together.
//!
//! A run begins with the commands of one subject. After a conflict it goes on, if at all, with
//! those of [a whole party](crate::chains).

mod commit;
mod ending;

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use foldhash::HashSet;
use ladework_bus::ports::{Commit, Ending, Envelope};
use ladework_bus::{Fault, Setback, Subject, UnitOfWork};
use tokio::sync::mpsc::UnboundedSender;
use tokio::time::{Instant, sleep, timeout, timeout_at};
use uuid::Uuid;

use self::commit::wait_out;
use self::ending::Uncommitted;
use crate::backlog::{Backlog, Waiting};
use crate::chains::{Chains, Turn};
use crate::hand::{Dealt, Left};
use crate::shared::Shared;

/// A run that takes longer is slow. It commits what it has, and lets go of most of the rest.
const PATIENCE: Duration = Duration::from_millis(100);
const KEPT_WHEN_SLOW: usize = 8;
const CRASHED: &str = "the worker's process ended while this command was running";

type Attempted = Result<(Commit, Ending), Setback>;

/// What a run tells its shift.
pub(crate) enum Notice {
    Slowed(Subject, usize),
    Finished(Subject, Left),
    /// A commit was refused, perhaps because the lease is gone.
    Superseded,
}

/// What the runs of one shift have in common.
pub(crate) struct Crew {
    pub(crate) shared: Arc<Shared>,
    /// The id that the shift has in the roster.
    pub(crate) worker: Uuid,
    pub(crate) notices: UnboundedSender<Notice>,
    pub(crate) chains: Arc<Chains>,
}

/// Why a run cannot go on with its unit of work.
enum Halt {
    /// The remaining commands should run again, on fresh data.
    Again,
    /// The same, and at once: they have waited for a lock that was not theirs to wait for.
    Unblocked,
    /// They are left to a later claim.
    Over,
}

pub(crate) struct Run {
    crew: Arc<Crew>,
    backlog: Backlog,
    uncommitted: Uncommitted,
    /// The aggregates that a party has to itself.
    turn: Option<Turn>,
    /// When to commit, however few commands have run.
    commit_by: Instant,
    has_committed: bool,
}

impl Run {
    pub(crate) async fn run(crew: Arc<Crew>, dealt: Dealt, mut work: UnitOfWork) {
        let mut run = Self {
            backlog: Backlog::new(dealt.subject, dealt.commands),
            uncommitted: Uncommitted::new(crew.worker),
            turn: None,
            commit_by: Instant::now() + PATIENCE,
            has_committed: false,
            crew,
        };
        if dealt.suspect {
            Box::pin(run.suspect(&mut work)).await;
        } else if let Err(Halt::Again | Halt::Unblocked) = run.all(&mut work).await {
            drop(work);
            Box::pin(run.in_parties()).await;
        }
        run.turn = None;
        run.backlog.abandon();
        run.give_back();
    }

    async fn all(&mut self, work: &mut UnitOfWork) -> Result<(), Halt> {
        while !self.crew.shared.stop.is_cancelled()
            && let Some(command) = self.backlog.waiting.pop_front()
        {
            if let Err(halt) = self.one(command, work).await {
                return self.commit().await.and(Err(halt));
            }
            if self.backlog.waiting.is_empty() {
                break;
            }
            let is_late = self.commit_by < Instant::now();
            if is_late {
                self.turn_slow();
            }
            if is_late || self.uncommitted.len() >= self.backlog.window {
                self.commit().await?;
                // A party lines up again, with those that have come since.
                if self.turn.is_some() {
                    return Err(Halt::Again);
                }
            }
        }
        self.commit().await
    }

    async fn in_parties(&mut self) {
        let crew = self.crew.clone();
        loop {
            self.give_back();
            if self.backlog.waiting.is_empty() || crew.shared.stop.is_cancelled() {
                return;
            }
            if self.turn.is_none() {
                let joined = crew.chains.join(std::mem::take(&mut self.backlog)).await;
                let Some((backlog, turn)) = joined else { return };
                (self.backlog, self.turn) = (backlog, Some(turn));
            }
            let next = self.backlog.waiting.iter().take(self.backlog.window);
            let expected: HashSet<_> =
                next.flat_map(|it| &it.used).map(|it| &it.aggregate).collect();
            let mut work = crew.shared.dispatcher.executor().begin([expected]).await.remove(0);
            self.commit_by = Instant::now() + PATIENCE;
            match self.all(&mut work).await {
                Err(Halt::Again) => self.turn = None,
                Err(Halt::Unblocked) => {}
                Ok(()) | Err(Halt::Over) => return,
            }
        }
    }

    /// Charges the attempt before it is made, since a crash leaves no chance to do so after.
    async fn suspect(&mut self, work: &mut UnitOfWork) {
        let Some(suspect) = self.backlog.waiting.pop_front() else { return };
        let shared = self.crew.shared.clone();
        let (command, errors) = (suspect.command.clone(), suspect.command.errors.clone());
        if errors.len() >= shared.settings.attempts {
            self.uncommitted.end(suspect, Commit::default(), Ending::Dead);
            let _ = self.commit().await;
            return;
        }
        self.backlog.restore(vec![suspect]);
        let charged = [errors.as_slice(), &[CRASHED.to_owned()]].concat();
        if let Err(fault) = shared.queue.set_errors_of(&command, &charged).await {
            wait_out(&shared, &fault).await;
            return;
        }
        let _ = self.all(work).await;
        if !self.has_committed {
            // If the refund fails too, the command has one attempt less.
            let _ = shared.queue.set_errors_of(&command, &errors).await;
        }
    }

    async fn one(&mut self, next: Waiting, work: &mut UnitOfWork) -> Result<(), Halt> {
        let shared = self.crew.shared.clone();
        let attempted = {
            let mut attempt = pin!(attempt(&shared, &next.command.envelope, work));
            match timeout_at(self.commit_by, &mut attempt).await {
                Ok(attempted) => Ok(attempted),
                Err(_) => Box::pin(self.slowly(attempt)).await,
            }
        };
        let halt = match attempted {
            Ok(Err(Setback::Outage(fault))) => Box::pin(wait_out(&shared, &fault)).await,
            Ok(attempted) => {
                self.settle(next, attempted);
                return Ok(());
            }
            Err(halt) => halt,
        };
        self.backlog.cut(&next);
        Err(halt)
    }

    /// Commits the commands before this one while it goes on, and gives it up after a stop.
    async fn slowly(
        &mut self,
        attempt: impl Future<Output = Attempted>,
    ) -> Result<Attempted, Halt> {
        self.turn_slow();
        let shared = self.crew.shared.clone();
        let released = async {
            shared.stop.cancelled().await;
            sleep(shared.settings.grace).await;
        };
        let mut attempt = pin!(async {
            tokio::select! {
                attempted = attempt => Ok(attempted),
                () = released => Err(Halt::Over),
            }
        });
        let mut committing = pin!(self.commit());
        // The commit is always seen through: dropping it would lose its reports.
        tokio::select! {
            committed = &mut committing => committed?,
            attempted = &mut attempt => return committing.await.and(attempted),
        }
        attempt.await
    }

    fn turn_slow(&mut self) {
        for subject in self.backlog.shorten(KEPT_WHEN_SLOW - 1) {
            self.tell(Notice::Slowed(subject, KEPT_WHEN_SLOW));
        }
    }

    /// Hands the subjects that have nothing left to run back to the shift.
    fn give_back(&mut self) {
        for (subject, left) in self.backlog.finished() {
            self.tell(Notice::Finished(subject, left));
        }
    }

    fn tell(&self, notice: Notice) {
        // The shift is gone only if it is about to abort this task.
        let _ = self.crew.notices.send(notice);
    }
}

async fn attempt(shared: &Shared, command: &Envelope, work: &mut UnitOfWork) -> Attempted {
    let _permit = shared.handlers.acquire().await;
    let limit = shared.settings.timeout;
    timeout(limit, shared.dispatcher.executor().run(command, work)).await.unwrap_or_else(|_| {
        Err(Fault::new(format_args!("{} timed out after {limit:?}", command.name)).into())
    })
}
