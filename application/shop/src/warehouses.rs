//! Where goods are shipped from.

mod add_warehouse;
mod nearest_warehouse;

pub use add_warehouse::AddWarehouse;
pub use nearest_warehouse::{NearbyWarehouse, NearestWarehouse};
