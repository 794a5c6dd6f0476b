//! The commands, timers and calls that a command or an event leads to.

use chrono::{DateTime, Utc};

use crate::erased::{AnyData, CommandType};
use crate::{Call, Command};

/// What an event subscriber writes to. The commands are enqueued in the event's own commit, so
/// there is exactly one of each for every event.
pub struct FollowUps {
    now: DateTime<Utc>,
    pub(crate) commands: Vec<FollowUp>,
    pub(crate) calls: Vec<FollowUp>,
    /// The keys of the timers that are cancelled or set.
    pub(crate) cancelled: Vec<String>,
}

pub(crate) struct FollowUp {
    pub(crate) kind: CommandType,
    pub(crate) command: Box<dyn AnyData>,
    pub(crate) run_at: Option<DateTime<Utc>>,
    /// A timer's key, or a call's.
    pub(crate) key: Option<String>,
}

impl FollowUps {
    pub(crate) fn new(now: DateTime<Utc>) -> Self {
        Self { now, commands: Vec::new(), calls: Vec::new(), cancelled: Vec::new() }
    }

    /// The time at which the command that caused the event began to run.
    pub fn now(&self) -> DateTime<Utc> {
        self.now
    }

    /// Enqueues a command.
    pub fn enqueue(&mut self, command: impl Command) {
        self.push(command, None, None);
    }

    /// Enqueues a command to run at a later time.
    pub fn enqueue_at(&mut self, command: impl Command, time: DateTime<Utc>) {
        self.push(command, Some(time), None);
    }

    /// Enqueues a command for a later time, in the place of any timer with this key that has not fired.
    ///
    /// Keys are shared by the whole tenant, so put the aggregate's id in one.
    pub fn set_timer(
        &mut self,
        key: impl Into<String>,
        command: impl Command,
        time: DateTime<Utc>,
    ) {
        let key = key.into();
        self.cancel_timer(&key);
        self.push(command, Some(time), Some(key));
    }

    /// Takes back the timer with this key, unless it has fired. If it is firing at this moment, only
    /// the one that commits first has its way.
    pub fn cancel_timer(&mut self, key: impl Into<String>) {
        let key = key.into();
        self.commands.retain(|command| command.key.as_ref() != Some(&key));
        self.cancelled.push(key);
    }

    /// Asks for a call, under a new idempotency key. A worker makes it once this commit is made.
    pub fn call(&mut self, call: impl Call) {
        self.push_call(call, None);
    }

    /// As [`call`](Self::call), under a key of your own. With the key of a call whose result is
    /// unknown, the service does not act twice.
    pub fn call_with_key(&mut self, call: impl Call, key: impl Into<String>) {
        self.push_call(call, Some(key.into()));
    }

    fn push<C: Command>(&mut self, command: C, run_at: Option<DateTime<Utc>>, key: Option<String>) {
        let kind = CommandType::of::<C>();
        self.commands.push(FollowUp { kind, command: Box::new(command), run_at, key });
    }

    fn push_call<C: Call>(&mut self, call: C, key: Option<String>) {
        let kind = CommandType::of_call::<C>();
        self.calls.push(FollowUp { kind, command: Box::new(call), run_at: None, key });
    }
}

impl std::fmt::Debug for FollowUps {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.commands.iter().map(|each| each.kind.name)).finish()
    }
}
