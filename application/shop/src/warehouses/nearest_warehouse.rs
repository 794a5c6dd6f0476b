use ladework_bus::prelude::*;
use ladework_values::{Coordinate, Latitude, Longitude};
use shop_domain::warehouse::{Warehouse, WarehouseId, WarehouseName};

use crate::Shop;

/// Finds the warehouse that is nearest to a place, as the crow flies.
#[query(reply = NearbyWarehouse)]
pub struct NearestWarehouse {
    /// Degrees north of the equator.
    latitude: Latitude,
    /// Degrees east of Greenwich.
    longitude: Longitude,
}

/// A warehouse, and how far away it is.
#[dto]
pub struct NearbyWarehouse {
    warehouse_id: WarehouseId,
    name: WarehouseName,
    location: Coordinate,
    /// In kilometres, to two decimals.
    distance_km: f64,
}

impl Answer<NearestWarehouse> for Shop {
    async fn answer(&self, query: &NearestWarehouse, view: &View) -> Outcome<NearbyWarehouse> {
        let place = Coordinate::new(query.latitude(), query.longitude())?;
        // A shop has few warehouses, so they are compared here and the formula stays out of SQL.
        let warehouses = view.load_all(&self.read_model.warehouses().await?).await?;
        let nearest = Warehouse::nearest(&warehouses, place)
            .ok_or_else(|| Failure::rejected("not_found", "the shop has no warehouse yet"))?;
        let distance_km = (nearest.kilometres_from(place) * 100.0).round() / 100.0;
        let (id, name) = (nearest.id().clone(), nearest.name().clone());
        Ok(NearbyWarehouse::new(id, name, nearest.location(), distance_km)?)
    }
}
