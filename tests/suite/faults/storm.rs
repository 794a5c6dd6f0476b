//! Mixed faults, one after the other, while commands keep coming. Afterwards every command that the
//! surviving database accepted must have taken effect once, and in order.
//!
//! `LADEWORK_FAULTS` is how many faults there are, and `LADEWORK_SEED` picks others.

mod postgres;
mod sqlite;

use std::collections::{BTreeMap, HashSet};

use ladework_bus::Options;
use ladework_bus::ports::Ledger;
use ladework_tests::Figures;
use rustix::process::Signal;

use crate::rig::{Process, Site, add, pause, until};

const SETTINGS: &str = "lease=400 batch=2 attempts=50";

#[derive(Debug, Clone, Copy)]
enum Common {
    Kill,
    Terminate,
    Freeze,
    Pause,
}

/// What can happen to one kind of database.
trait Weather {
    type Fault: Copy + std::fmt::Debug + 'static;
    /// One that is listed twice comes twice as often.
    const FAULTS: &[Self::Fault];

    async fn strike(&mut self, fault: Self::Fault, storm: &mut Storm);
}

struct Storm {
    /// `None` while a fault needs every program stopped.
    site: Option<Site>,
    workers: Vec<Process>,
    /// The tally and the step of each accepted command. The step is also its key.
    accepted: Vec<(String, u32)>,
    steps: u32,
    dice: fastrand::Rng,
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

async fn rage<W: Weather>(site: Site, mut weather: W) {
    let dice = fastrand::Rng::with_seed(setting("LADEWORK_SEED", 1));
    let mut storm = Storm { site: Some(site), workers: vec![], accepted: vec![], steps: 0, dice };
    let common = [Common::Kill, Common::Kill, Common::Terminate, Common::Freeze, Common::Pause];
    let all = common.map(Ok).into_iter().chain(W::FAULTS.iter().copied().map(Err));
    let (all, mut deck) = (all.collect::<Vec<_>>(), Vec::new());
    let (mut counts, mut amid_work) = (BTreeMap::<String, u32>::new(), 0);
    let faults = setting("LADEWORK_FAULTS", all.len() as u64);
    for nth in 1..=faults {
        if deck.is_empty() {
            deck.clone_from(&all);
            storm.dice.shuffle(&mut deck);
        }
        storm.accept().await;
        storm.work_until_fewer_than(40).await;
        storm.accept().await;
        amid_work += u64::from(storm.pending().await > 0);
        let fault = deck.pop().unwrap();
        match fault {
            Ok(fault) => storm.strike(fault).await,
            Err(fault) => weather.strike(fault, &mut storm).await,
        }
        let name = fault.map_or_else(|it| format!("{it:?}"), |it| format!("{it:?}"));
        *counts.entry(name).or_default() += 1;
        if nth % 100 == 0 {
            println!("{nth} faults so far");
        }
    }
    storm.work_until_fewer_than(1).await;
    storm.check().await;
    let (kept, forgotten) = (storm.accepted.len(), storm.steps as usize - storm.accepted.len());
    println!("{faults} faults, {amid_work} of them with commands pending: {counts:?}");
    println!("{kept} commands took effect once and in order; {forgotten} were not in a snapshot");
}

impl Storm {
    fn site(&self) -> &Site {
        self.site.as_ref().unwrap()
    }

    fn start_workers(&mut self) {
        self.workers.retain_mut(|worker| !worker.has_failed_to_open());
        self.workers.iter_mut().filter(|it| it.has_opened()).for_each(Process::assert_alive);
        while self.workers.len() < 2 {
            self.workers.push(self.site().spawn(SETTINGS));
        }
    }

    async fn work_until_fewer_than(&mut self, pending: u64) {
        until("the workers have caught up", async || {
            self.start_workers();
            self.pending().await < pending
        })
        .await;
    }

    async fn pending(&self) -> u64 {
        self.site().database.stats().await.map_or(u64::MAX, |stats| stats.pending)
    }

    /// Enqueues some commands and sends one, as a client does that repeats what met a fault.
    async fn accept(&mut self) {
        let steps = self.steps..self.steps + 20;
        let mut commands: Vec<_> = steps.map(|it| (self.dice.u8(..8).to_string(), it)).collect();
        commands[0].0.insert_str(0, "sent ");
        let bus = &self.site().bus;
        let accept = |(tally, step): &(String, u32)| {
            bus.accept(add(tally, *step), Options::new().key(step.to_string())).unwrap()
        };
        until("the commands are accepted", async || {
            let queued = commands[1..].iter().map(accept).collect();
            bus.dispatcher().send(accept(&commands[0])).await.is_ok()
                && (bus.dispatcher().enqueue_all(queued).await)
                    .is_ok_and(|outcomes| outcomes.iter().all(Result::is_ok))
        })
        .await;
        self.steps += 20;
        self.accepted.extend(commands);
    }

    /// After going back to a snapshot, which must have the first `safe` commands.
    async fn forget_what_is_lost(&mut self, safe: usize) {
        let mut rows = None;
        until("the database is back", async || {
            rows = self.site().database.query("SELECT key FROM ladework_keys", &[]).await.ok();
            rows.is_some()
        })
        .await;
        let keys: HashSet<u32> = rows
            .unwrap()
            .iter()
            .map(|row| row.get::<String>(0).unwrap().parse().unwrap())
            .collect();
        self.accepted.truncate(safe);
        assert!(keys == self.accepted.iter().map(|it| it.1).collect(), "the snapshot differs");
    }

    async fn strike(&mut self, fault: Common) {
        let victim = self.dice.usize(..self.workers.len());
        match fault {
            Common::Kill => drop(self.workers.remove(victim)),
            Common::Terminate => {
                // One that has only just started ends by the signal, and not with a summary.
                let mut worker = self.workers.remove(victim);
                worker.signal(Signal::TERM);
                worker.exit().await;
            }
            Common::Freeze => {
                self.workers[victim].signal(Signal::STOP);
                pause(self.dice.u64(..800)).await;
                self.workers[victim].signal(Signal::CONT);
            }
            Common::Pause => {
                let (name, database) = (self.dice.bool().then_some("Add"), &self.site().database);
                until("it is paused", async || database.pause(name).await.is_ok()).await;
                self.accept().await;
                let database = &self.site().database;
                until("it is resumed", async || database.resume(name).await.is_ok()).await;
            }
        }
    }

    async fn check(&self) {
        let mut tallies = BTreeMap::<_, Vec<_>>::new();
        for (tally, step) in &self.accepted {
            tallies.entry(tally).or_default().push(*step);
        }
        let site = self.site();
        for (tally, steps) in tallies {
            assert_eq!(site.figures(tally).await, Figures::after(steps), "tally {tally}");
        }
        let events: u32 = site.value("SELECT count(*) FROM ladework_events").await;
        let accepted = u32::try_from(self.accepted.len()).unwrap();
        assert_eq!((events, site.done().await, site.stats().await.dead), (accepted, accepted, 0));
    }
}
