//! `shop projections`.

use serde_json::{Value, json};

use crate::harness::{Shop, eventually, line, new_order};

on_both_engines! {
    a_rebuild_mends_what_was_changed_by_hand_and_survives_a_kill,
}

fn status(shop: &Shop) -> Value {
    shop.run(&["projections", "list", "OrderSummary", "--json"]).exits(0).json()["projections"][0]
        .take()
}

fn a_rebuild_mends_what_was_changed_by_hand_and_survives_a_kill(shop: &Shop) {
    let orders = (0..2100).map(|nth| line("PlaceOrder", &new_order(&nth.to_string())));
    shop.write("orders.jsonl", orders.collect::<String>());
    shop.drain(&["orders.jsonl"]).exits(0);
    let summary = || shop.ask("OrderSummary", &json!({}))["orders"].as_u64().unwrap();
    shop.execute("DELETE FROM orders WHERE id = '7'");
    assert_eq!(summary(), 2100);

    // A rebuild may be over before the kill. Either way a reader gets one whole answer.
    let rebuilding = shop.program(&["projections", "rebuild", "order_summary"]).start();
    eventually("a batch", || {
        (status(shop)["built"].as_u64() > Some(0) || summary() == 2099).then_some(())
    });
    drop(rebuilding);
    assert!([2099, 2100].contains(&summary()));

    shop.run(&["projections", "rebuild"]).exits(0).prints("sales_by_day");
    let done = json!({"name": "order_summary", "aggregate": "order", "state": "current", "built": null, "aggregates": 2099});
    assert_eq!((summary(), status(shop)), (2099, done));
    shop.run(&["projections", "rebuild", "orders"]).exits(1).says("order_summary, sales_by_day");
}
