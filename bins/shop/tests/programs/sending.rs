//! `send` and `ask`.

use serde_json::json;

use crate::harness::{Shop, new_order};

on_both_engines! {
    a_command_prints_its_reply_and_a_query_its_answer,
    a_rejection_prints_a_problem_and_exits_with_1,
    a_repeated_key_prints_the_first_reply_and_changes_nothing,
    a_rejected_command_frees_its_key,
}

fn a_command_prints_its_reply_and_a_query_its_answer(shop: &Shop) {
    let total = json!({"amount": "2.50", "currency": "EUR"});
    let placed = shop.run(&["send", "PlaceOrder", &new_order("1").to_string()]);
    placed.exits(0).has(&json!({"total": total}));
    assert_eq!(placed.stderr, "");
    shop.run(&["ask", "OrderSummary"]).exits(0).has(&json!({"orders": 1, "totals": [total]}));
    let asked = shop.program(&["ask", "GetOrder", "-"]).input(r#"{"orderId": "1"}"#).run();
    asked.exits(0).has(&json!({"status": "placed"}));
}

fn a_rejection_prints_a_problem_and_exits_with_1(shop: &Shop) {
    let shipping = json!({"order_id": "1", "carrier": "DHL"});
    shop.send("ShipOrder", &shipping)
        .exits(1)
        .has(&json!({"code": "not_found", "title": "Not found"}));
    shop.run(&["ask", "GetOrder", r#"{"order_id": "1"}"#])
        .exits(1)
        .has(&json!({"code": "not_found"}));
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    shop.send("PlaceOrder", &new_order("1")).exits(1).has(&json!({"code": "already_exists"}));
    shop.send("ShipOrder", &shipping).exits(1).has(&json!({"code": "illegal_transition"}));
}

fn a_repeated_key_prints_the_first_reply_and_changes_nothing(shop: &Shop) {
    let add = |payload| shop.run(&["send", "IncreaseOrderItemQuantity", payload, "--key", "k"]);
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    let first = add(r#"{"order_id": "1", "sku": "TEA", "by": 2}"#);
    let second = add(r#"{"by":2,"sku":"TEA","order_id":"1"}"#);
    assert_eq!(first.exits(0).stdout, second.exits(0).stdout);
    add(r#"{"order_id": "1", "sku": "TEA", "by": 3}"#).exits(1).has(&json!({"code": "key_reused"}));
    assert_eq!(shop.quantity("1"), 3);
}

fn a_rejected_command_frees_its_key(shop: &Shop) {
    let pay = || shop.run(&["send", "PayOrder", r#"{"order_id": "1"}"#, "--key", "k"]);
    pay().exits(1);
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    pay().exits(0);
    assert_eq!(shop.ask("GetOrder", &json!({"order_id": "1"}))["status"], "paid");
}

#[test]
fn violations_point_at_the_names_that_the_caller_sent() {
    let mut order = new_order("1");
    order["lines"] = json!([{"sku": "TEA", "quantity": 0, "unitPrice": "cheap"}]);
    let problem = Shop::sqlite().send("PlaceOrder", &order).exits(1).json();
    assert_eq!(
        (&problem["title"], &problem["code"]),
        (&json!("Invalid input"), &json!("invalid_input"))
    );
    let too_small = json!({"pointer": "/lines/0/quantity", "code": "too_small", "message": "must be at least 1"});
    assert_eq!(problem["violations"][0], too_small);
    assert_eq!(problem["violations"][1]["pointer"], "/lines/0/unitPrice");
}

#[test]
fn input_that_cannot_be_read_gets_a_problem_too() {
    let shop = Shop::sqlite();
    let send = |input: &[u8]| shop.program(&["send", "PayOrder", "-"]).input(input).run();
    for malformed in [&b"{\"order_id\""[..], b"", b"{\"order_id\": \"caf\xe9\"}"] {
        send(malformed).exits(1).has(&json!({"code": "malformed"}));
    }
    send(&vec![b' '; 9 << 20]).exits(1).has(&json!({"code": "too_large"}));
    let unknown = shop.run(&["send", "ShipOdrer", "{}"]);
    unknown.exits(1).has(&json!({"code": "unknown_message"})).prints("did you mean ShipOrder?");
    shop.run(&["ask", "ShipOrder"]).exits(1).prints("is a command, not a query");
}

#[test]
fn a_payload_may_come_in_utf16_or_with_a_byte_order_mark() {
    let shop = Shop::sqlite();
    let marked = |id| format!("\u{feff}{:#}\r\n", new_order(id));
    let wide: Vec<_> = marked("1").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (id, input) in [("1", wide), ("2", marked("2").into_bytes())] {
        shop.program(&["send", "PlaceOrder", "-"]).input(input).run().exits(0);
        assert_eq!(shop.ask("GetOrder", &json!({"order_id": id}))["ship_to"]["city"], "Münster");
    }
}
