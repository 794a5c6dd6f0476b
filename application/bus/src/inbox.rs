//! Turns the events of other contexts and services into commands.

mod cloud_event;
mod subscription;

use chrono::{DateTime, Utc};

pub use self::cloud_event::CloudEvent;
pub use self::subscription::Subscription;
use crate::clock::{new_id, now};
use crate::erased::{AnyData, CommandRoute};
use crate::ports::Envelope;
use crate::{Dispatcher, Executor, Fault, MAX_PAYLOAD_BYTES, Outcome, Setback, Subject};

/// The name under which a message waits that could not be made a command. Its payload is the
/// message. A worker reads it again, and either runs its command or keeps it as dead with the reason.
pub(crate) const UNREAD: &str = "UnreadEvent";

type Translate = Box<dyn Fn(&CloudEvent) -> Outcome<Box<dyn AnyData>> + Send + Sync>;

/// One line of [`Registry::receive`](crate::Registry::receive).
pub(crate) struct Receiver {
    pub(crate) source: &'static str,
    pub(crate) kind: &'static str,
    pub(crate) route: CommandRoute,
    pub(crate) translate: Translate,
}

impl Receiver {
    fn is_for(&self, source: &str) -> bool {
        self.source.strip_suffix('*').map_or(self.source == source, |it| source.starts_with(it))
    }
}

/// What became of a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Received {
    /// Its command is in the queue.
    Enqueued,
    /// A command for an event with its source and id is pending or done.
    Duplicate,
    /// The registry does not receive events of its source and type.
    Ignored,
    /// It cannot be read. It is kept, as a command named `UnreadEvent`.
    Unread,
}

impl Dispatcher {
    /// Enqueues the command for a `CloudEvent` in JSON, durably. Only a failure of the database is
    /// an error, so a message may be acknowledged whenever this succeeds.
    pub async fn receive(&self, message: &[u8]) -> Result<Received, Fault> {
        let Some(command) = self.executor().envelope_for(message, now()) else {
            return Ok(Received::Ignored);
        };
        let fresh = if command.name == UNREAD { Received::Unread } else { Received::Enqueued };
        let holder = self.store().enqueue(vec![command]).await?.pop().flatten();
        Ok(holder.map_or(fresh, |_| Received::Duplicate))
    }

    /// Whether the registry receives any events from this source.
    pub fn receives_from(&self, source: &str) -> bool {
        self.executor().catalog.receivers.iter().any(|it| it.is_for(source))
    }
}

impl Executor {
    /// Nothing, for an event that the registry does not receive.
    pub(crate) fn envelope_for(&self, message: &[u8], now: DateTime<Utc>) -> Option<Envelope> {
        let event = str::from_utf8(message).ok().and_then(|it| CloudEvent::read(it, now).ok());
        let Some(event) = event else { return Some(unread(message, now)) };
        let receiver = self.receiver_of(&event)?;
        let sealer = self.repository.sealer();
        let command = self.translate(receiver, &event).and_then(|command| {
            let mut envelope = receiver.route.kind.envelope(&*command, None, sealer, now)?;
            // A command without a subject would have no order. It takes that of its event.
            if let (None, Some(about)) = ((receiver.route.kind.subject)(&*command), event.line()) {
                envelope.subject = about;
            }
            Ok(envelope)
        });
        let mut envelope = command.unwrap_or_else(|_| unread(message, now));
        envelope.key = Some(event.key());
        envelope.correlation = event.correlation().unwrap_or(envelope.id);
        Some(envelope.sent_by(event.caller()))
    }

    /// The command for a message that was kept as [`UNREAD`], if this build can read it.
    pub(crate) fn read_again(
        &self,
        kept: &Envelope,
    ) -> Result<(&CommandRoute, Box<dyn AnyData>), Setback> {
        let event = CloudEvent::read(&kept.payload, kept.accepted_at)
            .map_err(|why| Setback::Unreadable(format!("the message is no CloudEvent: {why}")))?;
        let unreadable = |why: &dyn std::fmt::Display| {
            let [kind, source] = [event.kind(), event.source()].map(ladework_model::excerpt);
            Setback::Unreadable(format!("the {kind} from {source} cannot be read: {why}"))
        };
        let receiver =
            self.receiver_of(&event).ok_or_else(|| unreadable(&"nothing receives it"))?;
        let command = self.translate(receiver, &event).map_err(|why| unreadable(&why))?;
        Ok((&receiver.route, command))
    }

    fn receiver_of(&self, event: &CloudEvent) -> Option<&Receiver> {
        let mut receivers = self.catalog.receivers.iter();
        receivers.find(|it| it.kind == event.kind() && it.is_for(event.source()))
    }

    fn translate(&self, receiver: &Receiver, event: &CloudEvent) -> Outcome<Box<dyn AnyData>> {
        let name = receiver.route.kind.name;
        self.admit(name, &event.caller())?;
        if !self.catalog.commands.contains_key(name) {
            let advice = format!("{name} is not registered; add `.internal::<{name}>()`");
            return Err(Fault::new(advice).into());
        }
        // One message must not stop all that come after it.
        let translate = std::panic::AssertUnwindSafe(|| (receiver.translate)(event));
        let command = std::panic::catch_unwind(translate)
            .unwrap_or_else(|_| Err(Fault::new("its receiver panicked").into()))?;
        match (receiver.route.kind.subject)(&*command) {
            Some(subject) if subject.as_str().contains('\0') => {
                Err(Fault::new("its command's subject holds a NUL").into())
            }
            _ => Ok(command),
        }
    }
}

/// Bytes that no database takes as text are escaped.
fn unread(message: &[u8], now: DateTime<Utc>) -> Envelope {
    let text = str::from_utf8(message).ok().filter(|text| !text.contains('\0'));
    let mut payload = text.map_or_else(|| message.escape_ascii().to_string(), str::to_owned);
    payload.truncate(payload.floor_char_boundary(MAX_PAYLOAD_BYTES));
    let id = new_id();
    Envelope::new(id, UNREAD.into(), 1, Subject::new(UNREAD, id), payload, now)
}
