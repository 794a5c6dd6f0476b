//! Writing values in their API form or their stored form.

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use crate::names::Names;
use crate::{Json, Output, Presence, Sealer};

/// A value could not be written: a secret had no key, or the value could not be read back.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct WriteError(String);

impl From<serde_json::Error> for WriteError {
    fn from(error: serde_json::Error) -> Self {
        Self(error.to_string())
    }
}

/// How values are to be written.
#[derive(Clone, Copy)]
pub struct Writing<'a> {
    stored: bool,
    pub(crate) sealer: Option<&'a dyn Sealer>,
}

impl<'a> Writing<'a> {
    /// The form for callers: mapped names, casts, computed fields, no hidden ones, secrets redacted.
    pub const fn api() -> Self {
        Self { stored: false, sealer: None }
    }

    /// The form for rows and queues: every field under its own name, no casts, secrets sealed.
    ///
    /// With a serializer that is not human-readable, values take their column form.
    pub const fn stored() -> Self {
        Self { stored: true, sealer: None }
    }

    /// Seals secrets with `sealer`.
    #[must_use]
    pub fn sealer(mut self, sealer: &'a dyn Sealer) -> Self {
        self.sealer = Some(sealer);
        self
    }

    /// Whether this is the stored form.
    pub fn is_stored(&self) -> bool {
        self.stored
    }

    /// The value as JSON text.
    pub fn json<T: Output + ?Sized>(&self, value: &T) -> Result<String, WriteError> {
        Ok(serde_json::to_string(&self.of(value))?)
    }

    /// The value as a JSON tree.
    pub fn tree<T: Output + ?Sized>(&self, value: &T) -> Result<Json, WriteError> {
        Ok(serde_json::to_value(self.of(value))?)
    }

    /// The value, ready for any serde format.
    pub fn of<'v, T: Output + ?Sized>(&self, value: &'v T) -> impl Serialize + use<'a, 'v, T> {
        Written { value, writing: *self }
    }
}

impl std::fmt::Debug for Writing<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Writing").field("stored", &self.stored).finish_non_exhaustive()
    }
}

struct Written<'a, 'v, T: ?Sized> {
    value: &'v T,
    writing: Writing<'a>,
}

impl<T: Output + ?Sized> Serialize for Written<'_, '_, T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.value.write(to, &self.writing)
    }
}

/// Writes a record's fields under the names of the form.
pub struct RecordWriter<'a, S: Serializer> {
    to: S::SerializeStruct,
    names: &'static Names,
    writing: Writing<'a>,
}

impl<'a, S: Serializer> RecordWriter<'a, S> {
    /// Starts a record that has `len` fields that are not absent.
    pub fn start(
        to: S,
        writing: &Writing<'a>,
        names: &'static Names,
        len: usize,
    ) -> Result<Self, S::Error> {
        Ok(Self { to: to.serialize_struct(names.of, len)?, names, writing: *writing })
    }

    /// Writes the tag of an enum's variant.
    pub fn tag(&mut self, tag: &'static str, variant: &'static str) -> Result<(), S::Error> {
        self.to.serialize_field(tag, variant)
    }

    /// Writes the field at `index` of the names, unless it is absent.
    pub fn field<T: Output + ?Sized>(&mut self, index: usize, value: &T) -> Result<(), S::Error> {
        let names = &self.names.fields[index];
        let name = if self.writing.stored { names.own } else { names.output.as_str() };
        match value.presence() {
            Presence::Absent => self.to.skip_field(name),
            _ => self.to.serialize_field(name, &self.writing.of(value)),
        }
    }

    /// Ends the record.
    pub fn end(self) -> Result<S::Ok, S::Error> {
        self.to.end()
    }
}
