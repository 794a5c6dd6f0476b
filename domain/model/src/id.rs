//! Identities that know whose they are.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Aggregate, Describe, Immutable, Input, Output, Reading, Shape, Violations, Writing};

/// The identity of an `A`. It reads, prints and compares as its key, but an `Id<Order>` cannot be
/// passed for an `Id<Invoice>`, even where both have the same type of key.
pub struct Id<A: Aggregate>(A::Key);

impl<A: Aggregate> Id<A> {
    /// The identity of the `A` that has this key.
    pub fn new(key: A::Key) -> Self {
        Self(key)
    }

    /// The key.
    pub fn key(&self) -> &A::Key {
        &self.0
    }

    /// Gives up the key.
    pub fn into_key(self) -> A::Key {
        self.0
    }
}

#[expect(clippy::expl_impl_clone_on_copy, reason = "a derive would not bound the key")]
impl<A: Aggregate> Clone for Id<A> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<A: Aggregate<Key: Copy>> Copy for Id<A> {}

impl<A: Aggregate> PartialEq for Id<A> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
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
        self.0.cmp(&other.0)
    }
}

impl<A: Aggregate> Hash for Id<A> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<A: Aggregate> fmt::Debug for Id<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Id({} {})", A::NAME, self.0)
    }
}

impl<A: Aggregate> fmt::Display for Id<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl<A: Aggregate> FromStr for Id<A> {
    type Err = Violations;

    fn from_str(text: &str) -> Result<Self, Violations> {
        text.parse().map(Self)
    }
}

impl<A: Aggregate> Immutable for Id<A> {}

impl<A: Aggregate> Describe for Id<A> {
    fn shape() -> Shape {
        A::Key::shape()
    }
}

impl<A: Aggregate> Input for Id<A> {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        Ok(A::Key::read(from, reading)?.map(Self))
    }
}

impl<A: Aggregate> Output for Id<A> {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        self.0.write(to, writing)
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
