//! Where goods are shipped from.

mod add_warehouse;
mod nearest_warehouse;

use ladework_bus::Registry;

pub use self::add_warehouse::AddWarehouse;
pub use self::nearest_warehouse::{NearbyWarehouse, NearestWarehouse, WAREHOUSES_BY_LATITUDE};
use crate::Shop;

pub(crate) fn register(registry: Registry<Shop>) -> Registry<Shop> {
    registry
        .command::<AddWarehouse>()
        .query::<NearestWarehouse>()
        .projection(&WAREHOUSES_BY_LATITUDE)
}
