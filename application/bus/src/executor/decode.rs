//! Reads a queued command back, in whichever version it was stored.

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
    let rewritten;
    let mut payload = &envelope.payload;
    if envelope.version < newest {
        let mut tree: Json = serde_json::from_str(payload).map_err(unreadable)?;
        for from in envelope.version..newest {
            upcast(from, &mut tree).map_err(unreadable)?;
        }
        rewritten = tree.to_string();
        payload = &rewritten;
    }
    let reading = Reading::stored().sealer(sealer).at(envelope.accepted_at);
    read(reading, Payload::Json(payload)).map_err(|error| match error {
        // Another worker, or this one after a restart, may have the key.
        ReadError::Sealed(why) => Setback::Fault(Fault::new(why)),
        other => unreadable(other),
    })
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
