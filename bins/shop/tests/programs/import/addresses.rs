//! Files with two addresses, or with part of one.

use serde_json::Value;

use super::sample_text;
use crate::harness::Shop;

fn file(columns: &str, cells: &str) -> String {
    format!("Order,Currency,SKU,Qty,Price,{columns}\n1,EUR,A,1,5,{cells}")
}

#[track_caller]
fn address(columns: &str, cells: &str, flags: &[&str]) -> String {
    let shop = Shop::sqlite();
    shop.import("orders", file(columns, cells), flags).counts(1, 0, 0);
    let address = &shop.imported("1")["ship_to"];
    let parts = ["line1", "city", "postal_code", "country"].map(|part| address[part].as_str());
    parts.into_iter().flatten().collect::<Vec<_>>().join("|")
}

#[test]
fn an_address_comes_from_one_family_of_columns() {
    let both = "Street,City,Zip,Country,Delivery Street,Delivery City,Delivery Country";
    let cells = "Ring 1,Wien,1010,AT,Kai 2,Kiel,DE";
    assert_eq!(address(both, cells, &[]), "Kai 2|Kiel|DE");
    assert_eq!(address(both, cells, &["--map", "line1=Street"]), "Ring 1|Wien|1010|AT");
    assert_eq!(address("Shipping Address,City,Country", "Kai 2,Kiel,DE", &[]), "Kai 2|Kiel|DE");
    for family in ["Recipient", "Consignee", "Deliver To"] {
        assert_eq!(address(&both.replace("Delivery", family), cells, &[]), "Kai 2|Kiel|DE");
    }

    let destination = file(&both.replace("Delivery", "Destination"), cells);
    Shop::sqlite().import("orders", destination, &[]).exits(1).says("no column for city");
    assert_eq!(address("Destination Country", "DE", &[]), "");
    let half = file("Street,City,Country,Shipping Street", "Ring 1,Wien,AT,Kai 2");
    Shop::sqlite().import("orders", half, &[]).exits(1).says("no column for city");
}

#[test]
fn a_region_or_a_city_state_stands_for_a_missing_city() {
    let columns = "Street,City,State,Country";
    assert_eq!(address(columns, "2 Quay,,,Monaco", &[]), "2 Quay|Monaco|MC");
    assert_eq!(address(columns, "2 Quay,,Dubai,AE", &[]), "2 Quay|Dubai|AE");
    let shop = Shop::sqlite();
    shop.import("orders", file(columns, "2 Quay,,,DE"), &[]).counts(0, 1, 0);
    shop.import("orders", file(columns, "2 Quay,,,SG"), &[]).says("Singapore stands for the city");
}

#[test]
fn shopify_s_city_without_a_street_is_no_address() {
    let shop = Shop::sqlite();
    let export = sample_text("shopify.csv").replace("Marktstraße 5", "");
    shop.import("orders", export, &[]).counts(4, 0, 0).says("imported without an address");
    assert_eq!(shop.imported("#3002")["ship_to"], Value::Null);
}
