//! An event as other services see it: a `CloudEvent` 1.0 in JSON.

use chrono::{DateTime, Utc};
use ladework_bus::ports::RecordedEvent;
use ladework_bus::{Fault, Json};
use serde::Serialize;
use uuid::Uuid;

use crate::Settings;

pub(crate) struct Message {
    pub(crate) subject: String,
    pub(crate) id: Uuid,
    pub(crate) body: Vec<u8>,
}

#[derive(Serialize)]
struct CloudEvent<'a> {
    specversion: &'static str,
    id: Uuid,
    source: &'a str,
    r#type: &'a str,
    subject: &'a str,
    time: DateTime<Utc>,
    /// The standard compares sequences as text, hence the padding.
    sequence: String,
    correlationid: Uuid,
    causationid: Uuid,
    dataversion: u32,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    dataomitted: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<Json>,
}

impl Message {
    /// An event past `largest_body` goes without its data. Held back, it would stop its aggregate's
    /// events for ever.
    pub(crate) fn new(
        event: &RecordedEvent,
        data: Json,
        settings: &Settings,
        largest_body: usize,
    ) -> Result<Self, Fault> {
        let mut envelope = CloudEvent {
            specversion: "1.0",
            id: event.id,
            source: &settings.source,
            r#type: &event.name,
            subject: event.subject.as_str(),
            time: event.recorded_at,
            sequence: format!("{:019}", event.position),
            correlationid: event.correlation,
            causationid: event.causation,
            dataversion: event.version,
            dataomitted: false,
            data: Some(data),
        };
        let mut body = serde_json::to_vec(&envelope).map_err(Fault::new)?;
        if body.len() > largest_body {
            let (id, bytes) = (event.id, body.len());
            tracing::warn!(%id, bytes, largest_body, "the event is too large, and goes without its data");
            (envelope.data, envelope.dataomitted) = (None, true);
            body = serde_json::to_vec(&envelope).map_err(Fault::new)?;
        }
        let [aggregate, name] = [event.subject.kind(), &event.name].map(token);
        Ok(Self { subject: format!("{}.{aggregate}.{name}", settings.prefix), id: event.id, body })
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
