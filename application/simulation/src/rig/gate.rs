//! A real worker, behind a gate that decides which commands it gets, and when it stops.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use async_trait::async_trait;
use chrono::{DateTime, Utc};
use fastrand::Rng;
use ladework_bus::Fault;
use ladework_bus::ports::{Claim, Claimed, CommandVersion, Ending, Envelope, Lanes, Outlook};
use ladework_bus::ports::{Queue, Roster};
use ladework_worker::{Report, Worker};
use tokio::sync::Notify;
use uuid::Uuid;

use super::{Among, Process, Rig, Site, Told};
use crate::check::Broken;
use crate::story::Step;
use crate::{Check, lock};

/// A story is short. So many commands in one drain enqueue each other for ever.
const MOST_COMMANDS: usize = 300;
/// How far into the queue a worker's luck can reach.
const IN_SIGHT: usize = 16;

impl Rig {
    pub(super) async fn work(&self, step: &Step, most: Option<usize>, batch: usize) -> Told {
        let Process { bus, crash } = self.site.start(step.mishap, step.luck);
        let luck = (step.luck != 0).then(|| Rng::with_seed(step.luck.into()));
        let gate = Gate(Arc::new(Terms {
            site: self.site.clone(),
            now: self.now,
            among: if batch > 1 { Among::All } else { Among::Tenant(step.tenant.clone()) },
            most: most.unwrap_or(MOST_COMMANDS),
            batch: batch.max(1),
            shift: Mutex::new(Shift { luck, ..Shift::default() }),
            changed: Notify::new(),
            finished: Notify::new(),
        }));
        let (terms, observed) = (gate.0.clone(), gate.0.clone());
        let worker = Worker::new(bus, gate).observe(move |report| observed.note(report));
        let ended = tokio::select! {
            biased;
            () = crash.notified() => None,
            ended = worker.run_until(terms.finished.notified()) => Some(ended),
        };
        let Shift { worker, ended: commands, mut told, .. } =
            std::mem::take(&mut *lock(&terms.shift));
        match ended {
            None => {
                self.site.note_crash(worker);
                told.lines.push("the worker crashes".to_owned());
            }
            Some(Err(fault)) => told.broken = Told::from(fault).broken,
            Some(Ok(_)) if commands.len() >= MOST_COMMANDS => {
                let detail = format!("it was still busy after {MOST_COMMANDS} commands");
                told.broken = Some(Broken::new(Check::Rest, detail));
            }
            Some(Ok(_)) => {}
        }
        told
    }
}

struct Gate(Arc<Terms>);

struct Terms {
    site: Arc<dyn Site>,
    now: DateTime<Utc>,
    among: Among,
    most: usize,
    batch: usize,
    shift: Mutex<Shift>,
    changed: Notify,
    finished: Notify,
}

#[derive(Default)]
struct Shift {
    worker: Uuid,
    luck: Option<Rng>,
    /// The positions of the commands that have ended.
    ended: Vec<i64>,
    told: Told,
}

impl Terms {
    fn note(&self, report: Report<'_>) {
        let shift = &mut *lock(&self.shift);
        let (command, ending) = match report {
            Report::Ended(receipt) => {
                shift.ended.extend(receipt.position);
                let ending = match &receipt.ending {
                    Ending::Done(_) => "done".to_owned(),
                    Ending::Rejected(why) => format!("rejected as {}: {why}", why.code()),
                    Ending::Dead => format!("dead: {}", receipt.errors.join("; ")),
                };
                (&receipt.envelope, ending)
            }
            Report::Retrying(command, _) => (command, "a fault".to_owned()),
            Report::Unknown(command) => {
                let why = "it was enqueued, and is not in the registry";
                shift.told.broken.get_or_insert(Broken::by_fault(&command.name, why));
                (command, "unknown".to_owned())
            }
            _ => return,
        };
        shift.told.lines.push(format!("{} for {}: {ending}", command.name, command.subject));
        self.changed.notify_one();
    }
}

#[async_trait]
impl Queue for Gate {
    /// Any subject may go next, but each subject's commands keep their order.
    async fn claim(&self, mut claim: Claim) -> Result<Vec<Claimed>, Fault> {
        let Terms { site, among, most, batch, shift, finished, .. } = &*self.0;
        let (running, left) = {
            let ended = &lock(shift).ended;
            let running = claim.in_hand.iter().filter(|it| !ended.contains(it)).count();
            (running, most.saturating_sub(ended.len()))
        };
        let (room, mut dealt) = (left.min(*batch).saturating_sub(running), Vec::new());
        claim.limit = IN_SIGHT.max(room);
        let mut free = if room > 0 { site.claim(claim, among).await? } else { Vec::new() };
        while dealt.len() < room && !free.is_empty() {
            let drawn = lock(shift).luck.as_mut().map_or(0, |luck| luck.usize(..free.len()));
            let subject = &free[drawn].envelope.subject;
            let first = free.iter().position(|it| it.envelope.subject == *subject);
            dealt.push(free.remove(first.unwrap_or(drawn)));
        }
        if dealt.is_empty() && running == 0 {
            finished.notify_one();
        }
        Ok(dealt)
    }

    async fn changed(&self) {
        self.0.changed.notified().await;
    }

    async fn revise_roster(
        &self,
        worker: Uuid,
        lease: Duration,
        revise: &mut (dyn for<'a> FnMut(&'a mut Roster) + Send),
    ) -> Result<(), Fault> {
        lock(&self.0.shift).worker = worker;
        self.0.site.revise_roster(worker, lease, revise).await
    }

    async fn suspect(&self, positions: &[i64]) -> Result<(), Fault> {
        self.0.site.note_suspects(positions);
        Ok(())
    }

    async fn set_errors(&self, position: i64, errors: &[String]) -> Result<(), Fault> {
        self.0.site.note_errors(position, errors);
        Ok(())
    }

    /// A story has one registry, so no worker knows more than another.
    async fn recognize(&self, _: &CommandVersion, _: Lanes) -> Result<(), Fault> {
        Ok(())
    }

    // Time passes in steps of its own, so the worker's timekeeper finds nothing to do.

    async fn now(&self) -> Result<DateTime<Utc>, Fault> {
        Ok(self.0.now)
    }

    async fn outlook(&self) -> Result<Outlook, Fault> {
        Ok(Outlook::default())
    }

    async fn admit_due(&self) -> Result<(), Fault> {
        Ok(())
    }

    async fn next_time(
        &self,
        _: &str,
        _: &str,
        first: DateTime<Utc>,
    ) -> Result<DateTime<Utc>, Fault> {
        Ok(first)
    }

    async fn fire(
        &self,
        name: &str,
        _: DateTime<Utc>,
        _: DateTime<Utc>,
        _: Envelope,
    ) -> Result<(), Fault> {
        Err(Fault::new(format_args!("the schedule {name} fired while the clock stood still")))
    }

    async fn prune(&self, _: Duration) -> Result<u64, Fault> {
        Ok(0)
    }
}
