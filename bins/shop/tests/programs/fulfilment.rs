//! Fulfilling orders against a label service that speaks HTTP.

mod service;
mod storm;

use std::time::Duration;

use serde_json::{Value, json};

use self::service::{Conduct, Service};
use crate::harness::{Launch, Shop, line, new_order};
use crate::http::serving::Serving;

on_both_engines! {
    a_request_s_trace_and_token_reach_the_service_and_its_steps_show_as_a_tree,
    bad_replies_give_a_clear_reason_and_lose_no_label,
}

const TOKEN: &str = "a-label-token-0123456789";

fn worker(shop: &Shop, service: &Service, flags: &[&str]) -> Launch {
    let worker = shop.worker(&[&["--backoff", "10ms"], flags].concat());
    worker.env("SHOP_LABELS_URL", &service.url).env("SHOP_LABELS_TOKEN", TOKEN)
}

/// Paid orders for one tea each, and a hundred teas.
fn prepare(shop: &Shop, orders: &[&str]) {
    let paid = |id: &&str| {
        line("PlaceOrder", &new_order(id)) + &line("PayOrder", &json!({"order_id": id}))
    };
    let stock = line("AddStock", &json!({"sku": "TEA", "quantity": 100}));
    shop.write("paid.jsonl", orders.iter().map(paid).collect::<String>() + &stock);
    shop.drain(&["paid.jsonl"]).exits(0);
}

fn a_request_s_trace_and_token_reach_the_service_and_its_steps_show_as_a_tree(shop: &Shop) {
    const TRACE: &str = "0af7651916cd43dd8448eb211c80319c";
    let mut busy = [Conduct::Decline(429, "Retry-After: 1\r\n", "")].into_iter();
    let service = Service::start(move |_| busy.next().unwrap_or(Conduct::Answer(0)));
    prepare(shop, &["1"]);
    let trace = format!("traceparent: 00-{TRACE}-b7ad6b7169203331-01");
    Serving::start(shop, &["--no-worker"])
        .send("FulfilOrder", &json!({"order_id": "1"}), &[&trace])
        .is(200);
    // Being put off costs no attempt, so one is enough.
    worker(shop, &service, &["--drain", "--attempts", "1"]).run().exits(0);

    let books = service.books();
    let [first, second] = &books.requests[..] else { panic!("{} requests", books.requests.len()) };
    assert!(first.key() == second.key() && second.at - first.at >= Duration::from_secs(1));
    assert_eq!(second.headers["authorization"], format!("Bearer {TOKEN}"));
    assert!(second.headers["traceparent"].starts_with(&format!("00-{TRACE}-")));
    assert_eq!(second.body["ship_to"]["city"], "Münster");
    assert_eq!(
        shop.ask("GetOrder", &json!({"order_id": "1"}))["shipment"]["tracking_number"],
        "L000000"
    );

    // The key is the id of the step that asked for the label.
    let tree = shop.run(&["queue", "tree", second.key(), "--json"]).exits(0).json();
    let shown =
        |it: &Value| format!("{} {} {}", it["depth"], it["command"], it["kind"]).replace('"', "");
    let expected = [
        "0 FulfilOrder command",
        "1 ReserveStock command",
        "2 BuyLabel call",
        "3 BuyLabelAnswered command",
        "4 IssueInvoice command",
    ];
    assert_eq!(
        tree["commands"].as_array().unwrap().iter().map(shown).collect::<Vec<_>>(),
        expected
    );
    shop.run(&["queue", "tree", second.key()]).exits(0).prints("    BuyLabel (call)");
}

fn bad_replies_give_a_clear_reason_and_lose_no_label(shop: &Shop) {
    let cases = [
        ("html", "stuck", "reply is not JSON: <html>"),
        ("huge", "stuck", "reply is larger than 1 MiB"),
        ("no id", "stuck", "reply has no usable label_id"),
        ("dropped", "stuck", "gave no answer"),
        ("down", "stuck", "answered 503 Service Unavailable: back soon"),
        ("no number", "failed", "has no usable tracking number: it is missing"),
        ("typo", "failed", "has no usable tracking number"),
        (
            "refused",
            "failed",
            "refused with 422 Unprocessable Entity: [redacted] may not ship there",
        ),
    ];
    let mut is_mended = false;
    let service = Service::start(move |request| {
        let order = request.body["order_id"].as_str().unwrap_or_default();
        is_mended |= order == "mend";
        match order {
            _ if is_mended => Conduct::Answer(0),
            "html" => Conduct::Garble(|_| "<html>\u{1b}[2J<h1>Welcome</h1>".to_owned()),
            "huge" => Conduct::Garble(|reply| format!("{}{reply}", " ".repeat(3 << 20))),
            "no id" => Conduct::Garble(|_| r#"{"carrier": "UPS"}"#.to_owned()),
            "dropped" => Conduct::Drop,
            "down" => Conduct::Decline(503, "", "back soon"),
            "no number" => Conduct::Garble(|it| {
                json!({"label_id": it["label_id"], "carrier": "UPS"}).to_string()
            }),
            "typo" => Conduct::Garble(|it| {
                json!({"label_id": it["label_id"], "carrier": "UPS", "tracking_number": "1Z999AA10123456785"}).to_string()
            }),
            "refused" => Conduct::Decline(
                422,
                "",
                r#"{"error": "a-label-token-0123456789 may not ship there"}"#,
            ),
            _ => Conduct::Answer(0),
        }
    });
    let all = |command: &str, orders: &[&str]| {
        shop.write(
            "all.jsonl",
            orders.iter().map(|id| line(command, &json!({"order_id": id}))).collect::<String>(),
        );
        worker(shop, &service, &["--drain", "all.jsonl"]).run().exits(0);
    };
    let orders = cases.map(|(order, ..)| order);
    prepare(shop, &[&orders[..], &["mend"]].concat());
    all("FulfilOrder", &orders);
    for (order, status, reason) in cases {
        let fulfilment = shop.ask("GetFulfilment", &json!({"order_id": order}));
        assert!(
            fulfilment["status"] == status
                && fulfilment["reason"].as_str().unwrap().contains(reason),
            "{fulfilment}"
        );
    }
    let stuck =
        || shop.ask("ListStuckFulfilments", &json!({}))["fulfilments"].as_array().unwrap().len();
    assert_eq!((stuck(), &shop.stats()["scheduled"]), (5, &json!(5)));

    all("FulfilOrder", &["mend"]);
    all("ResumeFulfilment", &orders[..5]);
    assert_eq!((stuck(), &shop.stats()["scheduled"]), (0, &json!(0)));
    let mut labels: Vec<_> =
        service.books().labels.values().map(|(order, live)| format!("{order} {live}")).collect();
    labels.sort();
    let expected = "down true, dropped true, html true, huge true, mend true, no id true, no number false, typo false";
    assert_eq!(labels.join(", "), expected);
    assert_eq!(
        shop.ask("GetStock", &json!({"sku": "TEA"})),
        json!({"sku": "TEA", "available": 94, "reserved": 0})
    );
}
