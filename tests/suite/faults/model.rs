//! Random commands, crashes and retries, played against a model that runs one command at a time.

use std::collections::{BTreeMap, HashSet};

use fastrand::Rng;
use ladework_bus::Options;
use ladework_bus::ports::{CommandState, Ledger};
use ladework_tests::{Add, Figures, Gate, Misbehave, Misbehaviour};
use uuid::Uuid;

use crate::rig::{Process, Site, add, id, on_both, pause, until};

on_both!(random_commands_crashes_and_retries_end_as_they_would_one_at_a_time);

const TALLIES: u32 = 8;
/// Attempts enough that no run of crashes can use up those of a healthy command.
const WORKER: &str = "lease=300 batch=8 attempts=12 backoff=2";

#[derive(Default)]
struct Model {
    steps: BTreeMap<u32, Vec<u32>>,
    keys: HashSet<String>,
    endings: Vec<(Uuid, CommandState)>,
    /// The id, tally and step of each command that is dead in this round.
    dead: Vec<(Uuid, u32, u32)>,
}

impl Model {
    fn add(&mut self, tally: u32, step: u32) {
        self.steps.entry(tally).or_default().push(step);
    }

    fn count(&self, tally: u32) -> i64 {
        self.steps.get(&tally).map_or(0, |steps| steps.len().try_into().unwrap())
    }
}

struct Game<'a> {
    site: &'a Site,
    dice: Rng,
    model: Model,
    workers: [Process; 2],
}

/// Set `LADEWORK_SEED` to play another game.
async fn random_commands_crashes_and_retries_end_as_they_would_one_at_a_time(site: Site) {
    let seed = std::env::var("LADEWORK_SEED").map_or(7, |seed| seed.parse().unwrap());
    let (dice, workers) = (Rng::with_seed(seed), [(); 2].map(|()| site.spawn(WORKER)));
    let mut table = Game { site: &site, dice, model: Model::default(), workers };
    for round in 0..4 {
        let gate = site.gate(round);
        for turn in 0..150 {
            table.play(round * 1000 + turn, &gate).await;
        }
        table.settle().await;
        gate.open().unwrap();
        table.tend_the_dead().await;
    }
    table.settle().await;
    for (command, ending) in table.model.endings {
        assert_eq!(site.record(command).await.state, ending, "seed {seed}");
    }
}

impl Game<'_> {
    async fn play(&mut self, step: u32, gate: &Gate) {
        let (site, tally) = (self.site, self.dice.u32(..TALLIES));
        let options =
            Options::new().priority(if self.dice.u8(..5) == 0 { self.dice.u8(..) } else { 0 });
        match self.dice.u8(..100) {
            0..4 => {
                pause(self.dice.u64(..30)).await;
                let victim = &mut self.workers[self.dice.usize(..2)];
                victim.assert_alive();
                *victim = site.spawn(WORKER);
            }
            4..7 => {
                let doomed = Misbehave::new(id(tally), step, Misbehaviour::Fail, gate.clone());
                self.model.dead.push((site.enqueue(doomed).await, tally, step));
            }
            7..17 => {
                let flaky = Misbehave::new(
                    id(tally),
                    step,
                    Misbehaviour::FailTwice,
                    site.gate(format!("f{step}")),
                );
                self.model.endings.push((site.enqueue(flaky).await, CommandState::Done));
                self.model.add(tally, step);
            }
            17..32 => {
                let key = format!("{tally} {}", self.dice.u8(..6));
                let enqueued =
                    site.bus.enqueue_with(add(tally, 0), options.key(&key)).await.unwrap();
                assert_eq!(self.model.keys.insert(key), !enqueued.duplicate);
                if !enqueued.duplicate {
                    self.model.add(tally, 0);
                }
            }
            // Whether it is rejected depends on exactly how many ran before it.
            _ => {
                let below = self.model.count(tally) + self.dice.i64(0..3);
                let enqueued =
                    site.bus.enqueue_with(Add::new(id(tally), step, Some(below)), options).await;
                let fits = self.model.count(tally) < below;
                let ending = if fits { CommandState::Done } else { CommandState::Rejected };
                self.model.endings.push((enqueued.unwrap().id, ending));
                if fits {
                    self.model.add(tally, step);
                }
            }
        }
    }

    async fn settle(&self) {
        until("the queue is empty", async || self.site.stats().await.pending == 0).await;
        for (tally, steps) in &self.model.steps {
            assert_eq!(
                self.site.figures(tally).await,
                Figures::after(steps.clone()),
                "tally {tally}"
            );
        }
        assert_eq!(self.site.stats().await.dead, self.model.dead.len() as u64);
    }

    async fn tend_the_dead(&mut self) {
        for (command, tally, step) in std::mem::take(&mut self.model.dead) {
            if self.dice.bool() {
                self.site.database.discard(command).await.unwrap();
            } else {
                self.site.database.retry(command).await.unwrap();
                self.model.endings.push((command, CommandState::Done));
                self.model.add(tally, step);
            }
        }
    }
}
