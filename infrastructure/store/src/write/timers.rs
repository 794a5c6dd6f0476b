//! The rows that cancel a timer.
//!
//! A timer is a delayed command that holds a key. Cancelling deletes the command from wherever it
//! waits. If a worker is running it, that run finds nothing to acknowledge, and is not committed.

use std::sync::Arc;

use foldhash::HashMap;
use ladework_bus::ports::{Commit, Envelope};

use super::staged::{Place, Staged};
use super::statement::{Column, Draft, Phase, Statement};
use crate::CellType::{Text, Uuid};
use crate::Engine;

const KEY: Column<'static> = ("key", Text);

pub(crate) struct TimerStatements {
    /// Takes the key's row, so that two commands that set one timer take turns.
    lock: Arc<Statement>,
    /// In the order that a command passes through them, so one on the move is still found.
    deletes: [Arc<Statement>; 3],
}

impl TimerStatements {
    pub(super) fn new(engine: Engine) -> Self {
        let on = |table| Draft::on(table, engine, Phase::Timers);
        let its_command = |table| {
            let mut delete = on(table);
            let key = engine.looked_up("held.key", &delete.parameter(Text));
            let id = format!("(SELECT command_id FROM ladework_keys AS held WHERE {key})");
            delete.delete(&[engine.looked_up("id", &id)])
        };
        let mut free = on("ladework_keys");
        let freed = free.find(KEY, &[]);
        let taken = "ON CONFLICT (key) DO UPDATE SET fingerprint = NULL";
        Self {
            lock: on("ladework_keys").insert(&[KEY, ("command_id", Uuid)], &[], taken),
            deletes: [
                its_command("ladework_scheduled"),
                its_command("ladework_queue"),
                free.delete(&freed),
            ],
        }
    }

    pub(crate) fn cancel(&self, key: &str, staged: &mut Staged) {
        staged.push(&self.lock, [key.into(), uuid::Uuid::nil().into()]);
        for (step, delete) in (1..).zip(&self.deletes) {
            staged.push_at(Place { step, ..Place::default() }, delete, [key.into()]);
        }
    }
}

/// For each timer that a chain cancels or sets, the last of its commands that does.
pub(crate) struct Cancellations<'a>(HashMap<&'a str, usize>);

impl<'a> Cancellations<'a> {
    pub(crate) fn of(commits: &'a [Commit]) -> Self {
        let keys = |(command, commit): (usize, &'a Commit)| {
            commit.cancelled_timers.iter().map(move |key| (key.as_str(), command))
        };
        Self(commits.iter().enumerate().flat_map(keys).collect())
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &'a str> {
        self.0.keys().copied()
    }

    /// Whether the `command`th's follow-up is a timer that a later command takes back.
    pub(crate) fn cover(&self, command: usize, follow_up: &Envelope) -> bool {
        follow_up.key.as_deref().and_then(|key| self.0.get(key)).is_some_and(|last| *last > command)
    }

    /// How many of the commits come before a timer that one of them cancels. That timer must find
    /// its row gone, so it cannot share their transaction.
    pub(crate) fn before_cancelled_timer(commits: &[Commit]) -> usize {
        let mut cancelled = foldhash::HashSet::default();
        let is_cancelled = |commit: &Commit| {
            let mut keys = commit.receipts.iter().filter_map(|it| it.envelope.key.as_ref());
            let found = !cancelled.is_empty() && keys.any(|key| cancelled.contains(key));
            cancelled.extend(commit.cancelled_timers.iter().cloned());
            found
        };
        commits.iter().position(is_cancelled).unwrap_or(commits.len())
    }
}
