//! How a command is sent.

use chrono::{DateTime, Utc};
use uuid::Uuid;

use crate::Caller;

/// How a command is sent or enqueued.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) key: Option<String>,
    pub(crate) compare_payload: bool,
    pub(crate) run_at: Option<DateTime<Utc>>,
    pub(crate) priority: Option<u8>,
    pub(crate) caller: Caller,
    pub(crate) correlation: Option<Uuid>,
}

impl Options {
    /// No key, no delay, the command's own priority, and the program itself as the caller.
    pub fn new() -> Self {
        Self::default()
    }

    /// An idempotency key. While a command with this key is pending or done, another with the same
    /// payload is a duplicate, and one with a different payload is refused as `key_reused`.
    ///
    /// A caller with claims has keys of its own. Callers without share theirs.
    pub fn key(self, key: impl Into<String>) -> Self {
        Self { key: Some(key.into()), compare_payload: true, ..self }
    }

    /// A key that was derived from the payload or its file, so that payloads need no comparing.
    pub fn derived_key(self, key: impl Into<String>) -> Self {
        Self { key: Some(key.into()), compare_payload: false, ..self }
    }

    /// Keeps an enqueued command back until this time.
    pub fn run_at(self, time: DateTime<Utc>) -> Self {
        Self { run_at: Some(time), ..self }
    }

    /// Overrides [`Command::PRIORITY`](crate::Command::PRIORITY).
    pub fn priority(self, priority: u8) -> Self {
        Self { priority: Some(priority), ..self }
    }

    /// Who sends the command. Middleware sees this, also when a worker runs it later.
    pub fn caller(self, caller: Caller) -> Self {
        Self { caller, ..self }
    }

    /// Joins an existing conversation. By default a command's own id starts a new one.
    pub fn correlation(self, id: Uuid) -> Self {
        Self { correlation: Some(id), ..self }
    }

    /// Joins the trace that a W3C `traceparent` header names: its id becomes the correlation id. A
    /// header that is not well formed is ignored, as the standard asks.
    pub fn traceparent(self, header: &str) -> Self {
        Self { correlation: crate::trace::trace_id(header).or(self.correlation), ..self }
    }
}
