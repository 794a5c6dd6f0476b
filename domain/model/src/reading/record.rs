//! Reading objects field by field, into slots.

use std::marker::PhantomData;

use serde::de::{DeserializeSeed, Deserializer, MapAccess};

use super::visit::{Reader, Skip, Visit, WithText};
use super::{Reading, Scalar, step};
use crate::names::Names;
use crate::violation::escaped;
use crate::{Violation, Violations, excerpt};

/// A struct or a variant with named fields.
pub trait Record {
    /// A tuple with a [`Slot`] for each field.
    type Slots;
    /// A tuple of the fields.
    type Values;

    /// What the fields are called.
    fn names() -> &'static Names;
    /// Empty slots.
    fn slots() -> Self::Slots;
    /// Reads and checks the field at `index`.
    fn read_field<'de, D: Deserializer<'de>>(
        slots: &mut Self::Slots,
        index: usize,
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<(), D::Error>;
    /// Fills in defaults and reports what is missing.
    fn finish(slots: Self::Slots, reading: &mut Reading<'_>) -> Option<Self::Values>;
}

/// What has been read for one field.
pub enum Slot<T> {
    /// Nothing yet.
    Empty,
    /// Something invalid, which has been reported.
    Refused,
    /// A checked value.
    Filled(T),
}

impl<T> Slot<T> {
    /// Checks what was read.
    #[inline]
    pub fn checked(
        value: Option<T>,
        rules: impl FnOnce(&mut T) -> Result<(), Violations>,
        reading: &mut Reading<'_>,
    ) -> Self {
        match value {
            Some(mut value) => match reading.accept(rules(&mut value)) {
                Some(()) => Self::Filled(value),
                None => Self::Refused,
            },
            None => Self::Refused,
        }
    }

    /// The field's value. An empty slot takes `default`, through the field's rules.
    #[inline]
    pub fn finish(
        self,
        pointer: &'static str,
        default: impl FnOnce(&Reading<'_>) -> Option<Result<T, Violations>>,
        rules: impl FnOnce(&mut T) -> Result<(), Violations>,
        reading: &mut Reading<'_>,
    ) -> Option<T> {
        match self {
            Self::Filled(value) => Some(value),
            Self::Refused => None,
            Self::Empty => {
                let value = default(reading).unwrap_or_else(|| Err(Violation::required().into()));
                let checked = value.and_then(|mut value| rules(&mut value).map(|()| value));
                reading.accept(checked.map_err(|violations| violations.under(pointer)))
            }
        }
    }
}

pub(super) enum Key {
    Field(usize, &'static str),
    Unknown(String),
    Ignored,
}

/// A record that is part way through being read.
pub(super) struct Filling<R: Record> {
    slots: R::Slots,
    names: &'static Names,
    mark: usize,
    expected: usize,
    /// A bit for each field that was sent. Fields past the 128th share bits.
    sent: u128,
}

impl<R: Record> Filling<R> {
    pub(super) fn new(reading: &Reading<'_>) -> Self {
        let (slots, names, mark) = (R::slots(), R::names(), reading.violations.len());
        Self { slots, names, mark, expected: 0, sent: 0 }
    }

    pub(super) fn key(&self, key: &str, stored: bool) -> Key {
        match self.names.find(key, self.expected, stored) {
            Some((index, name)) => Key::Field(index, name),
            None if stored || self.names.allow_unknown || self.names.is_computed(key) => {
                Key::Ignored
            }
            None => Key::Unknown(excerpt(key)),
        }
    }

    pub(super) fn value<'de, D: Deserializer<'de>>(
        &mut self,
        key: Key,
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<(), D::Error> {
        match key {
            Key::Field(index, name) => {
                let bit = 1 << (index % 128);
                let place =
                    reading.arrive(self.names, index, name, self.sent & bit != 0, self.mark);
                self.sent |= bit;
                self.expected = index + 1;
                let slots = &mut self.slots;
                return reading.within(place, &name, |at| R::read_field(slots, index, from, at));
            }
            Key::Unknown(name) => reading.unknown(self.names, &name),
            Key::Ignored => {}
        }
        from.deserialize_any(Visit(Skip, reading)).map(drop)
    }

    pub(super) fn finish<'de, A: MapAccess<'de>>(
        mut self,
        mut entries: A,
        reading: &mut Reading<'_>,
    ) -> Result<Option<R::Values>, A::Error> {
        let stored = reading.stored;
        while let Some(key) = entries.next_key_seed(WithText(|key: &str| self.key(key, stored)))? {
            entries.next_value_seed(Value(&mut self, key, reading))?;
        }
        // An unknown field still lets cross-field rules run: its violation fails the read.
        Ok(R::finish(self.slots, reading))
    }
}

impl Reading<'_> {
    /// Notes how a field was spelled, and gives its place.
    #[inline]
    fn arrive(
        &mut self,
        names: &Names,
        index: usize,
        name: &'static str,
        again: bool,
        mark: usize,
    ) -> u64 {
        let field = &names.fields[index];
        if again || !std::ptr::eq(name, field.own) {
            self.spellings.push((step(self.place, field.place), name));
        }
        // The last one sent wins, so what was wrong with the earlier ones no longer counts. At the
        // cap nothing is withdrawn, since other problems may have gone unrecorded.
        if again && self.violations.len() > mark && !self.violations.is_full() {
            let since = self.violations.list.split_off(mark);
            self.violations.extend(since.into_iter().filter(|violation| {
                let first = violation.pointer().split('/').nth(1);
                !field.inputs().any(|name| Some(escaped(name).as_str()) == first)
            }));
        }
        field.place
    }

    #[cold]
    fn unknown(&mut self, names: &Names, name: &str) {
        if !self.violations.is_full() {
            let mut violation = names.unknown(name);
            violation.nest(self.shown(name));
            self.violations.push(violation);
        }
    }
}

struct Value<'r, 'a, R: Record>(&'r mut Filling<R>, Key, &'r mut Reading<'a>);

impl<'de, R: Record> DeserializeSeed<'de> for Value<'_, '_, R> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        self.0.value(self.1, from, self.2)
    }
}

struct Object<R>(PhantomData<R>);

impl<'de, R: Record> Reader<'de> for Object<R> {
    type Value = R::Values;

    fn scalar(self, found: Scalar<'_>, reading: &mut Reading<'_>) -> Option<R::Values> {
        reading.accept(Err(found.wrong_type("an object")))
    }

    fn object<A: MapAccess<'de>>(
        self,
        entries: A,
        reading: &mut Reading<'_>,
    ) -> Result<Option<R::Values>, A::Error> {
        Filling::<R>::new(reading).finish(entries, reading)
    }
}

/// Reads an object into the fields of an `R`.
pub fn read_fields<'de, R: Record, D: Deserializer<'de>>(
    from: D,
    reading: &mut Reading<'_>,
) -> Result<Option<R::Values>, D::Error> {
    from.deserialize_any(Visit(Object::<R>(PhantomData), reading))
}
