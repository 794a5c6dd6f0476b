//! Questions about a field's type, which a macro cannot answer from its spelling.
//!
//! An inherent item is chosen over a trait's of the same name, if its bounds hold. So each question
//! has its "yes" on [`Probe`] and its "no" on [`Otherwise`].

use std::marker::PhantomData;

use crate::fields::Visitor;
use crate::state::{UnmadeMove, rewind, steps_since};
use crate::{Data, Machine, State, States, Status};

/// Asks about `T`, which must be a concrete type.
pub struct Probe<T>(PhantomData<T>);

impl<T: Copy> Probe<T> {
    /// Whether its getter returns it by value.
    pub const IS_COPY: bool = true;
}

impl<T: Data> Probe<T> {
    /// Shows a field to a visitor.
    pub fn visit<E>(visitor: &mut impl Visitor<E>, name: &'static str, get: fn(&E) -> &T) {
        visitor.data(name, get);
    }
}

/// Where a field that is a status or a [`State`] stands.
#[derive(Clone, Debug)]
pub struct Walk {
    /// The table.
    pub machine: &'static Machine,
    /// The stored name of its status.
    pub status: &'static str,
    /// The transitions that led there. Only a `State` knows them.
    pub steps: Vec<&'static str>,
}

impl<T: Status> Probe<T> {
    /// Where a field stands.
    pub fn walk(field: &T) -> Option<Walk> {
        Some(Walk { machine: T::machine(), status: field.name(), steps: Vec::new() })
    }
}

impl<S: States> Probe<State<S>> {
    /// Where a field stands.
    pub fn walk(field: &State<S>) -> Option<Walk> {
        let (machine, status) = (S::Status::machine(), field.status().name());
        Some(Walk { machine, status, steps: field.steps().collect() })
    }

    /// Shows a field to a visitor.
    pub fn visit<E>(visitor: &mut impl Visitor<E>, name: &'static str, get: fn(&E) -> &State<S>) {
        visitor.state(name, get);
    }

    /// How many transitions a field took.
    pub fn steps(
        name: &'static str,
        before: &State<S>,
        after: &State<S>,
    ) -> Result<usize, UnmadeMove> {
        steps_since(name, before, after)
    }

    /// Takes back a field's last transitions.
    pub fn rewind(field: &mut State<S>, before: &State<S>, steps: usize) {
        rewind(field, before, steps);
    }
}

/// The answers for any other type.
#[expect(missing_docs, reason = "each is documented on `Probe`")]
pub trait Otherwise<T> {
    const IS_COPY: bool = false;

    fn visit<E>(visitor: &mut impl Visitor<E>, name: &'static str, _: fn(&E) -> &T) {
        visitor.other(name, std::any::type_name::<T>());
    }

    fn steps(_: &'static str, _: &T, _: &T) -> Result<usize, UnmadeMove> {
        Ok(0)
    }

    fn rewind(_: &mut T, _: &T, _: usize) {}

    fn walk(_: &T) -> Option<Walk> {
        None
    }
}

impl<T> Otherwise<T> for Probe<T> {}

/// How a getter returns its field.
pub struct ByValue<const IS_COPY: bool>;

/// Returns a `T` or a `&T`.
pub trait Getter<'a, T> {
    /// Which of the two.
    type Got;

    /// Copies or borrows.
    fn get(field: &'a T) -> Self::Got;
}

impl<T: Copy> Getter<'_, T> for ByValue<true> {
    type Got = T;

    #[inline]
    fn get(field: &T) -> T {
        *field
    }
}

impl<'a, T: 'a> Getter<'a, T> for ByValue<false> {
    type Got = &'a T;

    #[inline]
    fn get(field: &'a T) -> &'a T {
        field
    }
}

/// A `T` if that is `Copy`, and otherwise a `&T`.
pub type CopyOrRef<'a, T, const IS_COPY: bool> = <ByValue<IS_COPY> as Getter<'a, T>>::Got;
