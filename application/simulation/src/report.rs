//! What a run reached, and what it did not.

use std::collections::BTreeMap;
use std::fmt;

use ladework_bus::Problem;
use ladework_model::{Machine, Transition};

use crate::memory::Notes;

/// One transition, from one of the states that it can leave.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) machine: &'static str,
    pub(crate) from: &'static str,
    name: &'static str,
}

impl Edge {
    pub(crate) fn new(machine: &Machine, from: &'static str, row: &Transition) -> Self {
        Self { machine: machine.name(), from, name: row.name }
    }
}

/// What a run that broke nothing has tried. The same seed gives an equal one.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Report {
    pub(crate) seed: u64,
    pub(crate) stories: usize,
    pub(crate) steps: usize,
    pub(crate) messages: BTreeMap<String, Tally>,
    pub(crate) taken: BTreeMap<Edge, usize>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub(crate) accepted: usize,
    /// Why it was last turned down, kept until it is first accepted.
    refusal: Option<String>,
}

impl Report {
    /// How many steps were played. Those of [twins](crate::Check::Rejections) are not counted.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// How often the message of this name took effect or was answered.
    pub fn accepted(&self, message: &str) -> usize {
        self.messages.get(message).map_or(0, |tally| tally.accepted)
    }

    /// The commands that never took effect, internal ones included, and the queries never answered.
    pub fn never_accepted(&self) -> Vec<&str> {
        self.messages.iter().filter(|(_, it)| it.accepted == 0).map(|(name, _)| &**name).collect()
    }

    /// The transitions that were never taken, each as `OrderStatus: cancel from paid`.
    pub fn never_taken(&self) -> Vec<String> {
        let never = self.taken.iter().filter(|(_, times)| **times == 0);
        never.map(|(it, _)| format!("{}: {} from {}", it.machine, it.name, it.from)).collect()
    }

    /// Whether every message was accepted, and every transition taken.
    pub fn is_complete(&self) -> bool {
        self.reached() == self.messages.len() + self.taken.len()
    }

    /// How many messages and transitions it has reached.
    pub(crate) fn reached(&self) -> usize {
        let accepted = self.messages.values().map(|tally| &tally.accepted);
        accepted.chain(self.taken.values()).filter(|times| **times > 0).count()
    }

    pub(crate) fn expect(&mut self, machine: &Machine) {
        for row in machine.transitions() {
            for from in row.from {
                self.taken.entry(Edge::new(machine, from, row)).or_default();
            }
        }
    }

    pub(crate) fn note(&mut self, notes: &Notes) {
        for (name, rejection) in &notes.ended {
            self.count(name, rejection.as_ref().map(Problem::detail));
        }
        let added = notes.saved.iter().filter(|saved| saved.is_new);
        for walk in added.flat_map(|saved| &saved.walks) {
            if !self.taken.keys().any(|edge| edge.machine == walk.machine.name()) {
                self.expect(walk.machine);
            }
        }
        for edge in &notes.taken {
            *self.taken.entry(*edge).or_default() += 1;
        }
    }

    pub(crate) fn count(&mut self, message: &str, refusal: Option<&str>) {
        let Some(tally) = self.messages.get_mut(message) else { return };
        tally.accepted += usize::from(refusal.is_none());
        tally.refusal = refusal.filter(|_| tally.accepted == 0).map(str::to_owned);
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seed, stories, steps, messages, taken } = self;
        let (unaccepted, untaken) = (self.never_accepted(), self.never_taken());
        write!(f, "{steps} steps in {stories} stories, with seed {seed}: ")?;
        write!(
            f,
            "{} of {} messages accepted, ",
            messages.len() - unaccepted.len(),
            messages.len()
        )?;
        write!(f, "{} of {} transitions taken", taken.len() - untaken.len(), taken.len())?;
        for name in unaccepted {
            let why = messages[name].refusal.as_deref().unwrap_or("nothing led to it");
            write!(f, "\n  never accepted: {name} ({})", crate::counterexample::printable(why))?;
        }
        untaken.iter().try_for_each(|transition| write!(f, "\n  never taken: {transition}"))
    }
}
