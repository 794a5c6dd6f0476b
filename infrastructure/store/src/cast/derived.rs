//! A field that has no column.

use ladework_model::Aggregate;

use super::CastError;
use crate::cell::Cell;
use crate::mapping::{Field, Storage, TableBuilder};

/// No column: each load works the field out from the cells of columns that are mapped before it.
///
/// ```
/// # use ladework_store::{Cell, cast::derived};
/// let is_email_verified = derived(["email_verified_at"], |[at]| Ok(*at != Cell::Null));
/// ```
pub fn derived<T, F, const N: usize>(
    sources: [&'static str; N],
    derive: F,
) -> impl Storage<Value = T>
where
    T: 'static,
    F: Fn([&Cell; N]) -> Result<T, CastError> + Send + Sync + 'static,
{
    Derived { sources, derive }
}

struct Derived<F, const N: usize> {
    sources: [&'static str; N],
    derive: F,
}

impl<T, F, const N: usize> Storage for Derived<F, N>
where
    T: 'static,
    F: Fn([&Cell; N]) -> Result<T, CastError> + Send + Sync + 'static,
{
    type Value = T;

    fn attach<A: Aggregate>(self, table: &mut TableBuilder<A>, _: fn(&A) -> &T) -> Field<T> {
        table.add_derived(self.sources, self.derive)
    }
}
