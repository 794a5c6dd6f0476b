//! Reading optional values, lists and maps.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::visit::{Reader, Visit, WithText};
use super::{Reading, Scalar, place_of};
use crate::{Input, Patch, Violation};

/// Reads one item of a list or a map.
struct Item<'r, 'a, T> {
    place: u64,
    segment: &'r dyn fmt::Display,
    reading: &'r mut Reading<'a>,
    of: PhantomData<T>,
}

impl<'de, T: Input> DeserializeSeed<'de> for Item<'_, '_, T> {
    type Value = Option<T>;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Option<T>, D::Error> {
        self.reading.within(self.place, self.segment, |reading| T::read(from, reading))
    }
}

/// Lenient text, such as a map's key, read as a `T`.
fn from_text<T: Input>(text: &str, reading: &mut Reading<'_>) -> Option<T> {
    let lenient = std::mem::replace(&mut reading.lenient, true);
    let value = T::read(StrDeserializer::<serde_json::Error>::new(text), reading);
    reading.lenient = lenient;
    value.ok().flatten()
}

struct List<T>(PhantomData<T>);

impl<'de, T: Input> Reader<'de> for List<T> {
    type Value = Vec<T>;

    fn scalar(self, found: Scalar<'_>, reading: &mut Reading<'_>) -> Option<Vec<T>> {
        match found {
            Scalar::Text(text) if reading.lenient && text.trim().is_empty() => Some(Vec::new()),
            // A form or a query string cannot tell one value from a list of one.
            Scalar::Text(text) if reading.lenient => {
                let item = reading.deeper(|reading| Ok(from_text(text, reading)));
                item.unwrap_or_else(|_: de::value::Error| None).map(|item| vec![item])
            }
            other => reading.accept(Err(other.wrong_type("a list"))),
        }
    }

    fn list<A: SeqAccess<'de>>(
        self,
        mut items: A,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Vec<T>>, A::Error> {
        let mut list = Some(Vec::new());
        for place in 0.. {
            let item = Item { place, segment: &place, reading, of: PhantomData };
            match (items.next_element_seed(item)?, &mut list) {
                (None, _) => break,
                (Some(Some(item)), Some(list)) => list.push(item),
                (Some(_), _) => list = None,
            }
        }
        Ok(list)
    }
}

/// A map of any sort, on its way to being filled.
pub(crate) trait Entries: Default {
    type Key: Input;
    type Value: Input;

    /// Adds an entry, and says whether its key was new.
    fn add(&mut self, key: Self::Key, value: Self::Value) -> bool;
}

/// Of two entries with one key, one would be lost.
pub(crate) fn repeated_key() -> Violation {
    Violation::new("duplicate", "must not be the same key as an earlier one")
}

struct Map<M>(PhantomData<M>);

impl<'de, M: Entries> Reader<'de> for Map<M> {
    type Value = M;

    fn scalar(self, found: Scalar<'_>, reading: &mut Reading<'_>) -> Option<Self::Value> {
        reading.accept(Err(found.wrong_type("an object")))
    }

    fn object<A: MapAccess<'de>>(
        self,
        mut entries: A,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self::Value>, A::Error> {
        let (mut map, mut is_whole) = (M::default(), true);
        while let Some(name) = entries.next_key_seed(WithText(str::to_owned))? {
            let (place, shown) = (place_of(&name), reading.shown(&name));
            let key = reading.within(place, &shown, |reading| from_text(&name, reading));
            let item = Item { place, segment: &shown, reading, of: PhantomData };
            let entry = key.zip(entries.next_value_seed(item)?);
            let added = entry.map(|(key, value)| map.add(key, value));
            if added == Some(false) {
                reading.within(place, &shown, |reading| reading.report(repeated_key()));
            }
            is_whole &= added == Some(true);
        }
        Ok(is_whole.then_some(map))
    }
}

struct Nullable<'r, 'a, T>(&'r mut Reading<'a>, PhantomData<T>);

impl<'de, T: Input> Visitor<'de> for Nullable<'_, '_, T> {
    type Value = Option<Patch<T>>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value or null")
    }

    fn visit_none<E: de::Error>(self) -> Result<Self::Value, E> {
        Ok(Some(Patch::Null))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Self::Value, E> {
        Ok(Some(Patch::Null))
    }

    // Deserializers of bare text, such as a CSV cell's, do not call `visit_some`.
    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        self.visit_some(StrDeserializer::<E>::new(text))
    }

    #[inline]
    fn visit_some<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        let reading = self.0;
        let mark = reading.violations.len();
        reading.blank_at = None;
        let value = T::read(from, reading)?;
        if reading.blank_at.take() == Some(reading.depth) {
            reading.violations.list.truncate(mark);
            return Ok(Some(Patch::Null));
        }
        Ok(value.map(Patch::Present))
    }
}

impl Reading<'_> {
    pub(crate) fn list<'de, T: Input, D: Deserializer<'de>>(
        &mut self,
        from: D,
    ) -> Result<Option<Vec<T>>, D::Error> {
        from.deserialize_any(Visit(List(PhantomData), self))
    }

    pub(crate) fn map<'de, M: Entries, D: Deserializer<'de>>(
        &mut self,
        from: D,
    ) -> Result<Option<M>, D::Error> {
        from.deserialize_any(Visit(Map(PhantomData), self))
    }

    pub(crate) fn nullable<'de, T: Input, D: Deserializer<'de>>(
        &mut self,
        from: D,
    ) -> Result<Option<Patch<T>>, D::Error> {
        from.deserialize_option(Nullable(self, PhantomData))
    }
}
