//! Values that are redacted in the API form and sealed in the stored form.

use std::fmt;

use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serializer, de, ser};

use crate::reading::JsonText;
use crate::{Output, Presence, Reading, Violation, Writing};

/// What stands for a secret in API output, `Debug` and `Display`.
pub const REDACTED: &str = "[redacted]";

/// The only key of the object that stands for a secret in the stored form.
pub const SEALED_KEY: &str = "$sealed";

/// Encrypts secrets for the stored form.
pub trait Sealer: Send + Sync {
    /// Seals the stored-form JSON of a secret.
    fn seal(&self, plain: &str) -> Result<String, SealError>;

    /// Gives back what [`seal`](Self::seal) was given.
    fn open(&self, sealed: &str) -> Result<String, SealError>;
}

/// A key is missing or wrong, or the sealed text was altered.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SealError(String);

impl SealError {
    /// An error with this message, which must not hold the secret.
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Envelope {
    #[serde(rename = "$sealed")]
    sealed: String,
}

impl Reading<'_> {
    /// Reads a secret with `read`, opening it first if it is sealed. No violation or error that
    /// comes of it quotes the input.
    ///
    /// The stored form may also be plain, so that a field can become secret after rows exist.
    pub fn secret<'de, D: Deserializer<'de>, T>(
        &mut self,
        from: D,
        read: impl FnOnce(&mut JsonText<'_>, &mut Self) -> Result<Option<T>, serde_json::Error>,
    ) -> Result<Option<T>, D::Error> {
        let unreadable = || de::Error::custom("a secret value is malformed or nested too deeply");
        let mut text = self.hold(from).map_err(|_| unreadable())?;
        if self.is_stored()
            && text.starts_with('{')
            && let Ok(Envelope { sealed }) = serde_json::from_str(&text)
        {
            let no_key =
                || SealError::new("a stored secret cannot be opened: no key is configured");
            let opened = self.sealer.ok_or_else(no_key).and_then(|sealer| sealer.open(&sealed));
            text = opened.map_err(|error| de::Error::custom(self.seal_error.insert(error)))?;
        }
        if !self.is_stored() && text.trim_matches('"') == REDACTED {
            // Output that is sent back must not replace a secret with its placeholder.
            self.report(Violation::new("redacted", "must be the secret, not its placeholder"));
            return Ok(None);
        }
        let mark = self.violations.len();
        let outer = std::mem::replace(&mut self.in_secret, true);
        let value = read(&mut serde_json::Deserializer::from_str(&text), self);
        self.in_secret = outer;
        self.violations.list.iter_mut().skip(mark).for_each(Violation::conceal);
        value.map_err(|_| unreadable())
    }
}

impl Writing<'_> {
    /// Writes a secret: [`REDACTED`] in the API form, and what `write` gives, sealed, in the
    /// stored form. Without a sealer that is an error.
    pub fn secret<S: Serializer>(
        &self,
        to: S,
        write: impl FnOnce(&mut serde_json::Serializer<Vec<u8>>) -> Result<(), serde_json::Error>,
    ) -> Result<S::Ok, S::Error> {
        if !self.is_stored() {
            return to.serialize_str(REDACTED);
        }
        let no_key = || ser::Error::custom("a secret cannot be stored: no key is configured");
        let sealer = self.sealer.ok_or_else(no_key)?;
        let mut plain = serde_json::Serializer::new(Vec::new());
        write(&mut plain).map_err(ser::Error::custom)?;
        let text = sealer.seal(&String::from_utf8_lossy(&plain.into_inner()));
        let mut envelope = to.serialize_map(Some(1))?;
        envelope.serialize_entry(SEALED_KEY, &text.map_err(ser::Error::custom)?)?;
        envelope.end()
    }
}

/// A field marked `#[secret]`, on its way out. That it is null or absent is no secret.
pub struct Secret<'a, T>(pub &'a T);

impl<T: Output> Output for Secret<'_, T> {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        match self.presence() {
            Presence::Present => writing.secret(to, |plain| self.0.write(plain, writing)),
            Presence::Absent | Presence::Null => to.serialize_none(),
        }
    }

    fn presence(&self) -> Presence {
        self.0.presence()
    }
}

/// Stands for a secret in `Debug` output.
pub struct Redacted;

impl fmt::Debug for Redacted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(REDACTED)
    }
}
