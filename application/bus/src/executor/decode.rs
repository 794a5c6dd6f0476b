//! Reads a queued command back, in whichever version it was stored.

use std::borrow::Cow;
use std::ops::Range;

use ladework_model::{ReadError, Reading, Sealer};

use super::Setback;
use crate::erased::{AnyData, CommandRoute, Read, Upcast, read_input};
use crate::ports::Envelope;
use crate::{Fault, Json, Payload};

pub(super) fn decode(
    route: &CommandRoute,
    envelope: &Envelope,
    sealer: &dyn Sealer,
) -> Result<Box<dyn AnyData>, Setback> {
    if envelope.version == Envelope::AS_SENT {
        return as_sent(route, envelope);
    }
    upcast_and_read(route.read, route.upcast, route.kind.version, envelope, sealer)
}

/// Reads a stored form, after bringing it up to the `newest` version.
pub(crate) fn upcast_and_read(
    read: Read,
    upcast: Upcast,
    newest: u32,
    envelope: &Envelope,
    sealer: &dyn Sealer,
) -> Result<Box<dyn AnyData>, Setback> {
    let payload = self::upcast(&envelope.payload, envelope.version..newest, upcast);
    let payload = payload.map_err(unreadable)?;
    let reading = Reading::stored().sealer(sealer).at(envelope.accepted_at);
    read(reading, Payload::Json(&payload)).map_err(|error| match error {
        // Another worker, or this one after a restart, may have the key.
        ReadError::Sealed(why) => Setback::Fault(Fault::new(why)),
        other => unreadable(other),
    })
}

/// Takes a stored form from each of these versions to the next.
pub(crate) fn upcast(
    payload: &str,
    mut versions: Range<u32>,
    step: Upcast,
) -> Result<Cow<'_, str>, ReadError> {
    if versions.is_empty() {
        return Ok(payload.into());
    }
    let tree = serde_json::from_str::<Json>(payload);
    let mut tree = tree.map_err(|why| ReadError::Malformed(why.to_string()))?;
    versions.try_for_each(|from| step(from, &mut tree)).map_err(ReadError::Malformed)?;
    Ok(tree.to_string().into())
}

/// A command that was enqueued with SQL has not been checked yet, and neither has its subject.
fn as_sent(route: &CommandRoute, envelope: &Envelope) -> Result<Box<dyn AnyData>, Setback> {
    let command = read_input(route.read, Payload::Json(&envelope.payload), envelope.accepted_at);
    let command = command.map_err(unreadable)?;
    match (route.kind.subject)(&*command).map(|it| it.within(envelope.subject.tenant())) {
        Some(subject) if subject != envelope.subject => Err(Setback::Unreadable(format!(
            "it was enqueued for {}, but its subject is {subject}",
            envelope.subject
        ))),
        _ => Ok(command),
    }
}

fn unreadable(why: impl std::fmt::Display) -> Setback {
    Setback::Unreadable(format!("the payload cannot be read: {why}"))
}
