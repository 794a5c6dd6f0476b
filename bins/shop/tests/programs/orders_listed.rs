//! `ListOrders`, through the real programs.

use serde_json::{Value, json};

use crate::harness::{Shop, line, new_order};

on_both_engines!(a_list_takes_whole_days_in_a_time_zone, pages_skip_and_repeat_no_order);

fn place_all(shop: &Shop, orders: &[(&str, &str)]) {
    let place = |(id, placed_at): &(&str, &str)| {
        let mut order = new_order(id);
        order["placed_at"] = json!(placed_at);
        line("PlaceOrder", &order)
    };
    shop.write("orders.jsonl", orders.iter().map(place).collect::<String>());
    shop.drain(&["orders.jsonl"]).exits(0).has(&json!({"done": orders.len()}));
}

fn ids(page: &Value) -> Vec<&str> {
    let orders = page["orders"].as_array().unwrap();
    orders.iter().map(|order| order["order_id"].as_str().unwrap()).collect()
}

fn a_list_takes_whole_days_in_a_time_zone(shop: &Shop) {
    let orders = [
        ("before", "2022-09-30T23:59:59.999999+02:00"),
        ("first", "2022-10-01T00:00:00+02:00"),
        ("last", "2022-10-31T23:59:59.999999+01:00"),
        ("after", "2022-11-01T00:00:00+01:00"),
    ];
    place_all(shop, &orders);
    shop.send("PayOrder", &json!({"order_id": "last"})).exits(0);

    let list = |filter| shop.ask("ListOrders", &filter);
    let (from, to, zone) = ("2022-10-01", "2022-10-31", "Europe/Amsterdam");
    assert_eq!(ids(&list(json!({"from": from, "to": to, "time_zone": zone}))), ["first", "last"]);
    assert_eq!(ids(&list(json!({"from": from, "to": to, "time_zone": null}))), ["last", "after"]);
    assert_eq!(
        ids(&list(json!({"to": to, "timeZone": zone, "status": "placed"}))),
        ["before", "first"]
    );

    let reversed = json!({"from": to, "to": from}).to_string();
    shop.run(&["ask", "ListOrders", &reversed]).exits(1).has(&json!({"code": "invalid_input"}));
}

fn pages_skip_and_repeat_no_order(shop: &Shop) {
    let noon = "2025-03-10T12:00:00Z";
    place_all(
        shop,
        &[("a", noon), ("B", noon), ("#1", noon), ("é", noon), ("z", "2025-03-09T12:00:00Z")],
    );

    let first = shop.ask("ListOrders", &json!({"status": "placed", "limit": 2}));
    assert_eq!(ids(&first), ["z", "#1"]);
    // The order that the cursor names leaves the list, and the next page still starts after it.
    shop.send("CancelOrder", &json!({"order_id": "#1"})).exits(0);
    let after = |page: &Value| {
        shop.ask("ListOrders", &json!({"status": "placed", "limit": 2, "after": page["next"]}))
    };
    let second = after(&first);
    assert_eq!(ids(&second), ["B", "a"]);
    let third = after(&second);
    assert_eq!((ids(&third), &third["next"]), (vec!["é"], &Value::Null));
}
