//! Turns what handlers did into commits, and failed commits into the next step.

use std::time::Duration;

use ladework_bus::ports::{Claimed, Commit, CommitError, Ending, Envelope, Hold, Receipt};
use ladework_bus::{Failure, Fault, Ran};
use uuid::Uuid;

use crate::Report;
use crate::hand::Left;
use crate::worker::Shared;

const OUTAGE_PAUSE: Duration = Duration::from_millis(250);

/// The results of a run since its last commit.
pub(super) struct Uncommitted {
    worker: Uuid,
    commit: Commit,
    /// The command of `commit.hold`.
    held: Option<Box<Envelope>>,
    has_committed: bool,
}

impl Uncommitted {
    pub(super) fn new(worker: Uuid) -> Self {
        Self { worker, commit: Commit::default(), held: None, has_committed: false }
    }

    pub(super) fn has_committed(&self) -> bool {
        self.has_committed
    }

    /// Notes how a command's attempt went. `Err` means that the run cannot go past it.
    pub(super) async fn add(
        &mut self,
        shared: &Shared,
        mut command: Claimed,
        ran: Ran,
    ) -> Result<(), Left> {
        match ran {
            Ran::Done(effects, reply) => {
                self.commit.append(effects);
                self.end(command, Ending::Done(reply));
            }
            Ran::Failed(Failure::Rejected(problem)) => self.end(command, Ending::Rejected(problem)),
            Ran::Failed(Failure::Fault(fault)) if fault.is_unavailable() => {
                return Err(Box::pin(wait_out(shared, &fault)).await);
            }
            Ran::Failed(Failure::Fault(fault)) => return self.fail(shared, command, &fault),
            Ran::Undecodable(why) => {
                command.errors.push(why);
                self.dead(command);
            }
            _ => return Err(self.hold(command, None)),
        }
        Ok(())
    }

    pub(super) fn dead(&mut self, command: Claimed) {
        self.end(command, Ending::Dead);
    }

    fn end(&mut self, command: Claimed, ending: Ending) {
        let Claimed { position, envelope, errors, .. } = command;
        self.commit.receipts.push(Receipt::new(position, envelope, ending, errors));
    }

    fn fail(&mut self, shared: &Shared, mut command: Claimed, fault: &Fault) -> Result<(), Left> {
        command.errors.push(fault.to_string());
        if command.errors.len() < shared.settings.attempts {
            let pause = shared.settings.pause(command.errors.len());
            return Err(self.hold(command, Some(pause)));
        }
        self.dead(command);
        Ok(())
    }

    fn hold(&mut self, command: Claimed, pause: Option<Duration>) -> Left {
        self.commit.hold = Some(Hold::new(command.position, pause, command.errors));
        self.held = Some(Box::new(command.envelope));
        Left::Broken
    }

    /// Commits what there is. After `Err` the run's unit of work is stale, and the run must end.
    pub(super) async fn commit(&mut self, shared: &Shared) -> Result<(), Left> {
        let mut whole = Ok(());
        while !self.commit.receipts.is_empty() || self.commit.hold.is_some() {
            let (mut commit, held) = (std::mem::take(&mut self.commit), self.held.take());
            commit.worker = Some(self.worker);
            let Err(error) = shared.dispatcher.commit(&commit).await else {
                self.has_committed = true;
                report(shared, &commit, held.as_deref());
                break;
            };
            whole = Err(Left::Broken);
            match (error, sole_success(commit)) {
                (CommitError::Taken(problem), Ok(command)) => {
                    self.end(command, Ending::Rejected(problem));
                }
                (CommitError::Fault(fault), Ok(command)) if !fault.is_unavailable() => {
                    // The run ends here, whether the command is held or dead.
                    let _ = self.fail(shared, command, &fault);
                }
                (CommitError::Fault(fault), Ok(_) | Err(1)) => {
                    Box::pin(wait_out(shared, &fault)).await;
                }
                (CommitError::Fault(fault), _) if fault.is_unavailable() => {
                    Box::pin(wait_out(shared, &fault)).await;
                }
                (CommitError::Fenced, _) => {}
                _ => return Err(Left::Tangled),
            }
        }
        whole
    }
}

/// The command of a commit that holds one successful command and no other. Otherwise the number of
/// its commands.
fn sole_success(mut commit: Commit) -> Result<Claimed, usize> {
    let count = commit.receipts.len() + usize::from(commit.hold.is_some());
    match commit.receipts.pop() {
        Some(Receipt { position: Some(at), envelope, ending: Ending::Done(_), errors, .. })
            if count == 1 =>
        {
            let mut command = Claimed::new(at, ladework_bus::ports::Lanes::NONE, envelope);
            command.errors = errors;
            Ok(command)
        }
        _ => Err(count),
    }
}

fn report(shared: &Shared, commit: &Commit, held: Option<&Envelope>) {
    for receipt in &commit.receipts {
        shared.reporter.report(Report::Ended(receipt));
    }
    match (held, commit.hold.as_ref().and_then(|hold| hold.pause)) {
        (Some(envelope), Some(pause)) => {
            shared.reporter.report(Report::Retrying(envelope, pause));
            shared.retry_set.notify_one();
        }
        (Some(envelope), None) => shared.reporter.report(Report::Unknown(envelope)),
        (None, _) => {}
    }
}

/// Keeps the subject in hand for a moment, so that an outage does not become a busy loop.
pub(super) async fn wait_out(shared: &Shared, fault: &Fault) -> Left {
    shared.reporter.report(Report::Trouble(fault));
    shared.stop.run_until_cancelled(tokio::time::sleep(OUTAGE_PAUSE)).await;
    Left::Broken
}
