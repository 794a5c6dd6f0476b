//! Property tests of a whole domain: state an invariant, and get back the shortest story that breaks it.
//!
//! A [`Simulation`] writes stories of commands and queries from a registry, and plays them on the real
//! executor and worker, in memory, with races, crashes and a clock of its own.
//!
//! ```
//! use ladework_bus::Registry;
//! use ladework_bus::prelude::*;
//! use ladework_simulation::Simulation;
//!
//! #[value(chars = 1..=20)]
//! pub struct ShelfCode(String);
//!
//! #[aggregate(key = ShelfCode)]
//! pub struct Shelf {
//!     id: Id<Shelf>,
//!     books: u32,
//!     events: Events,
//! }
//!
//! #[command(subject = shelf)]
//! pub struct ShelveBook {
//!     shelf: Id<Shelf>,
//! }
//!
//! #[derive(Default)]
//! struct Library;
//!
//! impl Handle<ShelveBook> for Library {
//!     async fn handle(&self, command: &ShelveBook, work: &mut UnitOfWork) -> Outcome<()> {
//!         match work.find(command.shelf()).await? {
//!             Some(shelf) => shelf.books += 1,
//!             None => work.add(Shelf { id: command.shelf().clone(), books: 1, events: Events::default() })?,
//!         }
//!         Ok(())
//!     }
//! }
//!
//! # fn main() {
//! let found = Simulation::of(Registry::<Library>::standard().command::<ShelveBook>())
//!     .invariant("a shelf holds two books", |world| world.all::<Shelf>().all(|it| it.books <= 2))
//!     .try_run();
//! assert_eq!(found.unwrap_err().steps(), 3);
//! # }
//! ```

mod author;
mod check;
mod counterexample;
mod database;
mod judge;
mod memory;
mod panics;
mod regressions;
mod report;
mod rig;
mod search;
mod shrink;
mod simulation;
mod story;
mod world;

pub use check::{Check, Verdict};
pub use counterexample::Counterexample;
pub use report::Report;
pub use simulation::Simulation;
pub use world::World;

/// A poisoned lock is no news here: the panic that poisoned it is what gets reported.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
