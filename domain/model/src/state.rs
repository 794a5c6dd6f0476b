//! A field that changes only through transitions.

mod trail;

use std::fmt;
use std::ops::{Deref, DerefMut};

use serde::Serializer;

pub use self::trail::{Trail, UnmadeMove, advance, certain, from_held, held, held_in};
pub(crate) use self::trail::{amend, rewind, steps_since};
use crate::fields::Fields;
use crate::{Data, Describe, Output, Shape, Status, Writing};

/// An enum of states, which a [`State`] can hold. `status!` implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no table of transitions",
    note = "declare it with `status!`"
)]
pub trait States: Data {
    /// The states' bare names. Where no state holds data, that is the enum itself.
    type Status: Status;

    /// The status, then an `Option` for each datum of any state: the form that columns have.
    #[doc(hidden)]
    type Held: Fields<Parts = Self::Held> + Clone + PartialEq + Send + Sync;
    /// Has a method for each transition and each datum.
    #[doc(hidden)]
    type Moves: From<Trail<Self>> + AsRef<Trail<Self>> + Send + Sync;

    #[doc(hidden)]
    fn flatten(state: Self) -> Self::Held;
    #[doc(hidden)]
    fn unflatten(held: &Self::Held) -> Self;
    #[doc(hidden)]
    fn status_of(held: &Self::Held) -> Self::Status;
    /// Whether the datum at this index of the machine's data is there.
    #[doc(hidden)]
    fn holds(held: &Self::Held, datum: usize) -> bool;
}

/// A field that is in one of the states of `S`, and changes only through its transitions.
///
/// It has a method for each transition, which takes what the new state needs, and a getter for each
/// datum. It remembers the steps that it took, so a save refuses a move that none of them made.
///
/// ```
/// use ladework_model::{State, status};
///
/// status! {
///     pub enum Parcel {
///         start Packed;
///         send: Packed => Sent { carrier: String },
///         sign: Sent => Signed { carrier, by: String },
///     }
/// }
///
/// let mut parcel = State::<Parcel>::start();
/// assert!(parcel.sign("Ada".into()).is_err());
/// parcel.send("DHL".into())?;
/// assert_eq!((parcel.status(), parcel.carrier()), (ParcelStatus::Sent, Some("DHL")));
/// assert_eq!(parcel.get(), Parcel::Sent { carrier: "DHL".into() });
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// | Call | Gives |
/// |---|---|
/// | `State::start()` | The first state. If that holds data, call `S::start(..)` |
/// | `status()`, `get()` | The state's name; a copy of the state with its data, to match on |
/// | `steps()` | The transitions taken since it was started or restored |
/// | `State::restore(state)` | A state that was stored, for a storage adapter or a test |
pub type State<S> = CallATransitionToChange<S>;

/// What a [`State`] is. The name is the advice that an assignment is given: "expected
/// `CallATransitionToChange<Progress>`, found `Progress`".
pub struct CallATransitionToChange<S: States>(S::Moves);

impl<S: States> State<S> {
    /// The first state.
    pub fn start() -> Self
    where
        S: Default,
    {
        Self::restore(S::default())
    }

    /// Brings back a state that was stored. This is no way to change one: a save refuses it in the
    /// place of the state that was loaded.
    pub fn restore(mut stored: S) -> Self {
        // Admitting rounds instants. What it would refuse is refused when it is written.
        let _ = stored.admit();
        Self(Trail::at(S::flatten(stored)).into())
    }

    /// Exists for the error that a call gives.
    #[doc(hidden)]
    pub fn new(_: S) -> Self
    where
        S: MadeFromOutside,
    {
        S::never()
    }

    /// The name of the state that it is in.
    pub fn status(&self) -> S::Status {
        S::status_of(held(self))
    }

    /// A copy of the state that it is in, with its data.
    pub fn get(&self) -> S {
        S::unflatten(held(self))
    }

    /// The transitions that it took since it was started or restored, oldest first.
    pub fn steps(&self) -> impl Iterator<Item = &'static str> {
        self.0.as_ref().steps()
    }
}

/// Nothing implements this.
#[diagnostic::on_unimplemented(
    message = "a `State` cannot be made from a `{Self}`",
    label = "this would skip the table of transitions",
    note = "to change the state, call a transition, such as `self.progress.ship(shipment)?`",
    note = "a new aggregate takes `State::start()`, and a storage adapter `State::restore(stored)`"
)]
pub trait MadeFromOutside: States {
    /// Cannot be called.
    fn never() -> State<Self>;
}

impl<S: States + Default> Default for State<S> {
    fn default() -> Self {
        Self::start()
    }
}

impl<S: States> Deref for State<S> {
    type Target = S::Moves;

    fn deref(&self) -> &S::Moves {
        &self.0
    }
}

impl<S: States> DerefMut for State<S> {
    fn deref_mut(&mut self) -> &mut S::Moves {
        &mut self.0
    }
}

impl<S: States> Clone for State<S> {
    fn clone(&self) -> Self {
        Self(self.0.as_ref().clone().into())
    }
}

/// By the state and its data, whatever steps led there.
impl<S: States> PartialEq for State<S> {
    fn eq(&self, other: &Self) -> bool {
        held(self) == held(other)
    }
}

impl<S: States> fmt::Debug for State<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(f)
    }
}

impl<S: States> Describe for State<S> {
    fn shape() -> Shape {
        S::shape()
    }
}

/// There is no `Input`: a caller who could send a state could skip the table.
impl<S: States> Output for State<S> {
    fn write<T: Serializer>(&self, to: T, writing: &Writing<'_>) -> Result<T::Ok, T::Error> {
        self.get().write(to, writing)
    }
}
