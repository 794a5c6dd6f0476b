//! The cases, by group. [`suite!`](crate::suite) lists them.

pub mod batches;
pub mod clock;
pub mod inbox;
pub mod keys;
pub mod law;
pub mod ledger;
pub mod operating;
pub mod processes;
pub mod removal;
pub mod sending;
pub mod sharing;
