//! Aggregates, the queue and the event log on SQLite and PostgreSQL.

pub mod cast;
mod cell;
mod database;
mod driver;
mod error;
mod layout;
mod load;
pub mod mapping;
mod migrate;
mod ports;
#[cfg(feature = "postgres")]
mod postgres;
mod rotate;
mod row;
mod schema;
mod secrets;
mod sqlite;
mod transaction;
mod verify;
mod write;

pub use cell::{Cell, CellType, Engine};
pub use database::Database;
pub use error::Error;
pub use layout::MappingError;
pub use mapping::Table;
pub use rotate::Rotation;
pub use row::{FromCell, Row};
pub use schema::Schema;
pub use secrets::{KeyError, Keyring};
pub use transaction::Transaction;
