//! Things that have an identity and change through their methods.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use crate::personal::{Eraser, Marks};
use crate::state::UnmadeMove;
use crate::{Data, Events, Id, Machine, Violation, Violations};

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

    /// Applies the rules and checks that a load applies, those of its entities included. The bus
    /// calls it before every save, so nothing is stored that could not be read again.
    fn enforce_rules(&mut self) -> Result<(), Violations> {
        Ok(())
    }

    /// The most transitions that any of its states took.
    #[doc(hidden)]
    fn __steps(_before: &Self, _after: &Self) -> Result<usize, UnmadeMove> {
        Ok(0)
    }

    /// Takes back the last `steps` transitions of each of its states.
    #[doc(hidden)]
    fn __rewind(_after: &mut Self, _before: &Self, _steps: usize) {}

    /// The table of the state whose status and data are among its parts, if one's are.
    #[doc(hidden)]
    fn __flattened() -> Option<&'static Machine> {
        None
    }

    /// Clears its personal fields.
    #[doc(hidden)]
    fn __erase(&mut self, _eraser: &mut Eraser<'_>) -> Result<(), Violations> {
        Err(Violation::new("not_erasable", "is not declared with `#[aggregate]`").into())
    }

    /// The fields that it marks as personal itself.
    #[doc(hidden)]
    fn __marks() -> Marks {
        Marks::new()
    }
}

/// Why an aggregate may not be saved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unsavable {
    /// It is new, and its id has characters that do not show. The caller's mistake.
    Id(Violations),
    /// The program's mistake.
    Move(UnmadeMove),
}

/// Checks an aggregate against the one that was loaded, or as a new one.
pub fn check_save<A: Aggregate>(before: Option<&A>, after: &A) -> Result<(), Unsavable> {
    match before {
        Some(before) => A::__steps(before, after).map(drop).map_err(Unsavable::Move),
        None => after.id().check_new().map_err(Unsavable::Id),
    }
}

/// `after`, in each state that it passed through since `before`. Empty unless it took several steps.
pub fn on_the_way<A: Aggregate>(before: &A, after: &A) -> Result<Vec<A>, UnmadeMove> {
    let rewound = |steps| {
        let mut earlier = after.clone();
        A::__rewind(&mut earlier, before, steps);
        earlier
    };
    Ok((1..A::__steps(before, after)?).rev().map(rewound).collect())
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
