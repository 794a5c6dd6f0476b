//! Lookups and lists, as SQL on the mapped tables.

mod compared;
mod lookup;
mod search;
mod select;

pub(crate) use self::compared::{Compared, Term};
