//! The finance context's tables, routes and importer.
//!
//! ```
//! use ladework_store::{Database, testing::Scratch};
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let file = Scratch::sqlite()?;
//! let database = Database::open(file.location(), finance_infrastructure::schema()).await?;
//! let bus = finance_infrastructure::bus(&database)?;
//! let api = finance_infrastructure::routes(ladework_http::Api::new(bus.dispatcher().clone()));
//! # Ok(())
//! # }
//! ```

mod bus;
mod import;
mod routes;
mod tables;

pub use bus::bus;
pub use import::importers;
pub use routes::routes;
pub use tables::schema;
