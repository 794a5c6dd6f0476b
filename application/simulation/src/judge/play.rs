//! One story in memory, from its first step until all is at rest.

use std::collections::BTreeSet;
use std::sync::Arc;

use chrono::{DateTime, Utc};
use ladework_bus::{Dispatcher, Subject};
use tokio::runtime::{Builder, Runtime};

use super::{Failure, Judge};
use crate::check::{Broken, Rules};
use crate::memory::{InMemory, Memory, Notes};
use crate::panics::caught;
use crate::rig::{Rig, Site, Told};
use crate::story::{Action, CallEnding, Step};
use crate::{Check, World};

/// How many steps it may take to run what a story has left open.
const MOST_TO_SETTLE: usize = 100;
/// A timer may set another for ever, as that of a subscription does.
const TIMERS_TO_AWAIT: usize = 3;

pub(crate) struct Play {
    /// A new one for each story, so that its clock and its order of tasks owe nothing to the last.
    runtime: Runtime,
    site: Arc<InMemory>,
    rig: Rig,
    rules: Arc<Rules>,
    pub(crate) steps: Vec<Step>,
    pub(crate) told: Vec<Told>,
    /// Every aggregate that there has been.
    pub(super) subjects: BTreeSet<Subject>,
    /// The tenants that have changed since they were last seen at rest.
    stirred: BTreeSet<Option<String>>,
}

/// What is waiting. Each is the tenant of the oldest, if there is one.
#[expect(clippy::option_option, reason = "what has no tenant is a tenant of its own")]
pub(crate) struct Backlog {
    pub(crate) command: Option<Option<String>>,
    pub(crate) call: Option<Option<String>>,
    /// The seconds until the next timer.
    pub(crate) timer: Option<u32>,
}

impl Play {
    pub(crate) fn new(judge: &Judge) -> Self {
        let runtime = Builder::new_current_thread().enable_time().start_paused(true).build();
        let memory = Memory::new(judge.stage.aggregates(), judge.rules.clone());
        let context = (judge.context)(&World::new(&memory, None));
        memory.context.get_or_init(|| Arc::downgrade(&context));
        let site = Arc::new(InMemory { stage: judge.stage.clone(), context, memory });
        let rig = Rig::new(site.clone());
        site.set_clock(rig.now);
        Self {
            runtime: runtime.unwrap_or_else(|why| panic!("no runtime: {why}")),
            rig,
            site,
            rules: judge.rules.clone(),
            steps: Vec::new(),
            told: Vec::new(),
            subjects: BTreeSet::new(),
            stirred: BTreeSet::new(),
        }
    }

    pub(crate) fn bus(&self) -> Dispatcher {
        self.site.start(None, 0).bus
    }

    pub(super) fn memory(&self) -> &Memory {
        &self.site.memory
    }

    pub(crate) fn world(&self, tenant: Option<&str>) -> World {
        World::new(&self.site.memory, tenant)
    }

    pub(crate) fn now(&self) -> DateTime<Utc> {
        self.rig.now
    }

    pub(crate) fn next_number(&self) -> u16 {
        self.steps.last().map_or(1, |last| last.number.saturating_add(1))
    }

    pub(crate) fn backlog(&self) -> Backlog {
        let (books, tenant) =
            (self.memory().books(), |it: &Subject| it.tenant().map(str::to_owned));
        let timer = books.scheduled.iter().filter_map(|command| command.run_at).min();
        let seconds = |time: DateTime<Utc>| (time - self.rig.now).num_seconds().max(0);
        Backlog {
            command: books.queue.first().map(|it| tenant(&it.envelope.subject)),
            call: self.rig.calls.first().map(|it| tenant(&it.envelope.subject)),
            timer: timer.and_then(|time| seconds(time).try_into().ok()),
        }
    }

    /// Plays steps that run at the same time.
    pub(crate) fn scene(&mut self, scene: &[Step]) -> Result<Notes, Broken> {
        let first = self.told.len();
        self.steps.extend_from_slice(scene);
        let told = caught(|| self.runtime.block_on(self.rig.play(scene))).unwrap_or_else(|panic| {
            let broken = Some(Broken::new(Check::Panics, panic));
            vec![Told { broken, ..Told::default() }; scene.len()]
        });
        self.told.extend(told);

        let mut notes = self.memory().take_notes();
        let found = self.told[first..].iter().filter_map(|told| told.broken.clone());
        let mut found = notes.broken.take().into_iter().chain(found);
        found.find(|it| self.rules.include(it.check)).map_or(Ok(()), Err)?;

        for saved in &notes.saved {
            self.subjects.insert(saved.subject.clone());
            self.stirred.insert(saved.subject.tenant().map(str::to_owned));
        }
        let answered = scene.iter().filter(|step| matches!(step.action, Action::Answer { .. }));
        self.stirred.extend(answered.map(|step| step.tenant.clone()));
        if self.rig.calls.is_empty() && self.memory().books().queue.is_empty() {
            for tenant in std::mem::take(&mut self.stirred) {
                self.rules.try_invariants(&self.world(tenant.as_deref()), true)?;
            }
        }
        Ok(notes)
    }

    /// Runs the queue, lets every call get through, and waits for the next timers.
    pub(super) fn settle(&mut self, mut note: impl FnMut(&Notes)) -> Result<(), Broken> {
        let mut timers = 0..TIMERS_TO_AWAIT;
        for _ in 0..MOST_TO_SETTLE {
            let (action, tenant) = match self.backlog() {
                Backlog { command: Some(tenant), .. } => {
                    (Action::Work { most: None, batch: 1 }, tenant)
                }
                Backlog { call: Some(tenant), .. } => {
                    (Action::Answer { call: 0, ending: CallEnding::Done }, tenant)
                }
                Backlog { timer: Some(seconds), .. } if timers.next().is_some() => {
                    (Action::Wait { seconds }, None)
                }
                _ => return Ok(()),
            };
            note(&self.scene(&[Step::new(self.next_number(), action, tenant)])?);
        }
        let detail =
            format!("commands and calls still led to others after {MOST_TO_SETTLE} rounds");
        if self.rules.include(Check::Rest) { Err(Broken::new(Check::Rest, detail)) } else { Ok(()) }
    }

    pub(crate) fn into_failure(self, broken: Broken) -> Failure {
        Failure { broken, steps: self.steps, told: self.told }
    }
}
