//! Tries a build on stored data before it is deployed, and mends what it would refuse.
//!
//! A [`Preview`] is a database as it will be after this build's migrations, while the database itself
//! stays as it is. [`Preview::check`] reads all of it through the rules. What that finds is mended by
//! a function that [`Schema::repair`](crate::Schema::repair) names.
//!
//! ```no_run
//! use ladework_bus::{Bus, Registry};
//! use ladework_store::Schema;
//! use ladework_store::upkeep::Preview;
//!
//! # async fn run(schema: Schema) -> Result<(), Box<dyn std::error::Error>> {
//! # struct Library;
//! let preview = Preview::open("library.db", schema).await?;
//! let bus = Bus::new(Library, Registry::standard(), preview.database().clone())?;
//! let checked = preview
//!     .check(bus.dispatcher(), |_, findings| findings.iter().for_each(|it| println!("{it}")))
//!     .await?;
//! println!("{} problems in {} records", checked.problems, checked.total());
//! # Ok(()) }
//! ```

mod aggregates;
mod check;
mod erasure;
mod finding;
mod logs;
mod parts;
mod preview;
mod rehearsal;
mod repair;
mod statements;

pub use check::Checked;
pub use finding::Finding;
pub use preview::Preview;
pub(crate) use repair::Repair;
pub use repair::{AggregateRepaired, Edit, Mending};

/// How many records are held at once.
const PAGE: usize = 250;
