//! Keeps projections in the toolkit's own tables, so that a new one needs no migration.
//!
//! A projection is built as a generation, batch by batch in the order of the keys, while readers keep
//! to the generation before it. Every transaction that saves aggregates reads which generations there
//! are, and how far each has come. It keeps them up for the aggregates that they have reached.
//!
//! A batch and a commit never overlap: SQLite has one writer, and on PostgreSQL each takes [`gate`].

mod amounts;
mod build;
mod generation;
mod read;
mod shares;
mod upkeep;
mod writes;

pub(crate) use self::amounts::add_amounts;
pub(crate) use self::generation::{GENERATIONS, whole_generation};
pub(crate) use self::shares::{Shares, keep_up};
pub(crate) use self::upkeep::Projecting;
pub use self::upkeep::{ProjectionState, ProjectionStatus};
#[cfg(feature = "postgres")]
pub(crate) use self::writes::Write;

/// Commits share this lock, and whatever must see them all finished takes it alone.
pub(crate) fn gate(is_shared: bool) -> String {
    let mode = if is_shared { "_shared" } else { "" };
    format!("SELECT pg_advisory_xact_lock{mode}('ladework_projections'::regclass::oid::int, 0); ")
}
