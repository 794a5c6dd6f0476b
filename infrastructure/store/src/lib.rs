//! Aggregates, the queue and the event log on SQLite and PostgreSQL.

pub mod cast;
mod cell;
mod layout;
pub mod mapping;
mod secrets;

pub use cell::{Cell, CellType, Engine};
pub use layout::MappingError;
pub use mapping::Table;
pub use secrets::{KeyError, Keyring};
