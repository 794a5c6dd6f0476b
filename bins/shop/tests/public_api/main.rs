//! A small hotel, written against release 0.1.0 with nothing but the toolkit's public API.
//!
//! If a change to the toolkit needs a change here, it breaks teams' code too. Add; do not edit.

mod adapters;
mod bus;
mod hotel;
mod model;
mod tables;
mod values;
