//! The commands that a worker has claimed, in one line per subject.
//!
//! The invariant: a subject's line is always a prefix of its commands in the queue. Whenever a
//! command leaves the line without having ended, everything behind it leaves too, and a later claim
//! brings them back in order.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use ladework_bus::Subject;
use ladework_bus::ports::{Claim, Claimed, Lanes};

/// A command that was in hand at two crashes may be their cause, and runs alone.
const SUSPECT_AT: u32 = 2;
const CLAIMS_IN_HAND: usize = 3;
const BYTES_PER_CLAIM: usize = 8 << 20;

pub(crate) struct Hand {
    batch: usize,
    lines: HashMap<Subject, Line>,
    /// Subjects whose lines are waiting to start. May list some that no longer are.
    ready: Vec<Subject>,
    suspects: VecDeque<Subject>,
    running_suspect: Option<Subject>,
    /// Runs in progress that are not slow.
    brisk: usize,
    /// Subjects that lost commands since the claim in flight began. It has left those out, so what
    /// it brings of these subjects would not be a prefix.
    disturbed: HashSet<Subject>,
    size: Size,
    /// Whether the queue may hold something that a claim would bring.
    hungry: bool,
}

#[derive(Default)]
struct Line {
    lane: Lanes,
    /// The position and payload size of each command in the current run.
    running: Vec<(i64, usize)>,
    waiting: Vec<Claimed>,
    slow: bool,
}

#[derive(Default)]
struct Size {
    commands: usize,
    bytes: usize,
}

impl Size {
    fn remove(&mut self, payloads: impl Iterator<Item = usize>) {
        for bytes in payloads {
            (self.commands, self.bytes) = (self.commands - 1, self.bytes - bytes);
        }
    }
}

/// Commands of one subject, to run in a row.
pub(crate) struct Dealt {
    pub(crate) subject: Subject,
    pub(crate) commands: Vec<Claimed>,
    pub(crate) suspect: bool,
}

/// How a run left its line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Left {
    /// Every command that it was dealt has ended.
    Whole,
    /// Some are still in the queue.
    Broken,
}

impl Hand {
    pub(crate) fn new(batch: usize) -> Self {
        Self {
            batch,
            lines: HashMap::default(),
            ready: Vec::new(),
            suspects: VecDeque::new(),
            running_suspect: None,
            brisk: 0,
            disturbed: HashSet::default(),
            size: Size::default(),
            hungry: true,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// The most commands that can be in hand at once.
    pub(crate) fn capacity(&self) -> usize {
        // With a tiny batch, a few slow handlers would otherwise fill the hand.
        (CLAIMS_IN_HAND * self.batch).max(self.batch + 512)
    }

    /// Notes that the queue has changed.
    pub(crate) fn whet(&mut self) {
        self.hungry = true;
    }

    /// Begins a claim, if one is worth making and there is room. At most one may be in flight.
    pub(crate) fn claim(&mut self, lanes: Lanes) -> Option<Claim> {
        if !self.hungry
            || lanes.is_empty()
            || self.size.commands + self.batch > self.capacity()
            || self.size.bytes > CLAIMS_IN_HAND * BYTES_PER_CLAIM
        {
            return None;
        }
        self.hungry = false;
        self.disturbed.clear();
        let mut claim = Claim::default();
        (claim.lanes, claim.limit, claim.byte_limit) = (lanes, self.batch, BYTES_PER_CLAIM);
        for (subject, line) in &self.lines {
            if line.slow || line.waiting.len() >= self.batch {
                claim.busy.push(subject.clone());
            }
            claim.in_hand.extend(line.running.iter().map(|(position, _)| position));
            claim.in_hand.extend(line.waiting.iter().map(|command| command.position));
        }
        Some(claim)
    }

    /// Adds what a claim brought, as far as it is in `lanes`.
    pub(crate) fn take(&mut self, claimed: Vec<Claimed>, lanes: Lanes) {
        let bytes: usize = claimed.iter().map(|command| command.envelope.payload.len()).sum();
        self.hungry |= claimed.len() >= self.batch || bytes >= BYTES_PER_CLAIM;
        for command in claimed {
            let subject = &command.envelope.subject;
            if (command.lane & lanes).is_empty() || self.disturbed.contains(subject) {
                continue;
            }
            self.size.commands += 1;
            self.size.bytes += command.envelope.payload.len();
            let line = self.lines.entry(subject.clone()).or_insert_with(|| {
                self.ready.push(subject.clone());
                Line { lane: command.lane, waiting: Vec::with_capacity(1), ..Line::default() }
            });
            line.waiting.push(command);
        }
    }

    /// The runs that can start now.
    pub(crate) fn deal(&mut self) -> Vec<Dealt> {
        if let Some(suspect) = &self.running_suspect {
            if self.lines.get(suspect).is_some_and(|line| !line.slow) {
                return Vec::new();
            }
        } else if !self.suspects.is_empty() && self.brisk > 0 {
            return Vec::new();
        } else {
            while let Some(subject) = self.suspects.pop_front() {
                if let Some(dealt) = self.start(subject, true) {
                    self.running_suspect = Some(dealt.subject.clone());
                    return vec![dealt];
                }
            }
        }
        let ready = std::mem::take(&mut self.ready);
        let dealt: Vec<_> = ready.into_iter().filter_map(|it| self.start(it, false)).collect();
        if dealt.is_empty() && !self.suspects.is_empty() && self.running_suspect.is_none() {
            return self.deal();
        }
        dealt
    }

    fn start(&mut self, subject: Subject, suspect: bool) -> Option<Dealt> {
        let line = self.lines.get_mut(&subject).filter(|line| line.running.is_empty())?;
        let innocent = line.waiting.iter().take_while(|it| it.suspicions < SUSPECT_AT).count();
        if !suspect && innocent == 0 {
            self.suspects.push_back(subject);
            return None;
        }
        let rest = line.waiting.split_off(if suspect { 1 } else { innocent });
        let commands = std::mem::replace(&mut line.waiting, rest);
        line.running.extend(commands.iter().map(|it| (it.position, it.envelope.payload.len())));
        self.brisk += 1;
        self.hungry |= commands.len() + line.waiting.len() >= self.batch;
        Some(Dealt { subject, commands, suspect })
    }

    /// A run has turned slow, and has let go of all but `kept` commands.
    pub(crate) fn slowed(&mut self, subject: &Subject, kept: usize) {
        let Some(line) = self.lines.get_mut(subject).filter(|line| !line.slow) else { return };
        line.slow = true;
        self.brisk -= 1;
        let kept = kept.min(line.running.len());
        self.size.remove(line.running.drain(kept..).map(|(_, bytes)| bytes));
        self.drop_waiting(subject);
    }

    pub(crate) fn finished(&mut self, subject: Subject, left: Left) {
        let Some(line) = self.lines.get_mut(&subject) else { return };
        self.running_suspect.take_if(|suspect| *suspect == subject);
        self.brisk -= usize::from(!line.slow);
        self.hungry |= line.slow;
        self.size.remove(line.running.drain(..).map(|(_, bytes)| bytes));
        if left == Left::Broken {
            self.drop_waiting(&subject);
        } else if line.waiting.is_empty() {
            self.lines.remove(&subject);
        } else {
            self.ready.push(subject);
        }
    }

    /// Lets go of the commands in these lanes that have not started.
    pub(crate) fn retire(&mut self, lanes: Lanes) {
        let retired = self.lines.iter().filter(|(_, line)| !(line.lane & lanes).is_empty());
        for subject in retired.map(|(subject, _)| subject.clone()).collect::<Vec<_>>() {
            self.drop_waiting(&subject);
        }
    }

    fn drop_waiting(&mut self, subject: &Subject) {
        let Some(line) = self.lines.get_mut(subject) else { return };
        self.size.remove(line.waiting.drain(..).map(|command| command.envelope.payload.len()));
        if line.running.is_empty() {
            self.lines.remove(subject);
        }
        self.disturbed.insert(subject.clone());
        self.hungry = true;
    }

    /// The lanes that have commands in hand, and those of them with a slow run.
    pub(crate) fn lanes(&self) -> (Lanes, Lanes) {
        self.lines.values().fold((Lanes::NONE, Lanes::NONE), |(used, slow), line| {
            (used | line.lane, if line.slow { slow | line.lane } else { slow })
        })
    }
}

#[cfg(test)]
mod tests;
