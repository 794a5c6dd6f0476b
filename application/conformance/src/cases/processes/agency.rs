//! A context that makes calls and sets timers as it is told, and the service that it calls.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::tallies::{Add, Label, Tallies, Tally};
use ladework_bus::prelude::*;
use ladework_bus::{Bus, Registry};
use ladework_worker::{Settings, Worker};
use tokio::sync::watch;

use crate::Adapter;
use crate::site::{Site, add};

#[value]
pub(super) enum Plan {
    Call,
    SlowCall,
    /// For an `Add` to its tally.
    SetTimer,
    CancelTimer,
    Delegate,
    Everything,
}

#[command(subject = tally)]
pub(super) struct Errand {
    tally: Id<Tally>,
    plan: Plan,
    millis: u32,
}

/// The words of the tally's name say what each attempt does. It replies with the attempt's number.
#[call(subject = tally, reply = u32, attempts = 3, timeout = Duration::from_millis(500))]
struct Ring {
    tally: Id<Tally>,
}

/// Stays open until the service is released.
#[call(subject = tally, reply = u32, at_once = 3, per_second = 50, timeout = Duration::from_mins(5))]
struct Wait {
    tally: Id<Tally>,
}

/// The tally's name says how it ends.
#[command(subject = tally)]
pub(super) struct Chore {
    tally: Id<Tally>,
}

#[derive(Default)]
pub(super) struct Service {
    seen: Mutex<Seen>,
    released: watch::Sender<bool>,
}

#[derive(Default)]
struct Seen {
    attempts_by_key: HashMap<String, usize>,
    traces: Vec<String>,
    open: (u32, u32),
    heard: Vec<String>,
}

impl Service {
    /// What the handlers were told, once for each of their runs.
    pub(super) fn heard(&self) -> Vec<String> {
        self.seen.lock().unwrap().heard.clone()
    }

    /// How many attempts each key has had.
    pub(super) fn keys(&self) -> HashMap<String, usize> {
        self.seen.lock().unwrap().attempts_by_key.clone()
    }

    pub(super) fn traces(&self) -> Vec<String> {
        self.seen.lock().unwrap().traces.clone()
    }

    /// How many `Wait`s are open, and the most that have been.
    pub(super) fn open(&self) -> (u32, u32) {
        self.seen.lock().unwrap().open
    }

    pub(super) fn release(&self) {
        self.released.send_replace(true);
    }

    /// Returns how many attempts came before this one.
    fn arrive(&self, attempt: &Attempt) -> usize {
        let mut seen = self.seen.lock().unwrap();
        seen.traces.push(attempt.traceparent().to_owned());
        let attempts = seen.attempts_by_key.entry(attempt.key().to_owned()).or_default();
        std::mem::replace(attempts, *attempts + 1)
    }

    /// Returns how often it has heard something.
    fn hear(&self, tally: &Id<Tally>, what: impl std::fmt::Display) -> usize {
        let heard = &mut self.seen.lock().unwrap().heard;
        heard.push(format!("{tally}: {what}"));
        heard.len()
    }
}

pub(super) struct Agency {
    service: Arc<Service>,
    tallies: Bus<Tallies>,
}

pub(super) fn agency(site: &Site<impl Adapter>) -> (Bus<Agency>, Arc<Service>) {
    let registry = Registry::standard().command::<Errand>().command::<Add>();
    let registry = registry.call::<Ring>().call::<Wait>().internal::<Chore>().on_failure::<Chore>();
    let (service, tallies) = (Arc::<Service>::default(), site.bus.clone());
    let agency = Agency { service: service.clone(), tallies };
    (Bus::new(agency, registry, site.store.clone()).unwrap(), service)
}

pub(super) fn worker(site: &Site<impl Adapter>, bus: &Bus<Agency>) -> Worker {
    let mut settings = Settings::default();
    (settings.attempts, settings.backoff) = (2, Duration::from_millis(5));
    settings.grace = Duration::from_millis(50);
    Worker::new(bus.dispatcher().clone(), site.store.clone()).settings(settings)
}

impl Handle<Errand> for Agency {
    async fn handle(&self, errand: &Errand, work: &mut UnitOfWork) -> Outcome<()> {
        let (tally, key) = (errand.tally().clone(), errand.tally().to_string());
        let time = work.now() + Duration::from_millis(errand.millis().into());
        match errand.plan() {
            Plan::Call => work.call(Ring::new(tally)),
            Plan::SlowCall => work.call(Wait::new(tally)),
            Plan::SetTimer => work.set_timer(key, add(tally, 1), time),
            Plan::Delegate => work.enqueue(Chore::new(tally)),
            Plan::CancelTimer => {
                work.cancel_timer(key);
                let count = work.find(&tally).await?.map_or(0, |it| it.figures().count());
                Tallies
                    .handle(&Label::new(tally.clone(), format!("{tally} saw {count}")), work)
                    .await?;
            }
            Plan::Everything => {
                work.enqueue(Chore::new(tally.clone()));
                work.set_timer(key, add(&tally, 1), time + Duration::from_hours(1));
                work.call(Ring::new(tally));
            }
        }
        Ok(())
    }
}

impl Handle<Add> for Agency {
    async fn handle(&self, command: &Add, work: &mut UnitOfWork) -> Outcome<i64> {
        Tallies.handle(command, work).await
    }
}

impl Perform<Ring> for Agency {
    async fn perform(&self, call: &Ring, attempt: &Attempt) -> Outcome<u32> {
        let (script, nth) = (call.tally().to_string(), self.service.arrive(attempt));
        match script.split(' ').nth(nth).unwrap() {
            "no" => Err(Failure::rejected("busy", "the line is busy")),
            "fail" => Err(Fault::new("the line is dead").into()),
            "later" => Err(Fault::try_later(Duration::from_millis(1), "not now").into()),
            "panic" => panic!("the line is on fire"),
            "hang" => std::future::pending().await,
            _ => Ok(attempt.number().try_into().unwrap()),
        }
    }
}

impl Handle<Answered<Ring>> for Agency {
    async fn handle(&self, answer: &Answered<Ring>, work: &mut UnitOfWork) -> Outcome<()> {
        let tally = answer.call().tally();
        let runs = match answer.result() {
            CallResult::Refused(problem) => {
                self.service.hear(tally, format!("Refused({})", problem.code()))
            }
            other => self.service.hear(tally, format!("{other:?}")),
        };
        Tallies.handle(&add(tally, 1), work).await?;
        if tally.to_string() == "meddled" && runs < 3 {
            self.tallies.send(add(tally, 1)).await?;
        }
        Ok(())
    }
}

struct Open<'a>(&'a Service);

impl Drop for Open<'_> {
    fn drop(&mut self) {
        self.0.seen.lock().unwrap().open.0 -= 1;
    }
}

impl Perform<Wait> for Agency {
    async fn perform(&self, _: &Wait, attempt: &Attempt) -> Outcome<u32> {
        self.service.arrive(attempt);
        let _open = {
            let (open, most) = &mut self.service.seen.lock().unwrap().open;
            *open += 1;
            *most = (*most).max(*open);
            Open(&self.service)
        };
        self.service.released.subscribe().wait_for(|released| *released).await.unwrap();
        Ok(attempt.number().try_into().unwrap())
    }
}

impl Handle<Answered<Wait>> for Agency {
    async fn handle(&self, answer: &Answered<Wait>, _: &mut UnitOfWork) -> Outcome<()> {
        self.service.hear(answer.call().tally(), format!("{:?}", answer.result()));
        Ok(())
    }
}

impl Handle<Chore> for Agency {
    async fn handle(&self, chore: &Chore, work: &mut UnitOfWork) -> Outcome<()> {
        match chore.tally().to_string().as_str() {
            "rejected" => Err(Failure::rejected("unwilling", "not today")),
            "dies" => Err(Fault::new("out of order").into()),
            "collides" => {
                Tallies.handle(&Label::new(chore.tally().clone(), "taken saw 0"), work).await
            }
            _ => Ok(()),
        }
    }
}

impl Handle<Failed<Chore>> for Agency {
    async fn handle(&self, failed: &Failed<Chore>, _: &mut UnitOfWork) -> Outcome<()> {
        let problem = failed.problem();
        assert_eq!(failed.is_dead(), problem.code() == "dead");
        self.service.hear(failed.command().tally(), format!("{}, {problem}", problem.code()));
        Ok(())
    }
}
