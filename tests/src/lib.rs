//! A context that is built to show faults, for the conformance suite and the fault tests.
//!
//! A [`Tally`] counts steps, so a command that was lost or applied twice shows in its count. It also
//! folds them into a trail, so two that changed places show as well.

mod commands;
mod gate;
#[cfg(doctest)]
mod manual;
mod misbehaviour;
mod tally;

pub use commands::{Add, AddBy, Echo, Label, Novel, Open, Read, Tallies, Transfer};
pub use gate::Gate;
pub use misbehaviour::{Misbehave, Misbehaviour};
pub use tally::{Added, Figures, Tally, TallyName, schema};
