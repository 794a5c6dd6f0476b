//! Reading values that have no parts.

use serde::Deserializer;
use serde::de::{self, MapAccess};

use super::Reading;
use super::visit::{RAW_JSON, Reader, Skip, Visit, WithText, skip_entries};
use crate::{Violation, Violations};

const TOML_MOMENT: &str = "$__toml_private_datetime";

/// What [`Reading::scalar`] found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scalar<'a> {
    /// Null.
    Null,
    /// True or false.
    Bool(bool),
    /// A whole number.
    Integer(i128),
    /// A number that the format has turned into a float.
    Float(f64),
    /// A JSON number as it was written. Only [`Reading::exact`] gives this.
    Digits(&'a str),
    /// Text.
    Text(&'a str),
    /// Bytes that are not text.
    Bytes,
    /// A list, which has been passed over.
    List,
    /// An object, which has been passed over.
    Object,
}

impl Scalar<'_> {
    /// The violation for finding this in place of `expected`, such as "a whole number".
    /// It names the type that was found and never quotes the value.
    #[cold]
    pub fn wrong_type(self, expected: &'static str) -> Violation {
        let found = match self {
            Self::Null => "null",
            Self::Bool(_) => "a boolean",
            Self::Integer(_) | Self::Float(_) | Self::Digits(_) => "a number",
            Self::Text(_) => "text",
            Self::Bytes => "bytes",
            Self::List => "a list",
            Self::Object => "an object",
        };
        Violation::stated("wrong_type", format!("must be {expected}, not {found}"))
    }
}

struct Convert<F>(F);

impl<T, E: Into<Violations>, F: FnOnce(Scalar<'_>) -> Result<T, E>> Reader<'_> for Convert<F> {
    type Value = T;

    #[inline]
    fn scalar(self, found: Scalar<'_>, reading: &mut Reading<'_>) -> Option<T> {
        reading.accept(self.0(found))
    }
}

/// Whether an object's first key is a format's `mark`. Any other object is passed over.
#[inline]
fn is_wrapper<'de, A: MapAccess<'de>>(
    mark: &str,
    entries: &mut A,
    reading: &mut Reading<'_>,
) -> Result<bool, A::Error> {
    let is_marked = entries.next_key_seed(WithText(|key: &str| key == mark))?;
    if is_marked == Some(false) {
        entries.next_value_seed(Visit(Skip, reading))?;
        skip_entries(entries, reading)?;
    }
    Ok(is_marked == Some(true))
}

/// Takes the text of a TOML date or time, which serde sees as an object with one entry.
struct Moment<R>(R);

impl<'de, R: Reader<'de>> Reader<'de> for Moment<R> {
    type Value = R::Value;

    fn scalar(self, found: Scalar<'_>, reading: &mut Reading<'_>) -> Option<R::Value> {
        self.0.scalar(found, reading)
    }

    fn object<A: MapAccess<'de>>(
        self,
        mut entries: A,
        reading: &mut Reading<'_>,
    ) -> Result<Option<R::Value>, A::Error> {
        if !is_wrapper(TOML_MOMENT, &mut entries, reading)? {
            return Ok(self.scalar(Scalar::Object, reading));
        }
        let value = entries.next_value_seed(Visit(self.0, reading))?;
        skip_entries(entries, reading).map(|()| value)
    }
}

/// Takes a value's own JSON text if the format offers it.
struct Exact<R>(R);

impl<'de, R: Reader<'de>> Reader<'de> for Exact<R> {
    type Value = R::Value;

    fn scalar(self, found: Scalar<'_>, reading: &mut Reading<'_>) -> Option<R::Value> {
        self.0.scalar(found, reading)
    }

    fn object<A: MapAccess<'de>>(
        self,
        mut entries: A,
        reading: &mut Reading<'_>,
    ) -> Result<Option<R::Value>, A::Error> {
        if !is_wrapper(RAW_JSON, &mut entries, reading)? {
            return Ok(self.scalar(Scalar::Object, reading));
        }
        // The wrapper around the text is not a level of the input.
        reading.depth -= 1;
        let value = entries.next_value_seed(WithText(|raw: &str| self.raw(raw, reading)));
        reading.depth += 1;
        value?.map_err(de::Error::custom)
    }
}

impl<'de, R: Reader<'de>> Exact<R> {
    fn raw(self, raw: &str, reading: &mut Reading<'_>) -> serde_json::Result<Option<R::Value>> {
        let unescaped: String;
        let found = match raw.as_bytes().first() {
            Some(b'"') => {
                let text = match raw.get(1..raw.len() - 1) {
                    Some(text) if !text.contains('\\') => text,
                    _ => {
                        unescaped = serde_json::from_str(raw)?;
                        &unescaped
                    }
                };
                reading.note_blank(text);
                Scalar::Text(text)
            }
            Some(b'[') => Scalar::List,
            Some(b'{') => Scalar::Object,
            Some(b'n') => Scalar::Null,
            Some(letter @ (b't' | b'f')) => Scalar::Bool(*letter == b't'),
            _ => Scalar::Digits(raw),
        };
        Ok(self.scalar(found, reading))
    }
}

impl Reading<'_> {
    /// Reads whatever comes next and lets `convert` judge it.
    pub fn scalar<'de, T, E: Into<Violations>, D: Deserializer<'de>>(
        &mut self,
        from: D,
        convert: impl FnOnce(Scalar<'_>) -> Result<T, E>,
    ) -> Result<Option<T>, D::Error> {
        from.deserialize_any(Visit(Convert(convert), self))
    }

    /// As [`scalar`](Self::scalar), but a JSON number arrives as [`Scalar::Digits`], never having
    /// been a float.
    pub fn exact<'de, T, E: Into<Violations>, D: Deserializer<'de>>(
        &mut self,
        from: D,
        convert: impl FnOnce(Scalar<'_>) -> Result<T, E>,
    ) -> Result<Option<T>, D::Error> {
        if from.is_human_readable() {
            from.deserialize_newtype_struct(RAW_JSON, Visit(Exact(Convert(convert)), self))
        } else {
            self.scalar(from, convert)
        }
    }

    /// As [`scalar`](Self::scalar), but a format's own date or time arrives as text.
    pub(crate) fn moment<'de, T, E: Into<Violations>, D: Deserializer<'de>>(
        &mut self,
        from: D,
        convert: impl FnOnce(Scalar<'_>) -> Result<T, E>,
    ) -> Result<Option<T>, D::Error> {
        from.deserialize_any(Visit(Moment(Convert(convert)), self))
    }

    /// Reads text without copying it, and parses it. Text that holds NUL is refused.
    pub fn text<'de, T, E: Into<Violations>, D: Deserializer<'de>>(
        &mut self,
        from: D,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>, D::Error> {
        self.scalar(from, |found| match found {
            Scalar::Text(text) => {
                crate::rules::no_nul(text)?;
                parse(text).map_err(Into::into)
            }
            other => Err(Violations::from(other.wrong_type("text"))),
        })
    }

    #[inline]
    pub(super) fn note_blank(&mut self, text: &str) {
        if self.lenient && text.trim().is_empty() {
            self.blank_at = Some(self.depth);
        }
    }
}
