//! What a run has learned of the way to the transitions that it has seldom taken.
//!
//! It favours the messages that are untried in a situation, or have moved a status there. And it keeps
//! the steps that led to each state, so that a story can start from one that has seldom been left.

use std::collections::BTreeMap;

use fastrand::Rng;
use foldhash::HashMap;
use ladework_bus::Json;
use ladework_model::Machine;

use super::forms::Family;
use super::plot::Plot;
use super::pool::Situation;
use super::weighted;
use crate::Report;
use crate::memory::Saved;
use crate::story::Step;

/// A story that goes on from another may be the opening of a third, but they must not grow for ever.
const LONGEST_OPENING: usize = 40;
const OPENINGS_A_STATE: usize = 6;
/// After so many invalid messages in a row, the fields of that message cannot be filled one by one.
const MISSES_BY_CHANCE: u32 = 4;

/// What came of a message.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Invalid,
    /// It is in the queue.
    Unknown,
    Rejected,
    /// It was accepted, and changed nothing.
    Idle,
    Changed,
    /// A status began or moved, and can move on.
    Moved,
}

/// The steps after which an aggregate is in some state.
#[derive(Clone)]
pub(super) struct Opening {
    pub(super) steps: Vec<Step>,
    pub(super) tenant: Option<String>,
    pub(super) family: Family,
    pub(super) key: Json,
}

#[derive(Default)]
pub(super) struct Steering {
    /// How often a message was tried in a situation, and what that was worth.
    tried: HashMap<(usize, Situation), (f64, f64)>,
    misses: HashMap<usize, u32>,
    /// By table and state.
    starts: BTreeMap<(&'static str, &'static str), Start>,
}

/// A state that stories can start from.
struct Start {
    machine: &'static Machine,
    openings: Vec<Opening>,
    /// How often one has.
    times: f64,
}

impl Steering {
    /// Never 0, since a message that should be rejected is worth sending too.
    pub(super) fn promise(&self, message: usize, situation: Situation) -> f64 {
        let (tries, worth) = self.tried.get(&(message, situation)).copied().unwrap_or_default();
        0.05 + (1.0 + worth) / (1.0 + tries)
    }

    pub(super) fn is_hard_to_write(&self, message: usize) -> bool {
        self.misses.get(&message).is_some_and(|misses| *misses >= MISSES_BY_CHANCE)
    }

    pub(super) fn learn(&mut self, message: usize, situation: Situation, effect: Effect) {
        let misses = self.misses.entry(message).or_default();
        *misses = if effect == Effect::Invalid { *misses + 1 } else { 0 };
        let worth = match effect {
            Effect::Invalid | Effect::Unknown => return,
            Effect::Rejected => 0.0,
            Effect::Idle => 0.25,
            Effect::Changed => 0.5,
            Effect::Moved => 3.0,
        };
        let tried = self.tried.entry((message, situation)).or_default();
        *tried = (tried.0 + 1.0, tried.1 + worth);
    }

    /// The shorter way is kept, but not for long, since it may lead nowhere from there.
    pub(super) fn remember(&mut self, saved: &Saved, family: Family, plot: &Plot, rng: &mut Rng) {
        for walk in saved.walks.iter().filter(|_| !saved.is_removed) {
            let steps = plot.leading_to(&saved.subject);
            let start = self.starts.entry((walk.machine.name(), walk.status));
            let start = start.or_insert_with(|| Start {
                machine: walk.machine,
                openings: Vec::new(),
                times: 0.0,
            });
            let is_short =
                start.openings.iter().all(|it| steps.len() <= it.steps.len() + rng.usize(..8));
            if is_short && steps.len() <= LONGEST_OPENING {
                if start.openings.len() == OPENINGS_A_STATE {
                    start.openings.swap_remove(rng.usize(..OPENINGS_A_STATE));
                }
                let (tenant, key) = (saved.subject.tenant().map(str::to_owned), saved.key.clone());
                start.openings.push(Opening {
                    steps: steps.into_iter().cloned().collect(),
                    tenant,
                    family,
                    key,
                });
            }
        }
    }

    /// A state appeals if a way out of it, or out of the next, has seldom been taken. If no story
    /// finds that way, it loses its appeal in time.
    pub(super) fn opening(&mut self, report: &Report, rng: &mut Rng) -> Option<Opening> {
        let rarity = |state: (&str, &str)| {
            let ways_out =
                report.taken.iter().filter(|(edge, _)| (edge.machine, edge.from) == state);
            let rarest = ways_out.map(|(_, times)| u32::try_from(*times).unwrap_or(u32::MAX)).min();
            rarest.map_or(0.0, |times| 1.0 / (1.0 + 20.0 * f64::from(times)))
        };
        let appeal = |(&(table, state), start): (&(&str, &str), &Start)| {
            let share = |next| if self.starts.contains_key(&(table, next)) { 0.25 } else { 1.0 };
            let onward =
                start.machine.leaving(state).map(|row| rarity((table, row.to)) * share(row.to));
            onward.fold(rarity((table, state)), f64::max) / (8.0 + start.times)
        };
        let chosen = weighted(rng, &self.starts.iter().map(appeal).collect::<Vec<_>>())?;
        let start = self.starts.values_mut().nth(chosen)?;
        start.times += 1.0;
        rng.choice(&start.openings).cloned()
    }
}
