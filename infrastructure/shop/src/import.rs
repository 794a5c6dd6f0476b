//! The files that the shop imports, and what their columns are called.

mod address;
mod amazon;
mod amounts;
mod ebay;
mod evidence;
mod orders;
mod shipments;
mod shopify;
mod unread;

use ladework_tabular::Importer;

/// What people call an order's number, besides `Order ID`.
const ORDER_ID: &[&str] = &["Order Number", "Order", "Order Reference", "Order Ref", "Order Name"];

/// The importers behind `shop import`.
pub fn importers() -> Vec<Importer> {
    let about =
        "Import orders from a file with one row per line item, or from Shopify, Amazon or eBay";
    let mut orders = Importer::new("orders", about, orders::plain())
        .recognize("Shopify export", shopify::MARKS, shopify::layout())
        .recognize("eBay report", ebay::MARKS, ebay::layout());
    for marks in amazon::MARKS {
        orders = orders.recognize("Amazon report", marks, amazon::layout());
    }
    let about = "Ship paid orders from a file with one row per order";
    vec![orders, Importer::new("shipments", about, shipments::layout())]
}
