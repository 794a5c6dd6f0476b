//! What a customer can do, and that it is nothing else.

use ladework_bus::ports::Ledger;
use serde_json::{Value, json};

use crate::harness::{Shop, block_on, new_order};
use crate::http::serving::{Reply, Serving, request};

on_both_engines! {
    a_customer_meets_nothing_of_another_s_in_any_message_of_the_registry,
    a_customer_places_lists_readdresses_and_cancels_its_own,
}

const ANN: &str = "Authorization: Bearer ann-0123456789abcdef";
const STAFF: &str = "Authorization: Bearer staff-0123456789abcdef";

fn serve(shop: &Shop) -> Serving {
    let tokens =
        "ann:read-write customer=C1:ann-0123456789abcdef,staff:read-write:staff-0123456789abcdef";
    Serving::of(shop.program(&["serve", "--listen", "127.0.0.1:0"]).env("LADEWORK_TOKENS", tokens))
}

fn post(server: &Serving, path: &str, payload: &Value, headers: &[&str]) -> Reply {
    let (url, payload) = (server.url(path), payload.to_string());
    let headers = headers.iter().flat_map(|header| ["--header", header]);
    request(&headers.chain(["--json", &payload, &url]).collect::<Vec<_>>())
}

fn order_of(id: &str, customer: &str) -> Value {
    let mut order = new_order(id);
    order["customer_id"] = customer.into();
    order
}

/// A message that is added later is closed, or fails here until it is given its line.
fn a_customer_meets_nothing_of_another_s_in_any_message_of_the_registry(shop: &Shop) {
    let server = serve(shop);
    server.send("PlaceOrder", &order_of("theirs", "C2"), &[STAFF]).is(200);
    server.send("PlaceOrder", &new_order("guest's"), &[STAFF]).is(200);
    let everything = || post(&server, "/queries/ListOrders", &json!({}), &[STAFF]).is(200);
    let (before, theirs) = (everything(), json!({"order_id": "theirs"}));
    let moved = json!({"order_id": "theirs", "ship_to": new_order("")["ship_to"]});

    let bus = block_on(async { shop_infrastructure::bus(&shop.database().await).unwrap() });
    let all = bus.dispatcher().for_operators();
    assert!(
        all.messages().len() > 30
            && all.messages().iter().any(ladework_bus::MessageInfo::is_internal)
    );
    for message in all.messages() {
        let (payload, status) = match message.name() {
            "PlaceOrder" => (order_of("new", "C2"), 403),
            "ChangeShippingAddress" => (moved.clone(), 404),
            "CancelOrder" | "GetOrder" | "GetOrderHistory" => (theirs.clone(), 404),
            "ListOrders" => (json!({"customer_id": "C2"}), 200),
            _ => (theirs.clone(), if message.is_internal() { 404 } else { 403 }),
        };
        let path = format!(
            "/{}/{}",
            if message.is_command() { "commands" } else { "queries" },
            message.name()
        );
        let reply = post(&server, &path, &payload, &[ANN]);
        assert_eq!(reply.status, status, "{path}: {reply:?}");
        assert!(
            !reply.body.contains("Münster") && !reply.body.contains("2.50"),
            "{path}: {reply:?}"
        );
        if message.is_command() {
            let later = post(&server, &path, &payload, &[ANN, "Prefer: respond-async"]);
            assert!([status, 202].contains(&later.status), "{path}: {later:?}");
        }
    }
    shop.drain(&[]).exits(0);
    crate::harness::eventually("the queue to end", || (shop.stats()["pending"] == 0).then_some(()));
    assert_eq!(everything(), before);
    assert_eq!(
        post(&server, "/queries/ListOrders", &json!({}), &[ANN]).is(200)["orders"],
        json!([])
    );
    post(&server, "/queries/ListOrders", &json!({"after": "theirs"}), &[ANN]).is(422);
    for path in ["/", "/metrics"] {
        assert_eq!(request(&["--header", ANN, &server.url(path)]).status, 403);
    }
    assert!(
        !request(&["--header", STAFF, &server.url("/openapi.json")]).body.contains("ReserveStock")
    );
}

fn a_customer_places_lists_readdresses_and_cancels_its_own(shop: &Shop) {
    let server = serve(shop);
    server.send("PlaceOrder", &order_of("1", "C1"), &[ANN]).is(200);
    server.send("PlaceOrder", &order_of("2", "C2"), &[STAFF]).is(200);
    let placed = server.send("PlaceOrder", &new_order("3"), &[ANN]);
    let moved = json!({"order_id": "1", "ship_to": {"line1": "1 Quay St", "city": "Galway", "country": "IE"}});
    server.send("ChangeShippingAddress", &moved, &[ANN]).is(200);
    server.send("CancelOrder", &json!({"order_id": "3"}), &[ANN]).is(200);

    let listed = post(&server, "/queries/ListOrders", &json!({}), &[ANN]).is(200);
    let listed = listed["orders"].as_array().unwrap().iter();
    let listed: Vec<_> =
        listed.map(|it| [&it["order_id"], &it["status"], &it["customer_id"]]).collect();
    assert_eq!(listed, [["1", "placed", "C1"], ["3", "cancelled", "C1"]]);
    let id = placed.header("command-id").unwrap();
    shop.run(&["queue", "show", id]).exits(0).prints("ann customer=C1");
    let logged = block_on(async { shop.database().await.command(id.parse().unwrap()).await });
    assert!(!format!("{logged:?}").contains("0123456789abcdef"));
}
