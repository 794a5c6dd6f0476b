//! Mappings, on real databases.

mod bad_rows;
mod casts;
mod constraints;
mod host;
mod key_types;
mod library;
mod migrating;
mod mistakes;
mod precision;
mod rebuilding;
mod rotation;
mod round_trips;
mod saving;
mod secrets;
mod start_up;
mod states;
mod tables;
mod trading;
mod unlisted;
