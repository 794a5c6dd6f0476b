//! The queue and its past, as an operator sees them.

use std::time::Duration;

use async_trait::async_trait;
use chrono::{DateTime, Utc};
use serde::Serialize;
use uuid::Uuid;

use super::Envelope;
use crate::{Failure, Fault, Problem, Subject};

/// Looks commands up, and retries, discards and pauses them.
#[async_trait]
pub trait Ledger: Send + Sync + 'static {
    /// Succeeds if the database answers, takes writes, and is not known to be damaged.
    async fn ping(&self) -> Result<(), Fault>;

    /// Counts the commands that have not ended, and the dead ones.
    async fn stats(&self) -> Result<Stats, Fault>;

    /// The commands that ended in each of the last `steps` periods of `step`, oldest period first.
    async fn throughput(&self, step: Duration, steps: u32) -> Result<Vec<Throughput>, Fault>;

    /// One command, wherever it is.
    async fn command(&self, id: Uuid) -> Result<Option<CommandRecord>, Fault>;

    /// The matching commands by falling id, which is newest first.
    async fn commands(&self, filter: &CommandFilter) -> Result<Vec<CommandRecord>, Fault>;

    /// All that was started by the same request as this command or call, each with its depth and
    /// below the one that started it. It has the newest 1,000, and is empty for an unknown id.
    async fn tree(&self, id: Uuid) -> Result<Vec<(usize, CommandRecord)>, Fault> {
        let Some(record) = self.command(id).await? else { return Ok(Vec::new()) };
        let correlation = record.envelope.correlation;
        let all = CommandFilter {
            correlation: Some(correlation),
            limit: 1000,
            ..CommandFilter::default()
        };
        let mut records = self.commands(&all).await?;
        records.retain(|record| record.envelope.correlation == correlation);
        Ok(super::tree::in_tree_order(records))
    }

    /// Up to `limit` subjects of commands and events that hold the letters and digits of `text`,
    /// in any case. Those whose key is `text` come first.
    ///
    /// The default knows only the subjects of the latest commands.
    async fn subjects(&self, text: &str, limit: u32) -> Result<Vec<Subject>, Fault> {
        let latest =
            self.commands(&CommandFilter { limit: 500, ..CommandFilter::default() }).await?;
        let mut found: Vec<_> = latest.into_iter().map(|record| record.envelope.subject).collect();
        found.retain(|subject| subject.as_str().to_lowercase().contains(&text.to_lowercase()));
        found.sort_by_key(|subject| (subject.key() != text, subject.clone()));
        found.dedup();
        found.truncate(limit as usize);
        Ok(found)
    }

    /// The dead commands, or those with this name, in the order that they had in the queue.
    async fn dead_in_order(&self, name: Option<&str>) -> Result<Vec<Uuid>, Fault> {
        let (state, name) = (Some(CommandState::Dead), name.map(str::to_owned));
        let all = CommandFilter { state, name, limit: u32::MAX, ..CommandFilter::default() };
        Ok(self.commands(&all).await?.iter().rev().map(|record| record.envelope.id).collect())
    }

    /// Puts a dead command at the end of the queue with fresh attempts.
    ///
    /// Refuses with `not_found` if no dead command has this id, and with `key_reused` if another
    /// command has taken its key since.
    async fn retry(&self, id: Uuid) -> crate::Outcome<()>;

    /// Deletes a scheduled, pending or dead command, which frees its key and its subject. If it is
    /// running, that run is not committed. Refuses with `not_found` if there is no such command.
    ///
    /// A call gets no further attempt, and is answered as unknown. A second discard deletes it.
    async fn discard(&self, id: Uuid) -> crate::Outcome<()>;

    /// Keeps all workers from running the queued commands with this name, or with `None` any.
    /// Later commands of their subjects wait behind them. Direct sends go on.
    async fn pause(&self, _command: Option<&str>) -> crate::Outcome<()> {
        Err(Failure::rejected("unsupported", "this store cannot pause commands"))
    }

    /// Ends the pause of this name, or with `None` every pause. Refuses a name with `paused` while
    /// all commands are paused.
    async fn resume(&self, _command: Option<&str>) -> crate::Outcome<()> {
        Ok(())
    }
}

/// A standing order not to run some commands. See [`Ledger::pause`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Pause {
    /// Their name. `None` is every command.
    pub command: Option<String>,
    /// When it was given.
    pub since: DateTime<Utc>,
}

impl Pause {
    /// A pause of the commands with this name, or of all.
    pub fn new(command: Option<String>, since: DateTime<Utc>) -> Self {
        Self { command, since }
    }
}

/// Where a command is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CommandState {
    /// Its `run_at` has not come.
    Scheduled,
    /// Due, running, or awaiting a retry.
    Pending,
    /// It took effect.
    Done,
    /// It was refused.
    Rejected,
    /// It used up its attempts, or cannot be read.
    Dead,
}

impl CommandState {
    /// Every state.
    pub const ALL: &[Self] =
        &[Self::Scheduled, Self::Pending, Self::Done, Self::Rejected, Self::Dead];

    /// The name in lower case, as it is stored and printed.
    pub fn name(self) -> &'static str {
        match self {
            Self::Scheduled => "scheduled",
            Self::Pending => "pending",
            Self::Done => "done",
            Self::Rejected => "rejected",
            Self::Dead => "dead",
        }
    }

    /// The state with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|state| state.name() == name)
    }
}

/// A command, and what has become of it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CommandRecord {
    /// The command. The payload of a done one is not kept, and is empty here.
    pub envelope: Envelope,
    /// Where it is.
    pub state: CommandState,
    /// The fault of each failed attempt.
    pub errors: Vec<String>,
    /// When it will be tried again.
    pub retry_at: Option<DateTime<Utc>>,
    /// When it ended.
    pub finished_at: Option<DateTime<Utc>>,
    /// A done command's reply in stored form. [`Dispatcher::reply`](crate::Dispatcher::reply)
    /// gives the API form.
    pub reply: Option<String>,
    /// Why it was rejected.
    pub problem: Option<Problem>,
}

impl CommandRecord {
    /// A record with nothing but the command and its state.
    pub fn new(envelope: Envelope, state: CommandState) -> Self {
        let (retry_at, finished_at, reply, problem) = (None, None, None, None);
        Self { envelope, state, errors: Vec::new(), retry_at, finished_at, reply, problem }
    }
}

/// Which commands to list.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CommandFilter {
    /// Only in this state.
    pub state: Option<CommandState>,
    /// Only with this name.
    pub name: Option<String>,
    /// Only with this subject, such as `order:10248`.
    pub subject: Option<String>,
    /// Only those of this conversation.
    pub correlation: Option<Uuid>,
    /// Only with a lower id: the last id of the page before.
    pub before: Option<Uuid>,
    /// At most so many. The default is 50.
    pub limit: u32,
}

impl Default for CommandFilter {
    fn default() -> Self {
        Self { state: None, name: None, subject: None, correlation: None, before: None, limit: 50 }
    }
}

/// The state of the queue.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Commands that are due, running or awaiting a retry.
    pub pending: u64,
    /// Of those, the ones awaiting a retry.
    pub retrying: u64,
    /// Of those, the ones whose type or version a worker did not know.
    pub unknown: u64,
    /// Of the rest of those, the ones that are paused.
    pub paused: u64,
    /// Of those, the ones that are calls, open or waiting.
    pub calls: u64,
    /// Commands whose `run_at` has not come.
    pub scheduled: u64,
    /// Dead commands.
    pub dead: u64,
    /// Workers whose lease stands.
    pub workers: u64,
    /// The age of the oldest pending command.
    pub oldest_pending_seconds: Option<f64>,
    /// What is paused, whether or not such commands are queued.
    pub pauses: Vec<Pause>,
}

impl Stats {
    /// The commands that have not ended and the dead ones, each under one state. So here `pending`
    /// leaves out those that have their own.
    pub fn depths(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let depths = [
            ("pending", self.pending.saturating_sub(self.retrying + self.unknown + self.paused)),
            ("retrying", self.retrying),
            ("unknown", self.unknown),
            ("paused", self.paused),
            ("scheduled", self.scheduled),
            ("dead", self.dead),
        ];
        depths.into_iter()
    }

    /// Sets the gauges `ladework_queue_depth`, by [state](Self::depths), and
    /// `ladework_queue_oldest_seconds`.
    #[expect(clippy::cast_precision_loss, reason = "gauges are floats, exact up to 2^53")]
    pub fn record_metrics(&self) {
        for (state, depth) in self.depths() {
            metrics::gauge!("ladework_queue_depth", "state" => state).set(depth as f64);
        }
        let oldest = self.oldest_pending_seconds.unwrap_or_default();
        metrics::gauge!("ladework_queue_oldest_seconds").set(oldest);
    }
}

/// The commands that ended in one period.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Throughput {
    /// When the period began.
    pub from: DateTime<Utc>,
    /// How many took effect.
    pub done: u64,
    /// How many were refused.
    pub rejected: u64,
    /// How many died.
    pub dead: u64,
    /// How many were pending when the period ended, among the commands that are still kept.
    pub depth: u64,
}
