use ladework_store::Schema;

use crate::tables::{catalog, customers, invoices, orders, warehouses};

/// The shop's migrations and table mappings.
///
/// To change a table, change its mapping and add a migration. `shop ddl` prints what the
/// tables should become.
pub fn schema() -> Schema {
    Schema::new("shop")
        .migration(
            "shop",
            include_str!("../migrations/0001_shop.sqlite.sql"),
            include_str!("../migrations/0001_shop.postgres.sql"),
        )
        .table(orders::orders())
        .table(invoices::invoices())
        .table(customers::customers())
        .table(catalog::categories())
        .table(catalog::products())
        .table(warehouses::warehouses())
}
