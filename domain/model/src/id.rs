//! Identities that know whose they are.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::stored::as_stored;
use crate::{
    Aggregate, Describe, Immutable, Input, Output, Reading, Shape, Violation, Violations, Writing,
};

/// The identity of an `A`. It reads, prints and compares as its key, but an `Id<Order>` cannot be
/// passed for an `Id<Invoice>`, even where both have the same type of key.
///
/// An id is read as keys are stored: it keeps characters that do not show, since a stored aggregate
/// may have them in its key. No new aggregate can take such an id.
pub struct Id<A: Aggregate> {
    key: A::Key,
    /// False for one that was made from a key, which has been through all of its rules.
    was_read: bool,
}

impl<A: Aggregate> Id<A> {
    /// The identity of the `A` that has this key.
    pub fn new(key: A::Key) -> Self {
        Self { key, was_read: false }
    }

    /// The key.
    pub fn key(&self) -> &A::Key {
        &self.key
    }

    /// Gives up the key.
    pub fn into_key(self) -> A::Key {
        self.key
    }

    fn from_input(key: A::Key) -> Self {
        Self { key, was_read: true }
    }

    /// Refuses, for a new aggregate, an id that the key's own rules would have trimmed.
    pub(crate) fn check_new(&self) -> Result<(), Violations> {
        let text = self.key.to_string();
        if !self.was_read || text.is_ascii() || text.parse().is_ok_and(|key| self.key == key) {
            return Ok(());
        }
        let (name, text) = (A::NAME, text.escape_default());
        let message = format!("the id of a new {name} must not have invisible characters: {text}");
        Err(Violation::new("invisible_characters", message).into())
    }
}

#[expect(clippy::expl_impl_clone_on_copy, reason = "a derive would not bound the key")]
impl<A: Aggregate> Clone for Id<A> {
    fn clone(&self) -> Self {
        Self { key: self.key.clone(), was_read: self.was_read }
    }
}

impl<A: Aggregate<Key: Copy>> Copy for Id<A> {}

impl<A: Aggregate> PartialEq for Id<A> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<A: Aggregate> Eq for Id<A> {}

impl<A: Aggregate<Key: Ord>> PartialOrd for Id<A> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<A: Aggregate<Key: Ord>> Ord for Id<A> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key.cmp(&other.key)
    }
}

impl<A: Aggregate> Hash for Id<A> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

impl<A: Aggregate> fmt::Debug for Id<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Id({} {})", A::NAME, self.key)
    }
}

impl<A: Aggregate> fmt::Display for Id<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.key, f)
    }
}

impl<A: Aggregate> FromStr for Id<A> {
    type Err = Violations;

    fn from_str(text: &str) -> Result<Self, Violations> {
        as_stored(|| text.parse()).map(Self::from_input)
    }
}

impl<A: Aggregate> Immutable for Id<A> {}

impl<A: Aggregate> Describe for Id<A> {
    fn shape() -> Shape {
        Shape { identifies: Some(A::NAME), ..A::Key::shape() }
    }
}

impl<A: Aggregate> Input for Id<A> {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        Ok(as_stored(|| A::Key::read(from, reading))?.map(Self::from_input))
    }
}

impl<A: Aggregate> Output for Id<A> {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        self.key.write(to, writing)
    }
}

impl<A: Aggregate> Serialize for Id<A> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.write(to, &Writing::api())
    }
}

impl<'de, A: Aggregate> Deserialize<'de> for Id<A> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Reading::api().deserialize(from)
    }
}
