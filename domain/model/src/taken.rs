//! `from = Type`: a field of a view, from the getter of its name.

use crate::Violations;

/// A field that can be filled from what a getter returns.
#[diagnostic::on_unimplemented(
    message = "a field of the type `{Self}` cannot be taken from a getter that returns `{Got}`",
    note = "give the field the getter's type, or a view that is declared with `from = ..` that type",
    note = "to use another getter, name it: `#[from(other)]`"
)]
pub trait Taken<Got>: Sized {
    /// Copies or converts.
    fn taken(got: Got) -> Result<Self, Violations>;
}

impl<T> Taken<T> for T {
    fn taken(got: T) -> Result<T, Violations> {
        Ok(got)
    }
}

impl<T: Clone> Taken<&T> for T {
    fn taken(got: &T) -> Result<T, Violations> {
        Ok(got.clone())
    }
}

impl<T, E: Into<Violations>> Taken<Result<T, E>> for T {
    fn taken(got: Result<T, E>) -> Result<T, Violations> {
        got.map_err(Into::into)
    }
}

impl Taken<&str> for String {
    fn taken(got: &str) -> Result<Self, Violations> {
        Ok(got.to_owned())
    }
}
