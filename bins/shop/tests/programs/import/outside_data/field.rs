//! Small files after public exports and bug reports, with the values that their README gives.

use serde_json::json;

use crate::harness::{Ran, Shop};

const AMAZON: &str = "111-0000001-0000001";

/// A file, its flags, and an order's value at a pointer.
const ORDERS: &[(&str, &[&str], &str, &str, &str)] = &[
    ("accounting-format-zero.csv", &[], "7002", "/total/amount", "4.00"),
    ("address-without-city.csv", &[], "7001", "/ship_to/city", "Singapore"),
    (
        "amazon-item-price-is-line-total.tsv",
        &["--map=quantity=quantity-purchased"],
        AMAZON,
        "/total/amount",
        "37.39",
    ),
    ("billing-and-shipping-address-mixed.csv", &[], "7001", "/ship_to/city", "Shipville"),
    ("billing-and-shipping-address-mixed.csv", &[], "7001", "/ship_to/country", "CA"),
    ("country-names-of-shops.csv", &[], "7001", "/ship_to/country", "US"),
    ("country-names-of-shops.csv", &[], "7002", "/ship_to/country", "HK"),
    ("day-number-in-1904-workbook.xlsx", &[], "7001", "/placed_at", "2026-03-13T00:00:00Z"),
    (
        "discount-rate-read-as-amount.csv",
        &["--set=discount_as=fraction"],
        "7002",
        "/total/amount",
        "34.00",
    ),
    (
        "ebay-report.csv",
        &["--set=currency=AUD", "--map=unit_price=Sold For"],
        "11-00001-00001",
        "/total/amount",
        "3012.00",
    ),
    ("ebay-report.csv", &["--set=currency=AUD"], "11-00002-00002", "/total/amount", "54.00"),
    ("mac-roman-garbled.csv", &[], "7001", "/ship_to/city", "Köln"),
    ("per-line-tax-counted-once.csv", &[], "7001", "/total/amount", "43.20"),
    ("postal-code-format-loses-zeros.xlsx", &[], "7001", "/ship_to/postal_code", "04101-1234"),
    ("postal-code-format-loses-zeros.xlsx", &[], "7002", "/ship_to/postal_code", "04101"),
    ("sale-date-unread-placed-today.csv", &[], "3001", "/placed_at", "2025-08-14T00:00:00Z"),
    ("sale-date-unread-placed-today.csv", &[], "3001", "/total/amount", "15.12"),
    ("shopify-city-without-street.csv", &[], "#5001", "/status", "paid"),
    ("stray-quote-swallows-rows.tsv", &["--no-quotes"], "A2", "/total/amount", "10.00"),
    ("thousands-in-currency-without-decimals.csv", &[], "7001", "/total/amount", "3000"),
];

fn path(name: &str) -> String {
    super::folder().join("field").join(name).to_str().unwrap().to_owned()
}

fn import(shop: &Shop, kind: &str, name: &str, flags: &[&str]) -> Ran {
    shop.run(&[&["import", kind, &path(name), "--json"], flags].concat())
}

#[test]
#[ignore = "needs outside data"]
fn orders_get_their_right_values() {
    for (name, flags, order, pointer, value) in ORDERS {
        let shop = Shop::sqlite();
        import(&shop, "orders", name, flags).exits(0);
        assert_eq!(shop.imported(order).pointer(pointer), Some(&json!(value)), "{name}");
    }
    let shop = Shop::sqlite();
    import(&shop, "orders", "placeholder-date-pays-or-cancels.csv", &[]).says("read as empty");
    assert_eq!(shop.overview()["by_status"], json!({"placed": 4}));
}

#[test]
#[ignore = "needs outside data"]
fn what_cannot_be_read_rightly_stores_nothing() {
    let shop = Shop::sqlite();
    for (name, cause) in [
        ("discount-rate-read-as-amount.csv", "--set discount_as"),
        ("formula-price-saved-as-zero.xlsx", "open the workbook"),
        ("line-without-order-number-leaves-order-short.csv", "repeat the value"),
        ("stray-quote-swallows-rows.tsv", "--no-quotes"),
    ] {
        import(&shop, "orders", name, &[]).exits(1).says(cause);
    }
    assert_eq!(shop.overview()["orders"], 0);
}

#[test]
#[ignore = "needs outside data"]
fn shipments_get_their_carriers_and_numbers() {
    let shop = Shop::sqlite();
    import(&shop, "orders", "paid-orders.csv", &[]).exits(0);
    import(&shop, "shipments", "amazon-carrier-code-with-empty-name.tsv", &[]).counts(2, 0, 1);
    assert_eq!(shop.imported(AMAZON)["shipment"]["carrier"], "UPS");
    assert_eq!(shop.imported("111-0000002-0000002")["shipment"]["carrier"], "Desert Couriers");
    import(&shop, "shipments", "two-tracking-numbers-joined.csv", &[]).counts(1, 2, 0);
    assert_eq!(shop.imported("3")["shipment"]["tracking_number"], json!(null));
}

#[test]
#[ignore = "needs outside data"]
fn customers_get_their_names_and_phones() {
    let registered = |name, pointers: [&str; 2]| {
        let shop = Shop::sqlite();
        shop.drain(&[&path(name)]).exits(0).has(&json!({"done": 2}));
        let customer = |id| shop.ask("GetCustomer", &json!({"customer_id": id}));
        [("c1", pointers[0]), ("c2", pointers[1])]
            .map(|(id, at)| customer(id).pointer(at).unwrap().clone())
    };
    let names = registered("name-suffix-becomes-last-name.jsonl", ["/name/last", "/name/first"]);
    assert_eq!(names, ["Tester", "Sam"]);
    assert_eq!(
        registered("phone-forms-refused.jsonl", ["/phone"; 2]),
        ["+525555550100", "+81355550100"]
    );
}
