//! Decides what an attempt means for a command: its end, another attempt, or a wait.

use std::time::Duration;

use ladework_bus::ports::{Claimed, Commit, Ending, Hold, Lanes, Receipt};
use ladework_bus::{Fault, Setback};
use uuid::Uuid;

use super::{Attempted, Run};
use crate::backlog::{Used, Waiting};
use crate::report::Report;
use crate::shared::Shared;

/// The results of a run since its last commit, one for each command.
pub(super) struct Uncommitted {
    worker: Uuid,
    pub(super) commits: Vec<Commit>,
    notes: Vec<Note>,
}

/// What a commit does not say of its command.
struct Note {
    losses: u32,
    /// How many errors it had before this attempt.
    errors: usize,
    /// The command, if it is held. Otherwise its receipt has it.
    held: Option<Box<Claimed>>,
}

impl Run {
    pub(super) fn settle(&mut self, next: Waiting, attempted: Attempted) {
        match attempted {
            Ok((commit, ending)) => self.uncommitted.end(next, commit, ending),
            Err(Setback::Unknown) => self.hold(next, None, None),
            Err(Setback::Unreadable(why)) => self.uncommitted.bury(next, why),
            Err(setback) => self.fail(next, &setback.into()),
        }
    }

    /// Uses up an attempt.
    pub(super) fn fail(&mut self, next: Waiting, fault: &Fault) {
        let (settings, failures) = (&self.crew.shared.settings, next.command.errors.len() + 1);
        if failures < settings.attempts {
            self.hold(next, Some(settings.pause(failures)), Some(fault.to_string()));
        } else {
            self.uncommitted.bury(next, fault.to_string());
        }
    }

    /// Leaves the command in the queue for a while, and the later ones of its subject behind it.
    pub(super) fn hold(&mut self, next: Waiting, pause: Option<Duration>, error: Option<String>) {
        self.backlog.cut(&next);
        let Waiting { command, losses, .. } = next;
        let errors = command.errors.iter().cloned().chain(error).collect();
        let mut commit = Commit::default();
        commit.hold = Some(Hold::of(&command, pause, errors));
        let note = Note { losses, errors: command.errors.len(), held: Some(Box::new(command)) };
        self.uncommitted.push(commit, note);
    }
}

impl Uncommitted {
    pub(super) fn new(worker: Uuid) -> Self {
        Self { worker, commits: Vec::new(), notes: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.commits.len()
    }

    pub(super) fn end(&mut self, next: Waiting, mut commit: Commit, ending: Ending) {
        let Claimed { position, envelope, errors, .. } = next.command;
        let note = Note { losses: next.losses, errors: errors.len(), held: None };
        commit.receipts = vec![Receipt::new(position, envelope, ending, errors)];
        self.push(commit, note);
    }

    fn bury(&mut self, next: Waiting, error: String) {
        self.end(next, Commit::default(), Ending::Dead);
        if let Some(receipt) = self.commits.last_mut().and_then(|it| it.receipts.last_mut()) {
            receipt.errors.push(error);
        }
    }

    fn push(&mut self, mut commit: Commit, note: Note) {
        commit.worker = Some(self.worker);
        // Most runs have one command, and a list would make room for four.
        if self.commits.is_empty() {
            self.commits.reserve_exact(1);
        }
        self.commits.push(commit);
        self.notes.push(note);
    }

    /// Reports the first `made` commands, and forgets them.
    pub(super) fn report(&mut self, made: usize, shared: &Shared) {
        for (commit, note) in self.commits.drain(..made).zip(self.notes.drain(..made)) {
            if !commit.calls.is_empty() {
                shared.call_asked.send_replace(());
            }
            commit.receipts.iter().for_each(|it| shared.reporter.report(Report::Ended(it)));
            let (Some(hold), Some(command)) = (&commit.hold, &note.held) else { continue };
            match hold.pause {
                None => shared.reporter.report(Report::Unknown(&command.envelope)),
                Some(pause) => {
                    if hold.errors.len() > note.errors {
                        shared.reporter.report(Report::Retrying(&command.envelope, pause));
                    }
                    shared.retry_set.notify_one();
                }
            }
        }
    }

    /// Gives back the commands as they were before they ran.
    pub(super) fn undo(&mut self) -> Vec<Waiting> {
        let undo = |(mut commit, note): (Commit, Note)| {
            let used = Used::by(&commit).collect();
            let command = note.held.map(|held| *held).or_else(|| {
                let Receipt { position, envelope, mut errors, .. } = commit.receipts.pop()?;
                let mut command = Claimed::new(position?, Lanes::NONE, envelope);
                errors.truncate(note.errors);
                command.errors = errors;
                Some(command)
            })?;
            Some(Waiting { command, used, losses: note.losses })
        };
        self.commits.drain(..).zip(self.notes.drain(..)).filter_map(undo).collect()
    }
}
