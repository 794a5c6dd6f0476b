//! A real database as a place to play a story.

use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use chrono::{DateTime, Utc};
use foldhash::HashMap;
use futures_util::future::LocalBoxFuture;
use ladework_bus::ports::{CallStep, Capability, Claim, Claimed, ClaimedCall, CommandFilter};
use ladework_bus::ports::{Entry, Loaded, Projection, ProjectionKind, Span};
use ladework_bus::ports::{Envelope, Queue, Receipt};
use ladework_bus::{Dispatcher, Fault, Subject};
use tokio::runtime::{Builder, Runtime};
use uuid::Uuid;

use crate::rig::{Among, Process, Revise, Rig, Site, Told};
use crate::story::{Mishap, Step};

/// More than a story has of anything.
const ALL: u32 = 10_000;

/// Opens an empty database, which lasts as long as the box.
pub(crate) type Open = Box<dyn Fn() -> LocalBoxFuture<'static, (OnDatabase, Box<dyn Any>)>>;

pub(crate) struct Databases {
    open: Open,
    runtime: Runtime,
}

/// What a database made of a story.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) told: Vec<Told>,
    /// The aggregates that were asked for.
    pub(crate) loaded: Vec<Loaded>,
    /// By the name of the projection.
    pub(crate) projected: HashMap<String, Result<Vec<Entry>, Fault>>,
}

/// The text that a list searches can be read only through that list.
pub(crate) fn readable(bus: &Dispatcher) -> impl Iterator<Item = &Projection> {
    bus.projections().iter().filter(|it| it.kind() != ProjectionKind::Text)
}

impl Databases {
    pub(crate) fn new(open: Open) -> Self {
        let runtime = Builder::new_current_thread().enable_all().build();
        Self { open, runtime: runtime.unwrap_or_else(|why| panic!("no runtime: {why}")) }
    }

    pub(crate) fn keep_tenants(&self) -> bool {
        let asking = async { (self.open)().await.0.bus.store().supports(Capability::Tenants) };
        self.runtime.block_on(asking)
    }

    pub(crate) fn play(&self, story: &[Step], subjects: &[Subject]) -> Outcome {
        self.runtime.block_on(async {
            let (site, _database) = (self.open)().await;
            let (bus, mut outcome) = (site.bus.clone(), Outcome::default());
            let (kept, mut rig) = (bus.store(), Rig::new(Arc::new(site)));
            while kept.build_projections(bus.projections()).await == Ok(true) {}
            for step in story {
                outcome.told.extend(rig.play(std::slice::from_ref(step)).await);
            }
            for subject in subjects {
                let found = kept.load_subjects(subject.kind(), &[subject]).await;
                outcome.loaded.push(found.and_then(|mut found| found.pop().unwrap_or(Ok(None))));
            }
            for projection in readable(&bus) {
                let entries = kept.projected(projection, &Span::whole()).await;
                outcome.projected.insert(projection.name().to_owned(), entries);
            }
            outcome
        })
    }
}

pub(crate) struct OnDatabase {
    pub(crate) bus: Dispatcher,
    pub(crate) queue: Box<dyn Queue>,
}

#[async_trait]
impl Site for OnDatabase {
    fn start(&self, _: Option<Mishap>, _: u32) -> Process {
        Process { bus: self.bus.clone(), crash: Arc::default() }
    }

    async fn revise_roster(
        &self,
        id: Uuid,
        lease: Duration,
        revise: Revise<'_>,
    ) -> Result<(), Fault> {
        self.queue.revise_roster(id, lease, revise).await
    }

    async fn claim(&self, mut claim: Claim, among: &Among) -> Result<Vec<Claimed>, Fault> {
        let limit = std::mem::replace(&mut claim.limit, ALL as usize);
        let mut claimed = self.queue.claim(claim).await?;
        claimed.retain(|command| among.has(&command.envelope.subject));
        claimed.sort_by_key(|command| command.position);
        claimed.truncate(limit);
        Ok(claimed)
    }

    /// The database has a clock of its own, so each is taken out and enqueued again without its time.
    async fn admit_due(&self, now: DateTime<Utc>) -> Result<(), Fault> {
        let (store, mut filter) = (self.bus.store(), CommandFilter::default());
        filter.limit = ALL;
        let waiting =
            store.commands(&filter).await?.into_iter().filter(|it| it.finished_at.is_none());
        let mut due: Vec<_> = waiting.map(|it| it.envelope).collect();
        due.retain(|command| command.run_at.is_some_and(|time| time <= now));
        due.sort_by_key(|command| (command.run_at, command.id));
        for command in &mut due {
            store.discard(command.id).await.map_err(Fault::new)?;
            command.run_at = None;
        }
        store.enqueue(due).await.map(drop)
    }

    async fn take_calls(&self) -> Result<Vec<ClaimedCall>, Fault> {
        let mut calls = Vec::new();
        for mut kind in self.bus.executor().calls().copied().collect::<Vec<_>>() {
            (kind.at_once, kind.per_second) = (ALL, None);
            calls.extend(self.queue.claim_calls(&kind, Duration::from_hours(1)).await?.calls);
        }
        Ok(calls)
    }

    async fn end_call(
        &self,
        call: &ClaimedCall,
        end: Receipt,
        answer: Envelope,
    ) -> Result<(), Fault> {
        self.queue.step_call(call, &CallStep::End(Box::new((end, answer)))).await.map(drop)
    }
}
