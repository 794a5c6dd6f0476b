//! The queue, as a worker sees it.

use std::time::Duration;

use async_trait::async_trait;
use chrono::{DateTime, Utc};
use uuid::Uuid;

use super::{CallStep, ClaimedCall, ClaimedCalls, CommandVersion, Envelope, Lanes, Roster};
use crate::{CallInfo, Fault, Subject};

/// Which commands a worker wants next.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Claim {
    /// Only from these lanes.
    pub lanes: Lanes,
    /// Not at these positions: the worker has them already.
    pub in_hand: Vec<i64>,
    /// Not of these subjects: the worker has enough of theirs.
    pub busy: Vec<Subject>,
    /// At most so many.
    pub limit: usize,
    /// No more once their payloads pass so many bytes.
    pub byte_limit: usize,
}

/// A command that is due.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Claimed {
    /// Its place in the queue.
    pub position: i64,
    /// Its subject's lane.
    pub lane: Lanes,
    /// The command.
    pub envelope: Envelope,
    /// The fault of each failed attempt.
    pub errors: Vec<String>,
    /// How often it was claimed after a worker had crashed. See [`Queue::suspect`].
    pub suspicions: u32,
}

impl Claimed {
    /// A command that has not been tried.
    pub fn new(position: i64, lane: Lanes, envelope: Envelope) -> Self {
        Self { position, lane, envelope, errors: Vec::new(), suspicions: 0 }
    }
}

/// What lies ahead, for all workers together.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outlook {
    /// No command or call is due or awaiting a retry, except commands that are paused or wait for a worker
    /// that knows them, and those behind them.
    pub drained: bool,
    /// How long until a scheduled command falls due. Zero if one has.
    pub next_scheduled: Option<Duration>,
    /// How long until the next retry.
    pub next_retry: Option<Duration>,
}

/// Leases, claims and housekeeping. All times are by the database's clock.
#[async_trait]
pub trait Queue: Send + Sync + 'static {
    /// Reads the roster, lets `revise` change it and writes it back, with other workers shut out.
    /// If `worker` is then a member and not revoked, its lease is extended by `lease`.
    async fn revise_roster(
        &self,
        worker: Uuid,
        lease: Duration,
        revise: &mut (dyn for<'a> FnMut(&'a mut Roster) + Send),
    ) -> Result<(), Fault>;

    /// The next commands, by priority and then by position, but each subject's by position alone
    /// and with none left out. Subjects with a held command are passed over, and so are paused
    /// commands and those behind them.
    ///
    /// Where several tenants have commands, they take turns at a part of each claim.
    async fn claim(&self, claim: Claim) -> Result<Vec<Claimed>, Fault>;

    /// Counts a suspicion against each of these commands, before they run.
    ///
    /// A command that aborts the process cannot report it. It is found by outliving workers.
    async fn suspect(&self, positions: &[i64]) -> Result<(), Fault>;

    /// Replaces a queued command's list of errors.
    async fn set_errors_of(&self, command: &Claimed, errors: &[String]) -> Result<(), Fault> {
        self.set_errors(command.position, errors).await
    }

    /// Replaces the errors of whichever command is at `position`. After a failover that may be
    /// another, so a worker uses [`set_errors_of`](Self::set_errors_of).
    async fn set_errors(&self, position: i64, errors: &[String]) -> Result<(), Fault>;

    /// Ends the hold on commands of this type, in these lanes, that a worker did not know.
    async fn recognize(&self, command: &CommandVersion, lanes: Lanes) -> Result<(), Fault>;

    /// The due calls of one kind, as far as its limits allow for all workers together. Each is this
    /// worker's for `lease`.
    async fn claim_calls(&self, _kind: &CallInfo, _lease: Duration) -> Result<ClaimedCalls, Fault> {
        Ok(ClaimedCalls::default())
    }

    /// Takes a claimed call a step on. Returns false, and does nothing, if it has been claimed again.
    async fn step_call(&self, _call: &ClaimedCall, _step: &CallStep) -> Result<bool, Fault> {
        Ok(false)
    }

    /// Moves some of the scheduled commands that are due to the end of the queue.
    async fn admit_due(&self) -> Result<(), Fault>;

    /// What lies ahead.
    async fn outlook(&self) -> Result<Outlook, Fault>;

    /// The database's time.
    async fn now(&self) -> Result<DateTime<Utc>, Fault>;

    /// A schedule's next time. A new schedule, or one whose `cron` has changed, is set to `first`.
    async fn next_time(
        &self,
        schedule: &str,
        cron: &str,
        first: DateTime<Utc>,
    ) -> Result<DateTime<Utc>, Fault>;

    /// Moves a schedule from `due` to `next` and enqueues `command`, unless another worker has.
    async fn fire(
        &self,
        schedule: &str,
        due: DateTime<Utc>,
        next: DateTime<Utc>,
        command: Envelope,
    ) -> Result<(), Fault>;

    /// As [`fire`](Self::fire), with a command for each tenant. The default can enqueue only one.
    async fn fire_all(
        &self,
        schedule: &str,
        due: DateTime<Utc>,
        next: DateTime<Utc>,
        commands: Vec<Envelope>,
    ) -> Result<(), Fault> {
        let several = |_| Fault::new("this queue cannot fire a schedule for each tenant");
        let [command] = <[Envelope; 1]>::try_from(commands).map_err(several)?;
        self.fire(schedule, due, next, command).await
    }

    /// Deletes some done and rejected commands that ended more than `age` ago, with their keys.
    /// Returns how many.
    async fn prune(&self, age: Duration) -> Result<u64, Fault>;

    /// Returns when there may be new commands, from this process or another. It may return when
    /// there are none, and it does not miss those that arrived since it last returned.
    async fn changed(&self);
}
