//! Things that have an identity and change through their methods.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use crate::{Data, Events, Id, Violations};

/// An entity that is loaded and saved as a whole, and records what happens to it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an aggregate",
    note = "declare it with `#[aggregate(key = YourKey)]`"
)]
pub trait Aggregate: Clone + PartialEq + Debug + Send + Sync + 'static {
    /// What the business calls it, in snake case: `order`.
    const NAME: &'static str;

    /// The value that tells one from another.
    type Key: Data + Eq + Hash + Display + FromStr<Err = Violations>;

    /// Its identity, which never changes.
    fn id(&self) -> &Id<Self>;

    /// Hands over the events recorded since the last call.
    fn take_events(&mut self) -> Events;
}

/// An aggregate, or a changing part of one, that another crate can take apart and put together.
pub trait Entity: Sized {
    /// A plain struct with the same fields, all public, and no events.
    type Parts;

    /// The same as [`Parts`](Self::Parts), with each field borrowed.
    type PartsRef<'a>
    where
        Self: 'a;

    /// Borrows every field.
    fn parts(&self) -> Self::PartsRef<'_>;

    /// Takes it apart.
    fn into_parts(self) -> Self::Parts;

    /// Puts it together, through its rules and invariants. It records no event.
    fn from_parts(parts: Self::Parts) -> Result<Self, Violations>;
}
