//! Reading objects field by field, into slots.

use std::marker::PhantomData;

use serde::de::{DeserializeSeed, Deserializer, MapAccess};

use super::visit::{Reader, Skip, Visit, WithText};
use super::{Reading, Scalar, step};
use crate::names::{FieldNames, Names};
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
    /// The index of the field whose own name is `key`.
    fn index_of(key: &str) -> Option<usize>;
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

/// What a key of the input is.
#[derive(Clone, Copy)]
pub(super) enum Key {
    /// The own name of the field at this index.
    Own(usize),
    Mapped(usize, &'static str),
    /// Its value is passed over. If it is unknown, that has been reported.
    Other,
}

/// A record that is part way through being read.
pub(super) struct Filling<R: Record> {
    slots: R::Slots,
    names: &'static Names,
    mark: usize,
    /// A bit for each field that was sent. Fields past the 64th share bits.
    sent: u64,
}

impl<R: Record> Filling<R> {
    #[inline]
    pub(super) fn new(reading: &Reading<'_>) -> Self {
        Self { slots: R::slots(), names: R::names(), mark: reading.violations.len(), sent: 0 }
    }

    #[inline]
    pub(super) fn key(&self, key: &str, reading: &mut Reading<'_>) -> Key {
        R::index_of(key).map_or_else(|| reading.other_key(self.names, key), Key::Own)
    }

    #[inline]
    pub(super) fn value<'de, D: Deserializer<'de>>(
        &mut self,
        key: Key,
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<(), D::Error> {
        let (index, mapped) = match key {
            Key::Own(index) => (index, None),
            // In the stored form an alias is a former name, which the own name has replaced.
            Key::Mapped(index, name) if !reading.stored || self.sent & (1 << (index % 64)) == 0 => {
                (index, Some(name))
            }
            Key::Mapped(..) | Key::Other => {
                return from.deserialize_any(Visit(Skip, reading)).map(drop);
            }
        };
        let (field, bit) = (&self.names.fields[index], 1 << (index % 64));
        let (name, again) = (mapped.unwrap_or(field.own), self.sent & bit != 0);
        if again || mapped.is_some() {
            reading.arrive(field, name, again, self.mark);
        }
        self.sent |= bit;
        let slots = &mut self.slots;
        reading.within(field.place, &name, |at| R::read_field(slots, index, from, at))
    }

    #[inline]
    pub(super) fn finish<'de, A: MapAccess<'de>>(
        mut self,
        mut entries: A,
        reading: &mut Reading<'_>,
    ) -> Result<Option<R::Values>, A::Error> {
        while let Some(key) = entries.next_key_seed(WithText(|key: &str| self.key(key, reading)))? {
            entries.next_value_seed(Value(&mut self, key, reading))?;
        }
        // An unknown field still lets cross-field rules run: its violation fails the read.
        Ok(R::finish(self.slots, reading))
    }
}

impl Reading<'_> {
    /// Notes a field that was sent under a mapped name, or for a second time.
    fn arrive(&mut self, field: &FieldNames, name: &'static str, again: bool, mark: usize) {
        self.spellings.push((step(self.place, field.place), name));
        // The last one sent wins, so what was wrong with the earlier ones no longer counts. At the
        // cap nothing is withdrawn, since other problems may have gone unrecorded.
        if again && self.violations.len() > mark && !self.violations.is_full() {
            let since = self.violations.list.split_off(mark);
            self.violations.extend(since.into_iter().filter(|violation| {
                let first = violation.pointer().split('/').nth(1);
                !field.inputs().any(|name| Some(escaped(name).as_str()) == first)
            }));
        }
    }

    /// Looks up a key that is no field's own name, and reports it if it is unknown.
    #[inline(never)]
    fn other_key(&mut self, names: &'static Names, key: &str) -> Key {
        if let Some((index, name)) = names.mapped(key)
            && (!self.stored || names.fields[index].former.contains(&name))
        {
            return Key::Mapped(index, name);
        }
        if self.stored || self.ignores_unknown {
            return Key::Other;
        }
        if !names.allow_unknown && !names.is_computed(key) && !self.violations.is_full() {
            let key = excerpt(key);
            let mut violation = names.unknown(&key);
            violation.nest(self.shown(&key));
            self.violations.push(violation);
        }
        Key::Other
    }
}

struct Value<'r, 'a, R: Record>(&'r mut Filling<R>, Key, &'r mut Reading<'a>);

impl<'de, R: Record> DeserializeSeed<'de> for Value<'_, '_, R> {
    type Value = ();

    #[inline]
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
