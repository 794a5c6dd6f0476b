//! Shows logged events in their API form, for histories and the relay.

use std::collections::BTreeMap;

use chrono::SecondsFormat;
use foldhash::{HashMap, HashSet};
use ladework_model::__private::{EventType, Listing};
use ladework_model::{AnyEvent, Event, ReadError, Reading, Sealer, Writing};

use crate::Json;
use crate::executor::upcast;
use crate::ports::RecordedEvent;

/// The reader of every event that the program declares, by name and version.
pub(crate) struct EventForms {
    /// `None` where several types have the name, and the registry has not chosen one.
    readers: HashMap<&'static str, BTreeMap<u32, Option<EventType>>>,
    chosen: HashSet<&'static str>,
}

impl Default for EventForms {
    fn default() -> Self {
        let mut readers = HashMap::<_, BTreeMap<_, _>>::default();
        for listing in Listing::all() {
            if let Some(reader) = listing.event {
                let known = readers.entry(listing.name).or_default().entry(reader.version);
                known.and_modify(|other| *other = None).or_insert(Some(reader));
            }
        }
        Self { readers, chosen: HashSet::default() }
    }
}

impl EventForms {
    /// Makes `E` the meaning of its name. Returns false if the name had been given one before.
    pub(crate) fn choose<E: Event>(&mut self) -> bool {
        self.readers.entry(E::NAME).or_default().insert(E::VERSION, Some(EventType::of::<E>()));
        self.chosen.insert(E::NAME)
    }

    /// Whether several types have this name and version, and none of them was chosen.
    pub(crate) fn is_ambiguous(&self, name: &str, version: u32) -> bool {
        self.readers.get(name).and_then(|it| it.get(&version)).is_some_and(Option::is_none)
    }

    /// The type of the event's version, or else the next one, which it can be upcast to.
    pub(crate) fn type_of(&self, event: &RecordedEvent) -> Option<EventType> {
        *self.readers.get(&*event.name)?.range(event.version..).next()?.1
    }

    /// The event through its upcasters and its rules. `None` if this program has no type for it.
    pub(crate) fn read(
        &self,
        event: &RecordedEvent,
        sealer: &dyn Sealer,
    ) -> Option<Result<AnyEvent, ReadError>> {
        let kind = self.type_of(event)?;
        let payload = upcast(&event.payload, event.version..kind.version, kind.upcast);
        let reading = Reading::stored().sealer(sealer).at(event.recorded_at);
        Some(payload.and_then(|payload| (kind.read)(&reading, &payload)))
    }

    /// An event's fields in API form, or as stored if this program cannot read it.
    pub(crate) fn fields(&self, event: &RecordedEvent, sealer: &dyn Sealer) -> Json {
        let api = self.read(event, sealer).and_then(|read| read.ok()?.json(&Writing::api()).ok());
        let text = api.as_deref().unwrap_or(&event.payload);
        serde_json::from_str(text).unwrap_or_else(|_| text.into())
    }

    pub(crate) fn history_entry(&self, event: &RecordedEvent, sealer: &dyn Sealer) -> Json {
        let mut entry = serde_json::Map::new();
        entry.insert("name".into(), (*event.name).into());
        let recorded_at = event.recorded_at.to_rfc3339_opts(SecondsFormat::AutoSi, true);
        entry.insert("recorded_at".into(), recorded_at.into());
        match self.fields(event, sealer) {
            Json::Object(fields) => entry.extend(fields.into_iter().map(|(name, value)| {
                let taken = matches!(name.as_str(), "name" | "recorded_at");
                (if taken { format!("event_{name}") } else { name }, value)
            })),
            Json::Null => {}
            other => entry.extend([("data".to_owned(), other)]),
        }
        entry.into()
    }
}
