//! Every order message of the contract, through the real programs.

use serde_json::{Value, json};

use crate::harness::{Shop, line, new_order, sample};

on_both_engines!(
    an_order_goes_from_placed_to_delivered,
    a_total_follows_the_contracts_formula,
    a_shipment_that_breaks_a_rule_is_rejected_with_its_reason_and_changes_nothing,
    invalid_input_is_reported_whole_and_places_nothing,
    an_order_holds_ten_thousand_lines_and_no_more,
    the_sample_day_has_exactly_one_rejected_shipment,
);

fn eur(amount: &str) -> Value {
    json!({"amount": amount, "currency": "EUR"})
}

fn by_id(id: &str) -> Value {
    json!({"order_id": id})
}

fn event_names(shop: &Shop, id: &str) -> Vec<Value> {
    let history = shop.ask("GetOrderHistory", &by_id(id));
    history["events"].as_array().unwrap().iter().map(|event| event["name"].clone()).collect()
}

fn an_order_goes_from_placed_to_delivered(shop: &Shop) {
    let mut order = new_order("1");
    order["placedAt"] = json!("2025-03-10T10:00:00+01:00");
    shop.send("PlaceOrder", &order).exits(0).has(&json!({"order_id": "1", "total": eur("2.50")}));
    let more = json!({"order_id": "1", "sku": "tea", "by": 3});
    shop.send("IncreaseOrderItemQuantity", &more).exits(0).has(&json!({"total": eur("10.00")}));

    let payment = json!({"method": "bank_transfer", "reference": "Order 1"});
    shop.send("PayOrder", &json!({"order_id": "1", "paid_at": null, "payment": payment})).exits(0);
    shop.send("IncreaseOrderItemQuantity", &more).exits(1);
    let ship_to = json!({"line1": "3 Dock Road", "city": "Galway", "country": "ie"});
    let readdress = json!({"order_id": "1", "ship_to": ship_to});
    shop.send("ChangeShippingAddress", &readdress).exits(0);

    let shipment = json!({
        "orderId": "1",
        "carrier": "Federal Express",
        "trackingNumber": "1234 5678 9012",
        "shippedAt": "2025-03-10T00:00:00Z",
    });
    shop.send("ShipOrder", &shipment).exits(0);
    shop.send("ChangeShippingAddress", &readdress).exits(1);
    shop.send("CancelOrder", &by_id("1")).exits(1).has(&json!({"code": "illegal_transition"}));
    assert_eq!(shop.ask("GetOrder", &by_id("1"))["allowed_transitions"], json!(["deliver"]));
    shop.send("DeliverOrder", &by_id("1")).exits(0);

    let order = shop.ask("GetOrder", &by_id("1"));
    assert_eq!(order["status"], "delivered");
    assert_eq!(order["placed_at"], "2025-03-10T09:00:00Z");
    assert_eq!((&order["lines"][0]["quantity"], &order["total"]), (&json!(4), &eur("10.00")));
    assert_eq!((&order["payment"], &order["ship_to"]["country"]), (&payment, &json!("IE")));
    assert_eq!(order["shipment"]["carrier"], "FedEx");
    assert_eq!(order["shipment"]["tracking_number"], "123456789012");
    assert_eq!(order["shipment"]["shipped_at"], "2025-03-10T00:00:00Z");
    assert_eq!(order["allowed_transitions"], json!([]));
    let expected = [
        "OrderPlaced",
        "OrderItemQuantityIncreased",
        "OrderPaid",
        "ShippingAddressChanged",
        "OrderShipped",
        "OrderDelivered",
    ];
    assert_eq!(event_names(shop, "1"), expected);
}

fn a_total_follows_the_contracts_formula(shop: &Shop) {
    // Written as text, since these digits must reach the program without passing through a float.
    let total = |id: &str, rest: &str| {
        shop.run(&["send", "PlaceOrder", &format!(r#"{{"order_id": "{id}", {rest}}}"#)]).exits(0);
        shop.ask("GetOrder", &by_id(id))["total"].clone()
    };
    let charged = r#""currency": "EUR", "shipping_fee": 4.5, "discount": "1", "tax": 0.1, "lines": [
        {"sku": "a", "quantity": 3, "unit_price": 0.05, "discount_percent": 50},
        {"sku": "a", "quantity": 1, "unit_price": 9999999999.99}]"#;
    assert_eq!(total("1", charged), eur("10000000003.67"));
    assert_eq!(total("2", &format!(r#"{charged}, "tax_included": true"#)), eur("10000000003.57"));

    let two_in = |currency| {
        format!(
            r#""currency": "{currency}", "lines": [{{"sku": "a", "quantity": 2, "unit_price": 27}}]"#
        )
    };
    assert_eq!(total("3", &two_in("JPY")), json!({"amount": "54", "currency": "JPY"}));
    assert_eq!(total("4", &two_in("iqd")), json!({"amount": "54.000", "currency": "IQD"}));
}

fn a_shipment_that_breaks_a_rule_is_rejected_with_its_reason_and_changes_nothing(shop: &Shop) {
    let shipment =
        |id| json!({"order_id": id, "carrier": "DHL", "shipped_at": "2025-03-10T12:00:00Z"});
    let place = |id, placed_at: &str, ship_to: Option<Value>| {
        let mut order = new_order(id);
        order["placed_at"] = json!(placed_at);
        order["ship_to"] = ship_to.unwrap_or_else(|| order["ship_to"].clone());
        line("PlaceOrder", &order)
    };
    let (today, tomorrow) = ("2025-03-10T09:00:00Z", "2025-03-11T00:00:00Z");
    let mut given = ["unpaid", "cancelled", "shipped"].map(|id| place(id, today, None)).concat();
    given += &(place("homeless", today, Some(Value::Null)) + &place("early", tomorrow, None));
    for id in ["cancelled", "shipped", "homeless", "early"] {
        given += &line("PayOrder", &by_id(id));
    }
    given += &(line("CancelOrder", &by_id("cancelled")) + &line("ShipOrder", &shipment("shipped")));
    shop.write("given.jsonl", given);
    shop.drain(&["given.jsonl"]).exits(0).has(&json!({"rejected": 0, "invalid": 0}));

    let cases = [
        ("unpaid", "illegal_transition", "order unpaid is placed and cannot be shipped"),
        ("cancelled", "illegal_transition", "order cancelled is cancelled and cannot be shipped"),
        ("shipped", "illegal_transition", "order shipped is shipped and cannot be shipped again"),
        ("homeless", "no_address", "order homeless has no address"),
        ("early", "shipped_before_placed", "order early was placed on 2025-03-11"),
        ("unknown", "not_found", "order unknown does not exist"),
    ];
    let everything = || {
        let queries = ["GetOrder", "GetOrderHistory", "GetInvoice"];
        let about =
            |id| queries.map(|query| shop.run(&["ask", query, &by_id(id).to_string()]).json());
        cases.map(|(id, ..)| about(id))
    };
    let before = everything();

    for (id, code, reason) in cases {
        shop.send("ShipOrder", &shipment(id)).exits(1).has(&json!({"code": code})).prints(reason);
    }
    shop.write("ship.jsonl", cases.map(|(id, ..)| line("ShipOrder", &shipment(id))).concat());
    let drained = shop.drain(&["ship.jsonl"]);
    drained.exits(0).has(&json!({"done": 0, "rejected": 6, "dead": 0}));
    for (.., reason) in cases {
        drained.prints(reason);
    }
    assert_eq!(everything(), before);
}

fn invalid_input_is_reported_whole_and_places_nothing(shop: &Shop) {
    let pointers = |name, payload: Value| {
        let problem =
            shop.send(name, &payload).exits(1).has(&json!({"code": "invalid_input"})).json();
        let violations = problem["violations"].as_array().unwrap();
        violations.iter().map(|each| each["pointer"].clone()).collect::<Vec<_>>()
    };
    let order = json!({
        "order_id": "1",
        "lines": [
            {"sku": "a", "quantity": "two", "unit_price": "1"},
            {"sku": "b", "quantity": 1, "unitPrice": "-1"},
        ],
        "email": "test@ok",
    });
    let expected = ["/lines/0/quantity", "/lines/1/unitPrice", "/email", "/currency"];
    assert_eq!(pointers("PlaceOrder", order), expected);

    let mut too_fine = new_order("1");
    too_fine["lines"][0]["unit_price"] = json!("1.234");
    assert_eq!(pointers("PlaceOrder", too_fine), ["/lines/0/unit_price"]);

    let typo = json!({"order_id": "1", "carrier": "UPS", "tracking_number": "1Z999AA10123456785"});
    assert_eq!(pointers("ShipOrder", typo), ["/tracking_number"]);
    let mangled = json!({"order_id": "1", "carrier": "USPS", "tracking_number": "9.40011E+21"});
    shop.send("ShipOrder", &mangled).exits(1).prints("spreadsheet");

    let nothing = json!({"orders": 0, "by_status": {}, "totals": []});
    assert_eq!(shop.ask("OrderSummary", &json!({})), nothing);
}

fn an_order_holds_ten_thousand_lines_and_no_more(shop: &Shop) {
    let with_lines = |count: u32| {
        let item =
            |number| json!({"sku": format!("S{number}"), "quantity": 1, "unit_price": "0.01"});
        let mut order = new_order("1");
        order["lines"] = (0..count).map(item).collect();
        order
    };
    shop.send("PlaceOrder", &with_lines(10_001)).exits(1).prints("at most 10000");
    shop.send("PlaceOrder", &with_lines(10_000)).exits(0);
    shop.send("PlaceOrder", &with_lines(1)).exits(1).has(&json!({"code": "already_exists"}));

    let order = shop.ask("GetOrder", &by_id("1"));
    assert_eq!((&order["lines"][9999]["sku"], &order["total"]), (&json!("S9999"), &eur("100.00")));
}

fn the_sample_day_has_exactly_one_rejected_shipment(shop: &Shop) {
    shop.drain(&[&sample("day.jsonl")])
        .exits(0)
        .has(&json!({"rejected": 1, "dead": 0, "invalid": 0}))
        .prints("order 1003 is cancelled and cannot be shipped; only a paid order can");
    let figures = json!({
        "orders": 4,
        "by_status": {"paid": 1, "shipped": 1, "delivered": 1, "cancelled": 1},
        "totals": [eur("246.65"), {"amount": "20.87", "currency": "USD"}],
    });
    assert_eq!(shop.ask("OrderSummary", &json!({})), figures);
}
