//! Plays steps, in memory or on a database, and tells what came of each.

mod calls;
mod gate;
mod sending;
mod site;
mod time;

use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
use futures_util::future::join_all;
use ladework_bus::Fault;
use ladework_bus::ports::ClaimedCall;
use ladework_bus::testing::stage::Pretence;

pub(crate) use self::site::{Among, Process, Revise, Site};
use crate::Check;
use crate::check::Broken;
use crate::story::{Action, Step};

/// 6 January 2025, 09:00 UTC.
const START: DateTime<Utc> = DateTime::from_timestamp(1_736_154_000, 0).expect("it is in range");
/// By the runtime's clock, which in memory jumps ahead whenever nothing can go on.
const LONGEST_STEP: Duration = Duration::from_mins(15);

/// What came of a step.
#[derive(Debug, Clone, Default)]
pub(crate) struct Told {
    /// What its sender, worker or service saw.
    pub(crate) lines: Vec<String>,
    pub(crate) reception: Reception,
    pub(crate) broken: Option<Broken>,
}

/// What became of a step's message.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) enum Reception {
    /// There was none, or it is in the queue.
    #[default]
    Open,
    /// With this reply.
    Accepted(String),
    Rejected,
    /// It does not meet its own rules.
    Invalid,
}

impl Told {
    fn line(line: impl Into<String>) -> Self {
        Self { lines: vec![line.into()], ..Self::default() }
    }

    fn broken(broken: Broken) -> Self {
        Self { broken: Some(broken), ..Self::default() }
    }
}

impl From<Fault> for Told {
    fn from(fault: Fault) -> Self {
        Self::broken(Broken::new(Check::Faults, fault.to_string()))
    }
}

pub(crate) struct Rig {
    site: Arc<dyn Site>,
    waited: TimeDelta,
    /// The time of the latest step.
    pub(crate) now: DateTime<Utc>,
    /// The calls that have not ended, oldest first.
    pub(crate) calls: Vec<ClaimedCall>,
    /// The name, tenant and key of each call that a service has acted on.
    performed: Vec<(String, Option<String>, String)>,
}

impl Rig {
    pub(crate) fn new(site: Arc<dyn Site>) -> Self {
        Self { site, waited: TimeDelta::zero(), now: START, calls: vec![], performed: vec![] }
    }

    /// Plays steps that run at the same time.
    pub(crate) async fn play(&mut self, scene: &[Step]) -> Vec<Told> {
        let Some(first) = scene.first() else { return Vec::new() };
        let before = self.now;
        if let Action::Wait { seconds } = first.action {
            self.waited += TimeDelta::seconds(seconds.into());
        }
        self.now = START + self.waited + TimeDelta::seconds(first.number.into());
        self.site.set_clock(self.now);
        let _pretence = pretend(self.now, first, 0);
        // The pauses of the bus and the worker are drawn from this.
        fastrand::seed(first.luck.into());

        let playing = async {
            match first.action {
                Action::Wait { .. } => vec![self.wait(first, before).await],
                Action::Answer { call, ending } => vec![self.answer(first, call, ending).await],
                _ if scene.len() == 1 => vec![self.act(first).await],
                _ => join_all(scene.iter().map(|step| self.act(step))).await,
            }
        };
        let stuck = |_| {
            let detail = format!("it had not ended after {} s", LONGEST_STEP.as_secs());
            vec![Told::broken(Broken::new(Check::Rest, detail)); scene.len()]
        };
        let mut told = tokio::time::timeout(LONGEST_STEP, playing).await.unwrap_or_else(stuck);
        match self.site.take_calls().await {
            Ok(calls) => self.calls.extend(calls),
            Err(fault) => told[0] = fault.into(),
        }
        self.calls.sort_by_key(|call| call.envelope.id);
        told
    }

    async fn act(&self, step: &Step) -> Told {
        match &step.action {
            Action::Send(letter) | Action::Enqueue(letter) => self.send(step, letter).await,
            Action::Ask(letter) => self.ask(step, letter).await,
            Action::Work { most, batch } => Box::pin(self.work(step, *most, *batch)).await,
            Action::Answer { .. } | Action::Wait { .. } => Told::default(),
        }
    }
}

/// Each step has ids of its own, and so has each `part` of it.
pub(crate) fn pretend(now: DateTime<Utc>, step: &Step, part: u32) -> Pretence {
    Pretence::new(now, u64::from(step.number) << 44 | u64::from(part & 0xff_ffff) << 20)
}
