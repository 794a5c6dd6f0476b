//! The tallies of the conformance suite on a table, for the tests that cross layers.

#[cfg(doctest)]
mod manual;
mod schema;

pub use ladework_conformance::tallies::*;
pub use schema::schema;
