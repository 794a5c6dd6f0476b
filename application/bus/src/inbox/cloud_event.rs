//! An event between contexts and services: a `CloudEvent` 1.0 in JSON.

use chrono::{DateTime, Utc};
use ladework_model::{Data, ReadError, Reading};
use serde::Deserialize;
use serde_json::json;
use serde_json::value::RawValue;
use uuid::Uuid;

use crate::ports::RecordedEvent;
use crate::{Caller, Dispatcher, Failure, Fault, Json, Outcome, Subject, Tenant};
use crate::{MAX_KEY_BYTES, MAX_PAYLOAD_BYTES};

/// An event that another context or service has published. See
/// [`Registry::receive`](crate::Registry::receive).
#[derive(Debug)]
pub struct CloudEvent {
    attributes: Attributes,
    tenant: Option<Tenant>,
    received_at: DateTime<Utc>,
}

#[derive(Debug, Deserialize)]
struct Attributes {
    specversion: String,
    id: String,
    source: String,
    r#type: String,
    subject: Option<String>,
    time: Option<DateTime<Utc>>,
    tenant: Option<String>,
    correlationid: Option<Json>,
    traceparent: Option<String>,
    dataversion: Option<Json>,
    /// As text, so that no number passes through a float.
    data: Option<Box<RawValue>>,
}

impl CloudEvent {
    pub(super) fn read(text: &str, received_at: DateTime<Utc>) -> Result<Self, String> {
        if text.len() > MAX_PAYLOAD_BYTES {
            return Err("it is larger than 8 MiB".to_owned());
        }
        let attributes: Attributes = serde_json::from_str(text).map_err(|why| why.to_string())?;
        let Attributes { specversion, id, source, r#type, tenant, .. } = &attributes;
        if specversion != "1.0" {
            return Err("its specversion is not 1.0".to_owned());
        }
        if [id, source, r#type].iter().any(|it| it.is_empty()) {
            return Err("its id, source and type must not be empty".to_owned());
        }
        let tenant = tenant.as_deref().map(str::parse::<Tenant>).transpose();
        Ok(Self { tenant: tenant.map_err(|why| why.to_string())?, attributes, received_at })
    }

    /// Its `data`, read through the rules of `T`. Fields that `T` does not have are passed over, so
    /// the publisher can add some. A time that defaults to now is the event's.
    pub fn data<T: Data>(&self) -> Outcome<T> {
        let data = self.attributes.data.as_deref();
        let data =
            data.ok_or_else(|| Failure::rejected("malformed", "it has no `data` in JSON"))?;
        let reading = Reading::api().ignoring_unknown().at(self.time());
        reading.json(data.get()).map_err(|error| match error {
            ReadError::Invalid(violations) => violations.into(),
            ReadError::Malformed(detail) => Failure::rejected("malformed", detail),
            ReadError::Sealed(why) => Fault::new(why).into(),
        })
    }

    /// Its id, which no other event of its source has.
    pub fn id(&self) -> &str {
        &self.attributes.id
    }

    /// Who published it.
    pub fn source(&self) -> &str {
        &self.attributes.source
    }

    /// Its `type`, such as `OrderShipped`.
    pub fn kind(&self) -> &str {
        &self.attributes.r#type
    }

    /// What it is about, such as `order:10248`.
    pub fn subject(&self) -> Option<&str> {
        self.attributes.subject.as_deref()
    }

    /// When it happened. If it does not say, when it was received.
    pub fn time(&self) -> DateTime<Utc> {
        self.attributes.time.unwrap_or(self.received_at)
    }

    /// Its `dataversion`, if it has one.
    pub fn version(&self) -> Option<u32> {
        match self.attributes.dataversion.as_ref()? {
            Json::String(text) => text.parse().ok(),
            number => number.as_u64()?.try_into().ok(),
        }
    }

    /// No idempotency key has a tab, so nobody can take an event's.
    pub(super) fn key(&self) -> String {
        format!("event\t{}", joined(self.source(), self.id()))
    }

    /// A subject for all events of one source about one thing.
    pub(super) fn line(&self) -> Option<Subject> {
        Some(Subject::new("from", joined(self.source(), self.subject()?)))
    }

    pub(super) fn correlation(&self) -> Option<Uuid> {
        let Attributes { correlationid, traceparent, .. } = &self.attributes;
        let own = correlationid.as_ref().and_then(|it| it.as_str()?.parse().ok());
        own.or_else(|| crate::trace::trace_id(traceparent.as_deref()?))
    }

    /// The program itself, in the event's tenant.
    pub(super) fn caller(&self) -> Caller {
        self.tenant.iter().cloned().fold(Caller::default(), Caller::in_tenant)
    }
}

/// Both as they are, or their digest where that would be too long, unprintable or ambiguous.
fn joined(source: &str, name: &str) -> String {
    let plain = format!("{source} {name}");
    if plain.len() <= MAX_KEY_BYTES && !source.contains(' ') && !plain.contains(char::is_control) {
        return plain;
    }
    blake3::hash(json!([source, name]).to_string().as_bytes()).to_hex().to_string()
}

impl Dispatcher {
    /// An event of this bus as others see it: a `CloudEvent` from `source`.
    pub fn cloud_event(&self, event: &RecordedEvent, source: &str) -> Json {
        let mut published = json!({
            "specversion": "1.0",
            "id": event.id,
            "source": source,
            "type": event.name,
            "subject": event.subject.clone().within(None),
            "time": event.recorded_at,
            // The standard compares sequences as text, hence the padding.
            "sequence": format!("{:019}", event.position),
            "correlationid": event.correlation,
            "causationid": event.causation,
            "dataversion": self.event_version(event),
        });
        if let Some(tenant) = event.subject.tenant() {
            published["tenant"] = tenant.into();
        }
        published["data"] = self.event_fields(event);
        published
    }
}
