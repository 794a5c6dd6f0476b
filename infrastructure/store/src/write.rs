//! A chain of commits as rows to write, ready before the transaction begins.
//!
//! Each row names a [`Statement`]. SQLite runs that once per row. PostgreSQL runs it once for all
//! rows of all commits that share the transaction, with an array for each parameter.

mod aggregate;
mod arrangement;
mod calls;
mod erasure;
mod misses;
mod plan;
mod removal;
mod spare;
mod staged;
mod statement;
mod timers;
mod toolkit;

pub(crate) use self::aggregate::AggregateStatements;
pub(crate) use self::arrangement::Arrangement;
pub(crate) use self::erasure::{Cleared, UNSCRUBBED};
pub(crate) use self::misses::{MissStatements, through_miss};
pub(crate) use self::plan::Plan;
pub(crate) use self::removal::{OF_LIVING, before_removal};
pub(crate) use self::staged::{FENCE, Refusal, Staged};
#[cfg(feature = "postgres")]
pub(crate) use self::staged::{Line, Lookups, Used};
#[cfg(feature = "postgres")]
pub(crate) use self::statement::Phase;
pub(crate) use self::statement::Statement;
pub(crate) use self::timers::Cancellations;
pub(crate) use self::toolkit::ToolkitStatements;
