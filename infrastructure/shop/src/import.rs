//! The files that the shop imports, and what their columns are called.

mod orders;
mod shipments;
mod shopify;

use ladework_tabular::Importer;

/// What people call an order's number, besides `Order ID`.
const ORDER_ID: &[&str] = &["Order Number", "Order", "Order Reference", "Order Ref", "Order Name"];

/// The importers behind `shop import`.
pub fn importers() -> Vec<Importer> {
    let orders = "Import orders from a file with one row per line item, or from Shopify's export";
    let shipments = "Ship paid orders from a file with one row per order";
    vec![
        Importer::new("orders", orders, orders::plain()).recognize(
            "Shopify export",
            shopify::MARKS,
            shopify::layout(),
        ),
        Importer::new("shipments", shipments, shipments::layout()),
    ]
}
