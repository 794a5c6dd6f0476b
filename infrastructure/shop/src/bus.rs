use ladework_bus::{Bus, DuplicateName};
use ladework_store::Database;
use shop_application::Shop;

use crate::SqlReadModel;

/// The shop's bus, on a database that was opened with [`schema()`](crate::schema()).
pub fn bus(database: &Database) -> Result<Bus<Shop>, DuplicateName> {
    let shop = Shop::new(SqlReadModel::new(database.clone()));
    Bus::new(shop, Shop::registry(), database.clone())
}
