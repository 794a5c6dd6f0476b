use ladework_store::{Table, table};
use shop_domain::warehouse::Warehouse;

pub(crate) fn warehouses() -> Table<Warehouse> {
    table! {
        Warehouse in "warehouses" {
            id: key,
            name: column,
            location: embedded(""),
        }
    }
}
