use ladework_bus::{Bus, DuplicateName};
use ladework_store::Database;
use shop_application::Shop;

use crate::{HttpLabels, SqlReadModel};

/// The shop's bus, on a database that was opened with [`schema()`](crate::schema()). It buys
/// labels from [the service that the environment names](HttpLabels::from_env), if any.
pub fn bus(database: &Database) -> Result<Bus<Shop>, DuplicateName> {
    let mut shop = Shop::new(SqlReadModel::new(database.clone()));
    if let Some(labels) = HttpLabels::from_env() {
        shop = shop.with_labels(labels);
    }
    Bus::new(shop, Shop::registry(), database.clone())
}
