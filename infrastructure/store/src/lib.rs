//! Aggregates, the queue and the event log on SQLite and PostgreSQL.
//!
//! The domain knows no column. An aggregate is mapped once, here, and that mapping serves both
//! databases. Every load goes through the constructors.
//!
//! ```
//! use ladework_bus::{Bus, Handle, Outcome, Registry, UnitOfWork, command};
//! use ladework_model::{Events, Id, aggregate, value};
//! use ladework_store::{Database, Schema, table};
//!
//! #[value(normalize(trim, uppercase), chars = 1..=20)]
//! pub struct ShelfCode(String);
//!
//! #[aggregate(key = ShelfCode)]
//! pub struct Shelf {
//!     id: Id<Shelf>,
//!     floor: u8,
//!     events: Events,
//! }
//!
//! #[command(subject = shelf_id)]
//! pub struct PutUpShelf {
//!     shelf_id: Id<Shelf>,
//!     floor: u8,
//! }
//!
//! struct Library;
//!
//! impl Handle<PutUpShelf> for Library {
//!     async fn handle(&self, command: &PutUpShelf, work: &mut UnitOfWork) -> Outcome<()> {
//!         let id = command.shelf_id().clone();
//!         work.add(Shelf { id, floor: command.floor(), events: Events::default() })
//!     }
//! }
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("library.db").display().to_string();
//! let create = "CREATE TABLE shelves (id text PRIMARY KEY, version bigint, floor bigint)";
//! let schema = Schema::new("library")
//!     .migration("shelves", create, create)
//!     .table(table! { Shelf in "shelves" { id: key, floor: column } });
//!
//! let database = Database::open(&path, schema).await?;
//! let bus = Bus::new(Library, Registry::standard().command::<PutUpShelf>(), database.clone())?;
//! bus.send(PutUpShelf::new("a1".parse()?, 2)).await?;
//!
//! let rows = database.query("SELECT id FROM shelves WHERE floor = $1", &[2.into()]).await?;
//! assert_eq!(rows[0].get::<String>(0)?, "A1");
//! # Ok(())
//! # }
//! ```
//!
//! | For | Use |
//! |---|---|
//! | Mapping an aggregate | [`table!`], [`Table`], the [`cast`]s, [`mapping`], [`MappingError`] |
//! | Migrating and opening | [`Schema`], [`migrations!`], [`migration`], [`Database`], [`Engine`], [`Error`] |
//! | Plain SQL | [`Database::query`], [`Transaction`], [`Row`], [`Cell`], [`CellType`], [`FromCell`] |
//! | Lists and projections | [`Table::list`], [`Database::rebuild_projection`], [`ProjectionStatus`] |
//! | Tenants | [`Schema::tenants`], [`Database::query_as`] |
//! | Bad days | [`Database::back_up`], [`Database::restore`], [`Database::damage`] |
//! | Checking and repairing stored data | [`upkeep`], [`Schema::repair`] |
//! | Secrets | [`Keyring`], [`KeyError`], [`Database::rotate_keys`], [`Rotation`] |
//!
//! The feature `postgres`, on by default, adds that driver. `testing` adds the module of that name.
//! A build with `--cfg ladework_without_sqlite` neither compiles nor links SQLite.

#![allow(unexpected_cfgs)]
#![cfg_attr(ladework_without_sqlite, allow(dead_code, unused_imports))]

mod backup;
pub mod cast;
mod cell;
mod constraints;
mod damage;
mod database;
mod driver;
mod error;
pub mod host;
mod key;
mod layout;
mod load;
mod location;
pub mod mapping;
mod migrate;
pub mod migration;
mod names;
mod ports;
#[cfg(feature = "postgres")]
mod postgres;
mod precision;
mod projections;
mod reading;
mod rotate;
mod row;
mod schema;
mod search_path;
mod secrets;
#[cfg_attr(ladework_without_sqlite, path = "without_sqlite.rs")]
mod sqlite;
mod tenants;
#[cfg(feature = "testing")]
pub mod testing;
mod transaction;
pub mod upkeep;
mod verify;
mod write;

pub use cell::{Cell, CellType, Engine};
pub use database::Database;
pub use error::Error;
pub use layout::MappingError;
pub use mapping::Table;
pub use projections::{ProjectionState, ProjectionStatus};
pub use rotate::Rotation;
pub use row::{FromCell, Row};
pub use schema::Schema;
pub use secrets::{KeyError, Keyring};
pub use transaction::Transaction;
