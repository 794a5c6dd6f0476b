//! The places that goods are shipped from.

use ladework_model::prelude::*;
use ladework_values::Coordinate;

/// The short code that a warehouse goes by, such as `RTM-1`.
#[value(normalize(trim, uppercase), chars = 1..=64, ordered, example = "RTM-1")]
pub struct WarehouseCode(String);

/// A warehouse's name for people.
#[value(normalize(collapse_spaces), chars = 1..=200, example = "Rotterdam harbour")]
pub struct WarehouseName(String);

/// The identity of a [`Warehouse`].
pub type WarehouseId = Id<Warehouse>;

/// A place that goods are shipped from.
#[aggregate(key = WarehouseCode)]
pub struct Warehouse {
    id: Id<Warehouse>,
    /// What people call it.
    name: WarehouseName,
    /// Where it is.
    location: Coordinate,
    events: Events,
}

/// The shop has a new warehouse.
#[event]
pub struct WarehouseAdded {
    warehouse_id: WarehouseId,
    location: Coordinate,
}

impl Warehouse {
    /// A new warehouse.
    pub fn add(id: WarehouseId, name: WarehouseName, location: Coordinate) -> Self {
        let mut events = Events::default();
        events.record(WarehouseAdded::new(id.clone(), location));
        Self { id, name, location, events }
    }

    /// How far it is from `place` as the crow flies, in kilometres.
    pub fn kilometres_from(&self, place: Coordinate) -> f64 {
        self.location.kilometres_to(place)
    }

    /// The one that is nearest to `place`. Of two that are equally near, the first.
    pub fn nearest(warehouses: &[Self], place: Coordinate) -> Option<&Self> {
        warehouses
            .iter()
            .min_by(|a, b| a.kilometres_from(place).total_cmp(&b.kilometres_from(place)))
    }
}
