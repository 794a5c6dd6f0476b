//! `shop serve`, called with curl.

pub(crate) mod serving;

use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::thread;

use serde_json::{Value, json};

use self::serving::{Serving, curl, request};
use crate::harness::{Shop, eventually, new_order};

on_both_engines!(
    curl_places_pays_and_ships_an_order,
    a_repeated_idempotency_key_returns_the_first_reply,
    sixty_four_clients_on_two_servers_lose_no_update,
    the_server_s_own_worker_runs_what_is_queued,
);

fn one_more_tea() -> Value {
    json!({"order_id": "A1", "sku": "TEA", "by": 1})
}

fn curl_places_pays_and_ships_an_order(shop: &Shop) {
    let server = Serving::start(shop, &[]);
    let shipment = json!({"order_id": "A1", "carrier": "DHL"});
    assert_eq!(server.send("ShipOrder", &shipment, &[]).is(404)["code"], "not_found");
    server.send("PlaceOrder", &new_order("A1"), &[]).is(200);
    assert_eq!(server.send("ShipOrder", &shipment, &[]).is(409)["code"], "illegal_transition");
    server.send("PayOrder", &json!({"order_id": "A1"}), &[]).is(200);
    server.send("ShipOrder", &shipment, &[]).is(200);

    let order = server.get("/queries/GetOrder?order_id=A1").is(200);
    assert_eq!(order["status"], "shipped");
    assert_eq!(order["total"], json!({"amount": "2.50", "currency": "EUR"}));
    assert_eq!(order, shop.ask("GetOrder", &json!({"order_id": "A1"})));

    let statuses = curl(&[&server.url("/console/statuses")]);
    for shown in [">shipped</text>", "<td>paid_at, payment?, shipment</td>", "<td>has_passed</td>"]
    {
        assert!(statuses.contains(shown), "{shown}");
    }
}

fn a_repeated_idempotency_key_returns_the_first_reply(shop: &Shop) {
    let server = Serving::start(shop, &[]);
    server.send("PlaceOrder", &new_order("A1"), &[]).is(200);
    let increase = |key| server.send("IncreaseOrderItemQuantity", &one_more_tea(), &[key]);

    let first = increase("Idempotency-Key: first").is(200);
    assert_ne!(increase("Idempotency-Key: second").is(200), first);
    let again = increase("Idempotency-Key: first");
    assert_eq!((again.is(200), again.header("idempotent-replayed")), (first, Some("true")));
    assert_eq!(shop.quantity("A1"), 3);
}

/// One server has its commands take turns. Between two, only the version check protects an order.
fn sixty_four_clients_on_two_servers_lose_no_update(shop: &Shop) {
    let servers = [Serving::start(shop, &[]), Serving::start(shop, &[])];
    servers[0].send("PlaceOrder", &new_order("A1"), &[]).is(200);

    let client = |server: &Serving| {
        let url = server.url("/commands/IncreaseOrderItemQuantity");
        curl(&["--json", &one_more_tea().to_string(), "-w", "\n", &url, &url, &url, &url])
    };
    let replies: String = thread::scope(|scope| {
        let each = servers.iter().cycle().take(64);
        let clients: Vec<_> = each.map(|server| scope.spawn(|| client(server))).collect();
        clients.into_iter().map(|client| client.join().unwrap()).collect()
    });

    let totals: BTreeSet<_> = replies.lines().filter(|reply| reply.contains("amount")).collect();
    assert_eq!(totals.len(), 64 * 4, "each reply has a total of its own:\n{replies}");
    assert_eq!(shop.quantity("A1"), 1 + 64 * 4);
}

fn the_server_s_own_worker_runs_what_is_queued(shop: &Shop) {
    let idle = Serving::start(shop, &["--no-worker"]);
    let queued = idle.send("PlaceOrder", &new_order("A1"), &["Prefer: respond-async"]);
    queued.is(202);
    idle.get("/metrics").body.find("ladework_queue_depth{state=\"pending\"} 1").unwrap();
    assert_eq!(shop.stats()["workers"], 0);

    let working = Serving::start(shop, &[]);
    let done = eventually("the command to end", || {
        let progress = working.get(queued.header("location").unwrap()).is(200);
        (progress["state"] != "pending").then_some(progress)
    });
    assert_eq!(done["reply"]["total"]["amount"], "2.50");
}

#[test]
fn a_problem_is_the_same_over_http_and_from_send() {
    let shop = Shop::sqlite();
    let mut order = new_order("A1");
    order["lines"][0]["quantity"] = json!(0);
    let problem = Serving::start(&shop, &[]).send("PlaceOrder", &order, &[]).is(422);
    assert_eq!(problem["violations"][0]["pointer"], "/lines/0/quantity");
    assert_eq!(problem, shop.send("PlaceOrder", &order).exits(1).json());
}

#[test]
fn only_loopback_is_served_without_tokens_and_tokens_are_then_demanded() {
    let shop = Shop::sqlite();
    shop.run(&["serve", "--listen", "0.0.0.0:0"]).exits(2).says("without tokens");

    let serve = shop.program(&["serve", "--listen", "127.0.0.1:0"]);
    let server = Serving::of(serve.env("LADEWORK_TOKENS", "audit:read-only:0123456789abcdef"));
    let (token, url) =
        ("Authorization: Bearer 0123456789abcdef", server.url("/queries/OrderSummary"));
    request(&[&url]).is(401);
    assert_eq!(request(&["--header", token, &url]).is(200)["orders"], 0);
    server.send("PlaceOrder", &new_order("A1"), &[token]).is(403);
}

#[test]
fn a_fault_s_cause_is_in_the_log_and_not_in_the_reply() {
    let shop = Shop::sqlite();
    let server = Serving::start(&shop, &[]);
    shop.execute("DROP TABLE order_lines");
    let reply = server.send("PlaceOrder", &new_order("A1"), &[]);
    assert_eq!(reply.is(500)["code"], "internal_error");
    assert!(!reply.body.contains("order_lines"));
    server.process.stop("TERM").exits(0).says("order_lines");
}

#[test]
fn a_server_without_keys_refuses_a_secret_and_says_why() {
    let shop = Shop::sqlite();
    let server = Serving::start(&shop, &[]);
    let customer = json!({"customer_id": "c-1", "email": "a@example.com", "tax_id": "GB123456789"});
    assert_eq!(
        server.send("RegisterCustomer", &customer, &[]).is(409)["code"],
        "secrets_unsupported"
    );
    server.process.stop("TERM").says("LADEWORK_KEYS");
}

#[test]
fn a_request_that_is_under_way_at_sigterm_is_answered_and_kept() {
    let shop = Shop::sqlite();
    let Serving { process, address } = Serving::start(&shop, &[]);
    let (order, mut client) = (new_order("A1").to_string(), TcpStream::connect(&address).unwrap());
    let head = format!(
        "POST /commands/PlaceOrder HTTP/1.1\r\nHost: {address}\r\nExpect: 100-continue\r\n\
         Content-Type: application/json\r\nContent-Length: {}\r\n\r\n",
        order.len()
    );
    client.write_all(head.as_bytes()).unwrap();
    client.read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()]).unwrap();

    let stopping = thread::spawn(|| process.stop("TERM"));
    eventually("the port to close", || TcpStream::connect(&address).err());
    client.write_all(order.as_bytes()).unwrap();
    let mut reply = String::new();
    client.read_to_string(&mut reply).unwrap();

    assert!(reply.starts_with("HTTP/1.1 200"), "{reply}");
    stopping.join().unwrap().exits(0);
    assert_eq!(shop.quantity("A1"), 1);
}
