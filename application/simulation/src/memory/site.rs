//! The memory as a place to play a story.

use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use chrono::{DateTime, Utc};
use ladework_bus::Fault;
use ladework_bus::ports::{Claim, Claimed, ClaimedCall, Envelope, Receipt};
use ladework_bus::testing::stage::Stage;
use uuid::Uuid;

use super::Memory;
use super::link::Link;
use crate::rig::{Among, Process, Revise, Site};
use crate::story::Mishap;

pub(crate) struct InMemory {
    pub(crate) stage: Stage,
    pub(crate) context: Arc<dyn Any + Send + Sync>,
    pub(crate) memory: Arc<Memory>,
}

#[async_trait]
impl Site for InMemory {
    fn start(&self, mishap: Option<Mishap>, luck: u32) -> Process {
        let link = Arc::new(Link::new(self.memory.clone(), mishap, luck));
        let crash = link.crash.clone();
        let bus = self.stage.dispatcher(self.context.clone(), &self.memory.aggregates, link);
        Process { bus, crash }
    }

    fn set_clock(&self, now: DateTime<Utc>) {
        self.memory.books().now = now;
    }

    fn note_performed(&self, call: &Envelope) {
        self.memory.books().performed.push(call.clone());
        self.memory.try_invariants(call.subject.tenant());
    }

    fn note_crash(&self, worker: Uuid) {
        for member in &mut self.memory.books().roster.members {
            member.expired |= member.id == worker;
        }
    }

    fn note_suspects(&self, positions: &[i64]) {
        for command in &mut self.memory.books().queue {
            command.suspicions += u32::from(positions.contains(&command.position));
        }
    }

    fn note_errors(&self, position: i64, errors: &[String]) {
        self.memory.books().set_errors(position, errors);
    }

    async fn revise_roster(&self, _: Uuid, _: Duration, revise: Revise<'_>) -> Result<(), Fault> {
        revise(&mut self.memory.books().roster);
        Ok(())
    }

    async fn claim(&self, claim: Claim, among: &Among) -> Result<Vec<Claimed>, Fault> {
        Ok(self.memory.books().claim(&claim, |subject| among.has(subject)))
    }

    async fn admit_due(&self, _: DateTime<Utc>) -> Result<(), Fault> {
        self.memory.books().admit_due();
        Ok(())
    }

    async fn take_calls(&self) -> Result<Vec<ClaimedCall>, Fault> {
        let calls = std::mem::take(&mut self.memory.books().calls);
        Ok(calls.into_iter().map(|call| ClaimedCall::new(call, Uuid::nil())).collect())
    }

    async fn end_call(&self, _: &ClaimedCall, _: Receipt, answer: Envelope) -> Result<(), Fault> {
        self.memory.books().enqueue(answer);
        Ok(())
    }
}
