//! Wires the shop to the command line, for the programs `shop` and `shop-worker`.

use ladework_cli::Program;
use shop_application::Shop;
use shop_infrastructure::{bus, importers, schema};

/// The shop's command line.
pub fn program() -> Program<Shop> {
    Program::new("shop", env!("CARGO_PKG_VERSION"), schema(), bus)
        .about("Takes, ships and invoices orders")
        .importers(importers())
        .example(
            r#"send PlaceOrder '{"order_id": "1005", "currency": "EUR", "lines": [{"sku": "KETTLE", "quantity": 1, "unit_price": "64.00"}]}'"#,
        )
        .example(r#"send PayOrder '{"order_id": "1005"}' --key payment-1005"#)
        .example(r#"ask GetOrder '{"order_id": "1005"}'"#)
        .example("ask OrderSummary")
        .example("import orders export.csv --rejects refused.csv")
        .example("import shipments tracking.xlsx --set carrier=DHL --date-order dmy")
}
