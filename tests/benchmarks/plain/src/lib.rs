//! Shipping an order without Ladework, on the shop's own tables.
//!
//! The hand-written baselines and the peers' handlers all run this code, so they make the same reads
//! and writes: load the order and its lines, check them, update the order if its version still
//! holds, append the event, and enqueue the invoice.
//!
//! ```
//! let command = plain_shop::ShipOrder::nth(7);
//! assert_eq!(command.order_id, plain_shop::order_id(7));
//! ```
//!
//! [`Task`] and [`Report`] are how the harness talks to a contestant's process.

mod order;
#[cfg(feature = "postgres")]
pub mod postgres;
mod ship_order;
pub mod sqlite;
mod task;

pub use ship_order::{ShipOrder, order_id};
pub use task::{Action, Report, Task};

/// Any failure ends a benchmark, so one type will do.
pub type Error = Box<dyn std::error::Error + Send + Sync>;

/// A result with that error.
pub type Result<T> = std::result::Result<T, Error>;
