//! Commands and events as they are stored.

use std::borrow::Cow;

use chrono::{DateTime, Utc};
use uuid::Uuid;

use crate::{Caller, Subject};

/// What a timer's key begins with. No idempotency key has a tab, so the two cannot meet.
const TIMER: &str = "timer\t";

/// An accepted command in its stored form. A call has the same.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Envelope {
    /// A UUID v7.
    pub id: Uuid,
    /// The command's name.
    pub name: Cow<'static, str>,
    /// The version of the payload's stored form, or [`Envelope::AS_SENT`].
    pub version: u32,
    /// A command without a subject is given one of its own: its name and id.
    pub subject: Subject,
    /// JSON, with secrets sealed.
    pub payload: String,
    /// The idempotency key, after a mark of whose it is. See [`Envelope::own_key`].
    pub key: Option<String>,
    /// A digest of the payload as it was sent, kept with the key.
    pub fingerprint: Option<String>,
    /// Higher runs first.
    pub priority: u8,
    /// Not before this time.
    pub run_at: Option<DateTime<Utc>>,
    /// Who sent it.
    pub caller: Caller,
    /// The id of the first command of the conversation.
    pub correlation: Uuid,
    /// The id of the command that led to this one.
    pub causation: Option<Uuid>,
    /// When it was first accepted.
    pub accepted_at: DateTime<Utc>,
}

impl Envelope {
    /// The version of a payload that was enqueued with SQL. It is in API form, and not yet checked.
    pub const AS_SENT: u32 = 0;

    /// A command that starts a conversation, with no key, priority or delay.
    pub fn new(
        id: Uuid,
        name: Cow<'static, str>,
        version: u32,
        subject: Subject,
        payload: String,
        accepted_at: DateTime<Utc>,
    ) -> Self {
        Self {
            id,
            name,
            version,
            subject,
            payload,
            key: None,
            fingerprint: None,
            priority: 0,
            run_at: None,
            caller: Caller::default(),
            correlation: id,
            causation: None,
            accepted_at,
        }
    }

    /// The same command from this caller, with its subject in that caller's tenant.
    #[must_use]
    pub fn sent_by(self, caller: Caller) -> Self {
        Self { subject: self.subject.within(caller.tenant()), caller, ..self }
    }

    /// Its key as the sender gave it.
    pub fn own_key(&self) -> Option<&str> {
        self.key.as_deref().map(unscoped)
    }

    /// The key that it was set under, if it is a timer.
    pub fn timer(&self) -> Option<&str> {
        Self::timer_of(self.key.as_deref()?)
    }

    /// As [`timer`](Self::timer), for a stored key.
    pub fn timer_of(key: &str) -> Option<&str> {
        key.strip_prefix(TIMER).map(unscoped)
    }

    pub(crate) fn timer_key(timer: &str, program: &Caller) -> String {
        format!("{TIMER}{}", program.scope_key(timer.to_owned()))
    }

    pub(crate) fn call_key(&self) -> String {
        self.key.clone().unwrap_or_else(|| self.id.to_string())
    }

    /// The command that tells how this one ended. It has the same subject and version.
    pub(crate) fn next(&self, id: Uuid, name: &'static str, payload: String) -> Self {
        let own = Self::new(
            id,
            name.into(),
            self.version,
            self.subject.clone(),
            payload,
            crate::clock::now(),
        );
        let caller = self.caller.follower();
        Self { caller, correlation: self.correlation, causation: Some(self.id), ..own }
    }
}

fn unscoped(key: &str) -> &str {
    key.rsplit_once('\t').map_or(key, |(_, own)| own)
}

/// An event in the log.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RecordedEvent {
    /// Its place in the log, rising within a subject. It is 0 until the event is committed.
    pub position: i64,
    /// A UUID v7, stable across deliveries.
    pub id: Uuid,
    /// The aggregate that recorded it.
    pub subject: Subject,
    /// The event's name.
    pub name: Cow<'static, str>,
    /// The version of the payload's stored form.
    pub version: u32,
    /// JSON, with secrets sealed.
    pub payload: String,
    /// The id of the first command of the conversation.
    pub correlation: Uuid,
    /// The id of the command that caused it.
    pub causation: Uuid,
    /// When that command ran.
    pub recorded_at: DateTime<Utc>,
}

impl RecordedEvent {
    /// An event at version 1, with no position and nil for its correlation and causation.
    pub fn new(
        id: Uuid,
        subject: Subject,
        name: Cow<'static, str>,
        payload: String,
        recorded_at: DateTime<Utc>,
    ) -> Self {
        let (correlation, causation) = (Uuid::nil(), Uuid::nil());
        let (position, version) = (0, 1);
        Self { position, id, subject, name, version, payload, correlation, causation, recorded_at }
    }
}
