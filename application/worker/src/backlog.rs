//! The commands that a run has yet to commit.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use ladework_bus::Subject;
use ladework_bus::ports::{Claimed, Commit};

use crate::hand::Left;

/// Losing twice in a row is chance. After that a chain is too long for the gaps between others' commits.
const LOSSES_BY_CHANCE: u32 = 2;

/// Commands of one subject, or of several that share aggregates, in an order that they may run in.
pub(crate) struct Backlog {
    pub(crate) waiting: VecDeque<Waiting>,
    /// The subjects that the shift has not been given back yet.
    subjects: Vec<Subject>,
    /// Those of them that left commands in the queue.
    broken: HashSet<Subject>,
    /// The most commands to a commit. Whatever follows a refused command has run in vain.
    pub(crate) window: usize,
}

pub(crate) struct Waiting {
    pub(crate) command: Claimed,
    /// The aggregates that its last run used. The next one will most likely use the same.
    pub(crate) used: Vec<Used>,
    /// How many commits in a row have met a conflict with it at their head.
    pub(crate) losses: u32,
}

pub(crate) struct Used {
    pub(crate) aggregate: Subject,
    /// Whether it changed the aggregate, or lost to someone who did.
    pub(crate) contested: bool,
}

impl Used {
    pub(crate) fn by(commit: &Commit) -> impl Iterator<Item = Self> {
        let present = commit.changes.iter().map(|it| (&it.subject, it.writes()));
        let all = present.chain(commit.absent.iter().map(|absent| (absent, false)));
        all.map(|(aggregate, contested)| Self { aggregate: aggregate.clone(), contested })
    }
}

impl Waiting {
    pub(crate) fn new(command: Claimed) -> Self {
        Self { command, used: Vec::new(), losses: 0 }
    }

    pub(crate) fn subject(&self) -> &Subject {
        &self.command.envelope.subject
    }
}

impl Default for Backlog {
    fn default() -> Self {
        let (waiting, subjects, broken) = Default::default();
        Self { waiting, subjects, broken, window: usize::MAX }
    }
}

impl Backlog {
    pub(crate) fn new(subject: Subject, commands: Vec<Claimed>) -> Self {
        let waiting = commands.into_iter().map(Waiting::new).collect();
        Self { waiting, subjects: vec![subject], ..Self::default() }
    }

    /// Leaves this command, and those of its subject behind it, to a later claim.
    pub(crate) fn cut(&mut self, from: &Waiting) {
        let (subject, position) = (from.subject(), from.command.position);
        self.waiting.retain(|it| it.command.position < position || it.subject() != subject);
        self.broken.insert(subject.clone());
    }

    /// Leaves all but the first `kept` commands of each subject to a later claim. Returns the subjects
    /// that are to blame for a slow run: the only one, or those that had more.
    pub(crate) fn shorten(&mut self, kept: usize) -> Vec<Subject> {
        let mut counts = HashMap::<Subject, usize>::default();
        self.waiting.retain(|command| {
            let count = counts.entry(command.subject().clone()).or_default();
            *count += 1;
            *count <= kept
        });
        counts.retain(|_, count| *count > kept);
        self.broken.extend(counts.keys().cloned());
        if self.subjects.len() == 1 { self.subjects.clone() } else { counts.into_keys().collect() }
    }

    /// Puts commands that must run again back at the front. They are in the order in which they ran.
    pub(crate) fn restore(&mut self, commands: Vec<Waiting>) {
        commands.into_iter().rev().for_each(|command| self.waiting.push_front(command));
    }

    /// Notes that these aggregates were changed by others.
    pub(crate) fn contest(&mut self, aggregates: &[Subject]) {
        let aggregates: HashSet<_> = aggregates.iter().collect();
        for used in self.waiting.iter_mut().flat_map(|command| &mut command.used) {
            used.contested |= aggregates.contains(&used.aggregate);
        }
    }

    /// Counts a conflict against the command at the head of so many, and returns its losses.
    pub(crate) fn lose(&mut self, commands: usize) -> u32 {
        let Some(head) = self.waiting.front_mut() else { return 0 };
        head.losses += 1;
        if head.losses > LOSSES_BY_CHANCE {
            self.window = (commands / 4).max(1);
        }
        head.losses
    }

    pub(crate) fn used(&self) -> impl Iterator<Item = &Used> {
        self.waiting.iter().flat_map(|command| &command.used)
    }

    pub(crate) fn absorb(&mut self, mut other: Self) {
        self.waiting.append(&mut other.waiting);
        self.subjects.append(&mut other.subjects);
        self.broken.extend(other.broken);
        self.window = self.window.min(other.window);
    }

    /// Leaves all remaining commands to a later claim.
    pub(crate) fn abandon(&mut self) {
        self.broken.extend(self.waiting.drain(..).map(|it| it.command.envelope.subject));
    }

    /// Gives up the subjects that have no command left to run. Nothing may be uncommitted.
    pub(crate) fn finished(&mut self) -> Vec<(Subject, Left)> {
        let busy: HashSet<_> = self.waiting.iter().map(Waiting::subject).collect();
        let finished = self.subjects.extract_if(.., |subject| !busy.contains(subject));
        let left = |subject| {
            let left = if self.broken.remove(&subject) { Left::Broken } else { Left::Whole };
            (subject, left)
        };
        finished.map(left).collect()
    }
}
