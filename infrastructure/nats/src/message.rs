//! An event as a message of the stream.

use ladework_bus::Json;
use ladework_bus::ports::RecordedEvent;
use uuid::Uuid;

pub(crate) struct Message {
    pub(crate) subject: String,
    pub(crate) id: Uuid,
    pub(crate) body: Vec<u8>,
}

impl Message {
    /// An event past `largest_body` goes without its data. Held back, it would stop its aggregate's
    /// events for ever.
    pub(crate) fn new(
        event: &RecordedEvent,
        mut cloud_event: Json,
        prefix: &str,
        largest_body: usize,
    ) -> Self {
        let mut body = cloud_event.to_string();
        if let (true, Some(members)) = (body.len() > largest_body, cloud_event.as_object_mut()) {
            let (id, bytes) = (event.id, body.len());
            tracing::warn!(%id, bytes, largest_body, "the event is too large, and goes without its data");
            members.shift_remove("data");
            members.insert("dataomitted".to_owned(), true.into());
            body = cloud_event.to_string();
        }
        // A tenant's name has no other sign that means something in a subject, and no tilde.
        let tenant = event.subject.tenant().map(|name| format!("@{}.", name.replace('.', "~")));
        let [aggregate, name] = [event.subject.kind(), &event.name].map(token);
        let subject = format!("{prefix}.{}{aggregate}.{name}", tenant.unwrap_or_default());
        Self { subject, id: event.id, body: body.into_bytes() }
    }
}

fn fits_a_token(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '-' | '_')
}

pub(crate) fn is_token(text: &str) -> bool {
    !text.is_empty() && text.chars().all(fits_a_token)
}

/// A name as one part of a subject, where dots, spaces and wildcards have meanings.
fn token(name: &str) -> String {
    name.replace(|c| !fits_a_token(c), "_")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tenant_is_one_part_of_the_subject() {
        let subject = |about: &str| {
            let (name, time) = ("LoanOpened".into(), chrono::DateTime::UNIX_EPOCH);
            let event = RecordedEvent::new(Uuid::nil(), about.into(), name, String::new(), time);
            Message::new(&event, Json::Null, "library.events", 100).subject
        };
        assert_eq!(subject("loan:7"), "library.events.loan.LoanOpened");
        assert_eq!(subject("@acme.eu/loan:7"), "library.events.@acme~eu.loan.LoanOpened");
    }
}
