//! Runs queued commands: exactly once, in order per subject, and many to a commit.
//!
//! ```no_run
//! # use ladework_bus::{Dispatcher, Fault, ports::Queue};
//! use ladework_worker::Worker;
//!
//! # async fn run(dispatcher: Dispatcher, database: impl Queue) -> Result<(), Fault> {
//! let summary = Worker::new(dispatcher, database).drain().await?;
//! println!("{} done, {} rejected", summary.done, summary.rejected);
//! # Ok(()) }
//! ```
//!
//! Any number of workers can share a database. Each leases some of its lanes, claims their commands
//! in batches, loads the subjects of a batch together, and runs every subject in a task of its own.
//! Subjects that turn out to change the same aggregates run as one chain instead.

mod backlog;
mod calls;
mod chains;
mod hand;
mod lease;
mod report;
mod run;
mod settings;
mod shared;
mod shift;
mod timekeeper;
mod worker;

pub use report::{Report, Summary};
pub use settings::Settings;
pub use worker::Worker;
