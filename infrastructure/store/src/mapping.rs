//! Which columns keep an aggregate, stated once for both databases.
//!
//! [`table!`](crate::table) is the usual way. It expands to calls that can also be written by hand:
//!
//! ```
//! use ladework_model::{Entity, Events, Id, aggregate, value};
//! use ladework_store::cast::column;
//! use ladework_store::{Engine, Table};
//!
//! #[value(chars = 1..=20)]
//! pub struct ShelfCode(String);
//!
//! #[aggregate(key = ShelfCode)]
//! pub struct Shelf {
//!     id: Id<Shelf>,
//!     floor: u8,
//!     events: Events,
//! }
//!
//! # fn main() {
//! let mut table = Table::<Shelf>::builder("shelves", "code");
//! let floor = table.field("floor", column("floor"), |shelf| shelf.parts().floor);
//! let shelves = table.build(move |row| {
//!     let parts = ShelfParts { id: row.id()?, floor: row.read(&floor)? };
//!     Shelf::from_parts(parts).map_err(|violations| row.refuse(&violations))
//! });
//!
//! assert!(shelves.ddl(Engine::Sqlite).contains(r#"CHECK ("floor" BETWEEN 0 AND 255)"#));
//! # }
//! ```

mod builder;
mod ddl;
mod definition;
mod guard;
mod listing;
mod macros;
mod row;
mod save;
mod table;
mod tables;
mod unlisted;

pub use builder::{Storage, TableBuilder};
pub(crate) use ddl::{DECLARED, index_by_value};
#[doc(hidden)]
pub use ladework_model::Entity as __Entity;
pub use row::{Field, Row};
pub use table::Table;
#[doc(hidden)]
pub use unlisted::{Listed as __Listed, own_name as __own_name};
