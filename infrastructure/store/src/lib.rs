//! Aggregates, the queue and the event log on SQLite and PostgreSQL.

mod cell;
mod layout;
mod secrets;

pub use cell::{Cell, CellType, Engine};
pub use layout::MappingError;
pub use secrets::Keyring;
