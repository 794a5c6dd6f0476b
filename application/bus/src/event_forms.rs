//! Shows logged events in their API form, for histories and the relay.

use chrono::SecondsFormat;
use foldhash::{HashMap, HashSet};
use ladework_model::__private::{Listing, ToApi};
use ladework_model::{Event, Sealer};

use crate::Json;
use crate::ports::RecordedEvent;

/// The reader of every event that the program declares, by name and version.
pub(crate) struct EventForms {
    /// `None` where several types have the name, and the registry has not chosen one.
    readers: HashMap<&'static str, HashMap<u32, Option<ToApi>>>,
    chosen: HashSet<&'static str>,
}

impl Default for EventForms {
    fn default() -> Self {
        let mut readers = HashMap::<_, HashMap<_, _>>::default();
        for listing in Listing::all() {
            if let Some((version, reader)) = listing.event {
                let known = readers.entry(listing.name).or_default().entry(version);
                known.and_modify(|other| *other = None).or_insert(Some(reader));
            }
        }
        Self { readers, chosen: HashSet::default() }
    }
}

impl EventForms {
    /// Makes `E` the meaning of its name. Returns false if the name had been given one before.
    pub(crate) fn choose<E: Event>(&mut self) -> bool {
        let reader = Listing::event::<E>("").event.map(|(_, reader)| reader);
        self.readers.entry(E::NAME).or_default().insert(E::VERSION, reader);
        self.chosen.insert(E::NAME)
    }

    /// Whether several types have this name and version, and none of them was chosen.
    pub(crate) fn is_ambiguous(&self, name: &str, version: u32) -> bool {
        self.readers.get(name).and_then(|it| it.get(&version)).is_some_and(Option::is_none)
    }

    /// An event's fields in API form, or as stored if this release cannot read that version.
    pub(crate) fn fields(&self, event: &RecordedEvent, sealer: &dyn Sealer) -> Json {
        let reader = self.readers.get(&*event.name).and_then(|it| *it.get(&event.version)?);
        let api = reader.and_then(|reader| reader(&event.payload, sealer));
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
