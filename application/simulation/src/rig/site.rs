//! A place where stories are played.

use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use chrono::{DateTime, Utc};
use ladework_bus::ports::{Claim, Claimed, ClaimedCall, Envelope, Receipt, Roster};
use ladework_bus::{Dispatcher, Fault, Subject};
use tokio::sync::Notify;
use uuid::Uuid;

use crate::story::Mishap;

pub(crate) type Revise<'a> = &'a mut (dyn for<'r> FnMut(&'r mut Roster) + Send);

/// A program that has been started for one step.
pub(crate) struct Process {
    pub(crate) bus: Dispatcher,
    /// Tells that it has crashed.
    pub(crate) crash: Arc<Notify>,
}

/// Whose commands a worker runs.
pub(crate) enum Among {
    All,
    Tenant(Option<String>),
}

impl Among {
    pub(crate) fn has(&self, subject: &Subject) -> bool {
        match self {
            Self::All => true,
            Self::Tenant(tenant) => subject.tenant() == tenant.as_deref(),
        }
    }
}

/// A store and its queue. The methods with a default are for crashes and invariants, which only the
/// memory has.
#[async_trait]
pub(crate) trait Site: Send + Sync {
    fn start(&self, mishap: Option<Mishap>, luck: u32) -> Process;

    fn set_clock(&self, _now: DateTime<Utc>) {}

    /// A service has acted on this call.
    fn note_performed(&self, _call: &Envelope) {}

    fn note_crash(&self, _worker: Uuid) {}

    fn note_suspects(&self, _positions: &[i64]) {}

    fn note_errors(&self, _position: i64, _errors: &[String]) {}

    async fn revise_roster(
        &self,
        id: Uuid,
        lease: Duration,
        revise: Revise<'_>,
    ) -> Result<(), Fault>;

    /// The first commands that are free, by position.
    async fn claim(&self, claim: Claim, among: &Among) -> Result<Vec<Claimed>, Fault>;

    /// Moves the commands that are due by the story's clock to the end of the queue.
    async fn admit_due(&self, now: DateTime<Utc>) -> Result<(), Fault>;

    /// The calls that have been asked for since the last time.
    async fn take_calls(&self) -> Result<Vec<ClaimedCall>, Fault>;

    async fn end_call(
        &self,
        call: &ClaimedCall,
        end: Receipt,
        answer: Envelope,
    ) -> Result<(), Fault>;
}
