//! Commands that another command or an event leads to.

use chrono::{DateTime, Utc};

use crate::Command;
use crate::erased::{AnyData, CommandType};

/// What an event subscriber writes to. The commands are enqueued in the event's own commit, so
/// there is exactly one of each for every event.
pub struct FollowUps {
    now: DateTime<Utc>,
    pub(crate) commands: Vec<FollowUp>,
}

pub(crate) struct FollowUp {
    pub(crate) kind: CommandType,
    pub(crate) command: Box<dyn AnyData>,
    pub(crate) run_at: Option<DateTime<Utc>>,
}

impl FollowUps {
    pub(crate) fn new(now: DateTime<Utc>) -> Self {
        Self { now, commands: Vec::new() }
    }

    /// The time at which the command that caused the event began to run.
    pub fn now(&self) -> DateTime<Utc> {
        self.now
    }

    /// Enqueues a command.
    pub fn enqueue(&mut self, command: impl Command) {
        self.push(command, None);
    }

    /// Enqueues a command to run at a later time.
    pub fn enqueue_at(&mut self, command: impl Command, time: DateTime<Utc>) {
        self.push(command, Some(time));
    }

    fn push<C: Command>(&mut self, command: C, run_at: Option<DateTime<Utc>>) {
        let kind = CommandType::of::<C>();
        self.commands.push(FollowUp { kind, command: Box::new(command), run_at });
    }
}

impl std::fmt::Debug for FollowUps {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.commands.iter().map(|each| each.kind.name)).finish()
    }
}
