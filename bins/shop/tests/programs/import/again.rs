//! Importing a file a second time.

use std::fmt::Write;

use serde_json::json;

use super::sample_text;
use crate::harness::{Shop, eventually, new_order};

on_both_engines!(
    with_more_rows_only_the_new_orders_are_imported,
    after_a_crash_every_order_is_there_once_and_whole,
    queued_files_are_queued_once_and_run_in_order,
);

fn with_more_rows_only_the_new_orders_are_imported(shop: &Shop) {
    let file = sample_text("orders.csv");
    shop.import("orders", &file, &[]).counts(4, 0, 0);
    shop.import("orders", &file, &[]).counts(0, 0, 4);

    let longer = file.replacen('\n', "\nW-2000,2026-03-12,,EUR,,TEA,,1,2.50,,,,,,,\n", 1);
    shop.import("orders", longer, &[]).counts(1, 0, 4);
    assert_eq!(shop.overview()["orders"], 5);
}

fn after_a_crash_every_order_is_there_once_and_whole(shop: &Shop) {
    const ORDERS: u64 = 3000;
    let mut file = "Order ID,Currency,Paid At,SKU,Qty,Price\n".to_owned();
    for (order, sku) in
        ["A", "B"].into_iter().flat_map(|sku| (0..ORDERS).map(move |order| (order, sku)))
    {
        writeln!(file, "{order},EUR,2026-03-13,{sku},1,1.50").unwrap();
    }
    shop.write("long.csv", file);
    let import = ["import", "orders", "long.csv", "--json"];
    let stored = || shop.overview()["orders"].as_u64().unwrap();

    assert_eq!(stored(), 0);
    let running = shop.program(&import).start();
    eventually("the first commit", || (stored() > 0).then_some(()));
    running.stop("KILL");

    let report = shop.run(&import).exits(0).json();
    let [imported, duplicate] =
        ["imported", "duplicate"].map(|count| report[count].as_u64().unwrap());
    assert!(duplicate > 0 && imported + duplicate == ORDERS, "{report}");
    let summary = shop.overview();
    assert_eq!(summary["by_status"], json!({"paid": ORDERS}));
    assert_eq!(summary["totals"], json!([{"amount": "9000.00", "currency": "EUR"}]));
}

fn queued_files_are_queued_once_and_run_in_order(shop: &Shop) {
    let (orders, shipments) = (sample_text("orders.csv"), sample_text("shipments.csv"));
    shop.import("orders", &orders, &["--enqueue"]).counts(4, 0, 0);
    shop.import("shipments", &shipments, &["--enqueue"]).counts(3, 0, 0);
    shop.import("orders", &orders, &["--enqueue"]).counts(0, 0, 4);
    assert_eq!((&shop.overview()["orders"], &shop.stats()["pending"]), (&json!(0), &json!(7)));

    shop.drain(&[]).exits(0).has(&json!({"rejected": 0, "dead": 0}));
    assert_eq!(shop.overview()["by_status"], json!({"placed": 1, "shipped": 3}));
    shop.import("shipments", &shipments, &[]).counts(0, 0, 3);
}

#[test]
fn an_order_that_arrived_another_way_is_a_duplicate_until_the_file_has_news() {
    let shop = Shop::sqlite();
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    let file = |paid_at: &str, quantity: u8| {
        format!(
            "Order ID,Paid At,Currency,SKU,Qty,Price,Street,City,Zip,Country\n\
             1,{paid_at},EUR,tea,{quantity},2.5,Uferstraße 8,Münster,48147,Germany\n"
        )
    };
    shop.import("orders", file("", 1), &[]).counts(0, 0, 1);
    shop.import("orders", file("2026-03-13", 2), &[]).counts(0, 1, 0).says("differs in its lines");
    assert_eq!(shop.imported("1")["status"], "placed");

    shop.import("orders", file("2026-03-13", 1), &[]).counts(1, 0, 0);
    assert_eq!(shop.imported("1")["status"], "paid");
}
