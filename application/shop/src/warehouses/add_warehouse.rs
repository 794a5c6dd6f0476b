use ladework_bus::prelude::*;
use ladework_values::Coordinate;
use shop_domain::warehouse::{Warehouse, WarehouseId, WarehouseName};

use crate::Shop;

/// Adds a place that goods are shipped from.
#[command(subject = warehouse_id)]
pub struct AddWarehouse {
    /// The short code that it goes by.
    warehouse_id: WarehouseId,
    /// What people call it.
    name: WarehouseName,
    /// Where it is.
    location: Coordinate,
}

impl Handle<AddWarehouse> for Shop {
    async fn handle(&self, command: &AddWarehouse, work: &mut UnitOfWork) -> Outcome<()> {
        let (id, name) = (command.warehouse_id().clone(), command.name().clone());
        work.add(Warehouse::add(id, name, command.location()))
    }
}
