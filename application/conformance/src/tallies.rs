//! A context that is built to show faults.
//!
//! A [`Tally`] counts steps, so a command that was lost or applied twice shows in its count. It also
//! folds them into a trail, so two that changed places show as well.

mod commands;
mod gate;
mod misbehaviour;
mod tally;

pub use self::commands::{Add, AddBy, Echo, Label, Novel, Open, Read, Tallies, Transfer};
pub use self::gate::Gate;
pub use self::misbehaviour::{Misbehave, Misbehaviour};
pub use self::tally::{Added, Figures, Tally, TallyName, TallyParts};
