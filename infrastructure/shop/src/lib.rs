//! The shop on a database. This is the only crate of the shop that knows a column.
//!
//! [`schema()`] has the migrations and the table mappings, and [`bus()`] puts the shop on a database
//! that was opened with it.
//!
//! ```
//! use ladework_store::Database;
//! use shop_application::orders::OrderSummary;
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let scratch = ladework_store::testing::Scratch::sqlite()?;
//! # let path = scratch.location();
//! let database = Database::open(path, shop_infrastructure::schema()).await?;
//! let bus = shop_infrastructure::bus(&database)?;
//! assert_eq!(bus.ask(OrderSummary::new()).await?.orders(), 0);
//! # Ok(())
//! # }
//! ```

mod bus;
mod import;
mod labels;
mod read_model;
mod schema;

pub use bus::bus;
pub use import::importers;
pub use labels::HttpLabels;
pub use read_model::SqlReadModel;
pub use schema::schema;
