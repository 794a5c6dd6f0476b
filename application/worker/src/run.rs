//! Runs commands of one subject in a row, each on the last one's result, and commits them together.

mod preload;
mod uncommitted;

use std::collections::VecDeque;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use ladework_bus::ports::Claimed;
use ladework_bus::{Fault, Ran, Subject, UnitOfWork};
use tokio::sync::mpsc::UnboundedSender;
use tokio::time::{Instant, sleep, timeout, timeout_at};
use uuid::Uuid;

pub(crate) use self::preload::preload;
use self::uncommitted::Uncommitted;
use crate::hand::{Dealt, Left};
use crate::worker::Shared;

/// A run that takes longer is slow. It commits what it has, and lets go of most of the rest.
const PATIENCE: Duration = Duration::from_millis(100);
const KEPT_WHEN_SLOW: usize = 8;
const CRASHED: &str = "the worker's process ended while this command was running";

/// What a run tells its shift.
pub(crate) enum Notice {
    Slowed(Subject, usize),
    Finished(Subject, Left),
}

pub(crate) struct Run {
    shared: Arc<Shared>,
    notices: UnboundedSender<Notice>,
    subject: Subject,
    waiting: VecDeque<Claimed>,
    started: usize,
    /// `None` once the run is slow.
    brisk_until: Option<Instant>,
    commit_singly: bool,
    uncommitted: Uncommitted,
}

impl Run {
    pub(crate) async fn run(
        shared: Arc<Shared>,
        worker: Uuid,
        notices: UnboundedSender<Notice>,
        dealt: Dealt,
        mut work: UnitOfWork,
    ) {
        let mut run = Self {
            shared,
            notices,
            subject: dealt.subject,
            waiting: dealt.commands.into(),
            started: 0,
            brisk_until: Some(Instant::now() + PATIENCE),
            commit_singly: dealt.commit_singly,
            uncommitted: Uncommitted::new(worker),
        };
        let ran =
            if dealt.suspect { run.suspect(&mut work).await } else { run.all(&mut work).await };
        // The shift is gone only if it is about to abort this task.
        let _ = run.notices.send(Notice::Finished(run.subject, ran.err().unwrap_or(Left::Whole)));
    }

    async fn all(&mut self, work: &mut UnitOfWork) -> Result<(), Left> {
        let mut went_on = Ok(());
        while went_on.is_ok()
            && let Some(command) = self.waiting.pop_front()
        {
            went_on = self.one(command, work).await;
        }
        self.uncommitted.commit(&self.shared).await.and(went_on)
    }

    /// Charges the attempt before it is made, since a crash leaves no chance to do so after.
    async fn suspect(&mut self, work: &mut UnitOfWork) -> Result<(), Left> {
        let Some(command) = self.waiting.pop_front() else { return Ok(()) };
        let shared = self.shared.clone();
        if command.errors.len() >= shared.settings.attempts {
            self.uncommitted.dead(command);
            return self.uncommitted.commit(&shared).await;
        }
        let (position, errors) = (command.position, command.errors.clone());
        let charged = [errors.as_slice(), &[CRASHED.to_owned()]].concat();
        if let Err(fault) = shared.queue.set_errors(position, &charged).await {
            return Err(uncommitted::wait_out(&shared, &fault).await);
        }
        self.waiting.push_front(command);
        let ran = Box::pin(self.all(work)).await;
        if !self.uncommitted.has_committed() {
            // If the refund fails too, the command has one attempt less.
            let _ = shared.queue.set_errors(position, &errors).await;
        }
        ran
    }

    async fn one(&mut self, command: Claimed, work: &mut UnitOfWork) -> Result<(), Left> {
        let shared = self.shared.clone();
        if shared.stop.is_cancelled() {
            return Err(Left::Broken);
        }
        self.started += 1;
        let ran = {
            let mut attempt = pin!(attempt(&shared, &command, work));
            let briskly = match self.brisk_until {
                Some(deadline) => timeout_at(deadline, &mut attempt).await.ok(),
                None => None,
            };
            match briskly {
                Some(ran) => ran,
                None => Box::pin(self.slowly(attempt)).await?,
            }
        };
        self.uncommitted.add(&shared, command, ran).await?;
        if !self.waiting.is_empty() && self.brisk_until.is_some_and(|end| end < Instant::now()) {
            self.turn_slow();
        }
        if self.commit_singly { self.uncommitted.commit(&shared).await } else { Ok(()) }
    }

    /// Commits the commands before this one while it goes on, and gives it up after a stop.
    async fn slowly(&mut self, attempt: impl Future<Output = Ran>) -> Result<Ran, Left> {
        self.turn_slow();
        let shared = &self.shared;
        let released = async {
            shared.stop.cancelled().await;
            sleep(shared.settings.grace).await;
        };
        let attempt = async {
            tokio::select! {
                ran = attempt => Ok(ran),
                () = released => Err(Left::Broken),
            }
        };
        let mut attempt = pin!(attempt);
        let mut committing = pin!(self.uncommitted.commit(shared));
        // The commit is always seen through: dropping it would lose its reports.
        tokio::select! {
            committed = &mut committing => committed?,
            ran = &mut attempt => return committing.await.and(ran),
        }
        attempt.await
    }

    fn turn_slow(&mut self) {
        if self.brisk_until.take().is_some() {
            self.commit_singly = true;
            self.waiting.truncate(KEPT_WHEN_SLOW - 1);
            let kept = self.started + self.waiting.len();
            let _ = self.notices.send(Notice::Slowed(self.subject.clone(), kept));
        }
    }
}

async fn attempt(shared: &Shared, command: &Claimed, work: &mut UnitOfWork) -> Ran {
    let _permit = shared.handlers.acquire().await;
    let limit = shared.settings.timeout;
    timeout(limit, shared.dispatcher.run(&command.envelope, work)).await.unwrap_or_else(|_| {
        let name = &command.envelope.name;
        Ran::Failed(Fault::new(format_args!("{name} timed out after {limit:?}")).into())
    })
}
