use ladework_bus::prelude::*;
use ladework_values::{Coordinate, Latitude, Longitude};
use shop_domain::warehouse::{Warehouse, WarehouseId, WarehouseName};

use crate::Shop;

/// Rounded down.
const KILOMETRES_IN_A_DEGREE: f64 = 111.0;

/// Every warehouse, from south to north.
pub const WAREHOUSES_BY_LATITUDE: Rows<Warehouse, Latitude, WarehouseId> =
    Rows::new("warehouses_by_latitude", |it| vec![(it.location().latitude(), it.id().clone())]);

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
        let nearest = nearest(place, view).await?;
        let nearest = nearest
            .ok_or_else(|| Failure::rejected("not_found", "the shop has no warehouse yet"))?;
        let distance_km = (nearest.kilometres_from(place) * 100.0).round() / 100.0;
        let (id, name) = (nearest.id().clone(), nearest.name().clone());
        Ok(NearbyWarehouse::new(id, name, nearest.location(), distance_km)?)
    }
}

/// Looks in ever wider bands around the Earth, until the best is nearer than the band's edge.
async fn nearest(place: Coordinate, view: &View) -> Outcome<Option<Warehouse>> {
    let mut best = None;
    for degrees in [0.5, 5.0, 180.0] {
        let edge = |offset: f64| Latitude::new(place.latitude().get() + offset).ok();
        let (mut ids, mut after) = (Vec::new(), None);
        loop {
            let band = between(edge(-degrees), edge(degrees));
            let page = view.rows(&WAREHOUSES_BY_LATITUDE, band, u32::MAX, after.as_ref()).await?;
            ids.extend(page.items.into_iter().map(|(_, id)| id));
            let Some(next) = page.next else { break };
            after = Some(next);
        }
        ids.sort();
        best = Warehouse::nearest(&view.load_all(&ids).await?, place).cloned();
        if best
            .as_ref()
            .is_some_and(|it| it.kilometres_from(place) < degrees * KILOMETRES_IN_A_DEGREE)
        {
            break;
        }
    }
    Ok(best)
}
