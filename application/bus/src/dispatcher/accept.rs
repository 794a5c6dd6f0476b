//! From what a caller sent to a checked command in an envelope.

use chrono::{DateTime, Utc};
use uuid::Uuid;

use super::{Dispatcher, fingerprint};
use crate::clock::now;
use crate::erased::{AnyData, CommandRoute, read_input};
use crate::ports::Envelope;
use crate::{Failure, Options, Outcome, Payload, Subject};

/// The longest idempotency key.
pub const MAX_KEY_BYTES: usize = 512;

/// A command that has passed its rules, and has its id and its default times.
pub struct Accepted {
    pub(super) route: CommandRoute,
    pub(super) command: Box<dyn AnyData>,
    pub(super) envelope: Envelope,
}

impl Accepted {
    /// The id that it will be recorded under.
    pub fn id(&self) -> Uuid {
        self.envelope.id
    }

    /// What it is about.
    pub fn subject(&self) -> &Subject {
        &self.envelope.subject
    }
}

impl std::fmt::Debug for Accepted {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {} for {}", self.envelope.name, self.id(), self.subject())
    }
}

impl Dispatcher {
    /// Reads and checks a command, to [`send`](Self::send) or [`enqueue`](Self::enqueue).
    pub fn accept(&self, name: &str, payload: Payload<'_>, options: Options) -> Outcome<Accepted> {
        let known = self.executor.catalog.commands.get(name);
        let known = known.filter(|it| !it.is_internal || self.message(name).is_some());
        let route = known.ok_or_else(|| self.executor.catalog.unknown(name, true))?.route;
        self.executor.admit(name, &options.caller)?;
        let now = now();
        let command = read_input(route.read, payload, now)?;
        let digest = options.compare_payload.then(|| fingerprint::of_payload(name, payload));
        self.seal(route, command, digest, options, now)
    }

    pub(crate) fn accept_typed(
        &self,
        route: CommandRoute,
        command: Box<dyn AnyData>,
        options: Options,
    ) -> Outcome<Accepted> {
        self.executor.admit(route.kind.name, &options.caller)?;
        let digest = || fingerprint::of_command(route.kind.name, &*command);
        let digest = options.compare_payload.then(digest).transpose()?;
        self.seal(route, command, digest, options, now())
    }

    fn seal(
        &self,
        route: CommandRoute,
        command: Box<dyn AnyData>,
        digest: Option<String>,
        options: Options,
        now: DateTime<Utc>,
    ) -> Outcome<Accepted> {
        options.key.as_deref().map_or(Ok(()), check_key)?;
        let sealer = self.store.sealer();
        let mut envelope = route.kind.envelope(&*command, options.run_at, sealer, now)?;
        envelope.fingerprint = match digest {
            Some(digest) if self.message(route.kind.name).is_none_or(|info| info.has_secret) => {
                Some(fingerprint::conceal(digest, &envelope.payload, sealer)?)
            }
            digest => digest,
        };
        envelope.key = options.key.map(|key| options.caller.scope_key(key));
        envelope.priority = options.priority.unwrap_or(envelope.priority);
        envelope.correlation = options.correlation.unwrap_or(envelope.id);
        Ok(Accepted { route, command, envelope: envelope.sent_by(options.caller) })
    }
}

pub(crate) fn check_key(key: &str) -> Outcome<()> {
    if key.is_empty() || key.len() > MAX_KEY_BYTES || key.chars().any(char::is_control) {
        let detail =
            format!("a key must have 1 to {MAX_KEY_BYTES} bytes, and no control character");
        return Err(Failure::rejected("invalid_input", detail));
    }
    Ok(())
}
