//! Calls, as a worker sees them.

use std::time::Duration;

use uuid::Uuid;

use super::{Envelope, Receipt};

/// A call that one worker may attempt, for as long as its lease lasts.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ClaimedCall {
    /// The call.
    pub envelope: Envelope,
    /// Tells this claim from a later one, after the lease has run out.
    pub ticket: Uuid,
    /// The fault of each failed attempt. One whose lease ran out has failed.
    pub errors: Vec<String>,
    /// How long to wait before starting, to keep to the calls per second.
    pub delay: Duration,
    /// Whether it is to be answered as unknown, without another attempt.
    pub is_discarded: bool,
}

impl ClaimedCall {
    /// A call that has not been tried, and can start at once.
    pub fn new(envelope: Envelope, ticket: Uuid) -> Self {
        Self { envelope, ticket, errors: Vec::new(), delay: Duration::ZERO, is_discarded: false }
    }
}

/// What a claim of one kind of call brought.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ClaimedCalls {
    /// As many as the limits allow, oldest first.
    pub calls: Vec<ClaimedCall>,
    /// How long until another may be there to claim. `None` if none is waiting.
    pub next: Option<Duration>,
}

/// What becomes of a claimed call.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum CallStep {
    /// It is still running, and its lease lasts this much longer.
    Renew(Duration),
    /// It gives up its place, and is due again after this pause, with these errors.
    Retry(Duration, Vec<String>),
    /// It has ended. This is its record, and the answer to enqueue.
    End(Box<(Receipt, Envelope)>),
}
