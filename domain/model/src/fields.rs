//! The fields of an aggregate, an entity or a state, one by one, for a store that maps them unasked.

use crate::{Data, State, States, Violations};

/// A struct whose fields can be visited and supplied in order.
#[diagnostic::on_unimplemented(
    message = "the fields of `{Self}` are not known",
    note = "declare it with `#[value]`, `#[entity]` or `#[aggregate]`"
)]
pub trait Fields: Sized + 'static {
    /// The fields, before their rules have run.
    type Parts;

    /// Shows `visitor` each field.
    fn visit(visitor: &mut impl Visitor<Self>);
    /// Takes each field from `source`, by its place in the visit.
    fn gather<S: Source>(source: &mut S) -> Result<Self::Parts, S::Error>;
    /// Runs the rules.
    fn assemble(parts: Self::Parts) -> Result<Self, Violations>;
}

/// Is shown the fields of an `E`.
pub trait Visitor<E> {
    /// A field that has a stored form.
    fn data<T: Data>(&mut self, name: &'static str, get: fn(&E) -> &T);
    /// A [`State`].
    fn state<S: States>(&mut self, name: &'static str, get: fn(&E) -> &State<S>);
    /// A field of any other type.
    fn other(&mut self, name: &'static str, type_name: &'static str);
}

/// Supplies fields.
pub trait Source {
    /// Why it could not.
    type Error;

    /// The field that was visited at `index`.
    fn take<T: 'static>(&mut self, index: usize) -> Result<T, Self::Error>;
}
