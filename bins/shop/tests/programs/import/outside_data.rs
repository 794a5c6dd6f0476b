//! Northwind and a real Shopify export, with the figures that their sources give.

mod field;

use std::path::PathBuf;

use serde_json::json;

use crate::harness::Shop;

fn folder() -> PathBuf {
    let beside = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data");
    std::env::var_os("LADEWORK_DATA").map_or_else(beside, PathBuf::from)
}

fn data(name: &str) -> String {
    std::fs::read_to_string(folder().join(name)).unwrap()
}

#[test]
#[ignore = "needs outside data"]
fn northwind_gives_its_figures_and_a_second_import_changes_nothing() {
    let shop = Shop::sqlite();
    let (orders, shipments) = (data("northwind/orders.csv"), data("northwind/shipments.csv"));
    shop.import("orders", &orders, &[]).counts(830, 0, 0);
    shop.import("shipments", &shipments, &[]).counts(809, 0, 0);
    shop.import("orders", &orders, &[]).counts(0, 0, 830);
    shop.import("shipments", &shipments, &[]).counts(0, 0, 809);

    let summary = shop.overview();
    assert_eq!(summary["by_status"], json!({"paid": 21, "shipped": 809}));
    assert_eq!(summary["totals"], json!([{"amount": "1330735.98", "currency": "USD"}]));
    for (id, total) in
        [("10248", "472.38"), ("10250", "1618.43"), ("10264", "699.30"), ("11077", "1264.25")]
    {
        assert_eq!(shop.imported(id)["total"]["amount"], total, "{id}");
    }
}

#[test]
#[ignore = "needs outside data"]
fn shopify_s_export_gives_its_figures_in_both_layouts() {
    let today = data("shopify/orders_export.csv");
    let rows = super::saved::cells(&today);
    let header_2020 = data("shopify/header_2020.csv");
    let place = |name| rows[0].iter().position(|column| column == name).unwrap();
    let columns: Vec<_> = header_2020.trim().split(',').map(place).collect();
    assert_eq!(columns.len(), 68);
    let pick = |row: &Vec<String>| columns.iter().map(|&column| row[column].clone()).collect();
    let of_2020 = super::saved::text(&rows.iter().map(pick).collect::<Vec<_>>(), b',');

    for file in [today, of_2020] {
        let shop = Shop::sqlite();
        shop.import("orders", file, &[]).counts(10, 0, 0).says("Shopify export");
        assert_eq!(shop.overview()["totals"], json!([{"amount": "476.94", "currency": "USD"}]));
        for row in rows[1..].iter().filter(|row| !row[place("Total")].is_empty()) {
            assert_eq!(shop.imported(&row[0])["total"]["amount"], row[place("Total")]);
        }
        assert_eq!(shop.imported("#1007")["status"], "cancelled");
        assert_eq!(shop.imported("#1009")["ship_to"]["postal_code"], "10001");
    }
}
