//! The simulation, tried on a small theatre in which bugs can be planted.

mod planted;
mod reports;
mod stories;
mod theatre;
