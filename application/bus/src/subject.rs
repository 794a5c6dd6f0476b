//! What a command or an event is about.

use std::fmt;
use std::sync::Arc;

use ladework_model::{Aggregate, Id};
use serde::{Serialize, Serializer};

/// A kind and a key, written `order:10248`.
///
/// Where the kind is an aggregate's name, the worker loads that aggregate ahead of the handler,
/// together with those of the other commands in its batch.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Subject(Arc<str>);

impl Subject {
    /// The aggregate with this id.
    pub fn of<A: Aggregate>(id: &Id<A>) -> Self {
        Self::new(A::NAME, id)
    }

    /// Anything else that commands should take turns on. `kind` must not hold a colon.
    pub fn new(kind: &str, key: impl fmt::Display) -> Self {
        use fmt::Write;
        let mut text = String::with_capacity(64);
        // Writing to a string cannot fail.
        let _ = write!(text, "{kind}:{key}");
        Self(text.into())
    }

    /// The part before the first colon.
    pub fn kind(&self) -> &str {
        self.0.split_once(':').map_or(&self.0, |(kind, _)| kind)
    }

    /// The part after the first colon.
    pub fn key(&self) -> &str {
        self.0.split_once(':').map_or("", |(_, key)| key)
    }

    /// The kind, a colon and the key.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Subject {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Debug for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Subject {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&self.0)
    }
}
