//! The warehouse's events, from its stream to the shop's stock.

use async_nats::HeaderMap;
use async_nats::jetstream::stream::Config;
use serde_json::json;

use super::server::Nats;
use crate::harness::{Shop, eventually};

fn warehouse() -> Nats {
    let nats = Nats::started("");
    let subjects = vec!["warehouse.>".into()];
    nats.create(Config { name: "WAREHOUSE".into(), subjects, ..Config::default() });
    nats
}

fn goods(id: u32) -> (HeaderMap, String) {
    let event = json!({
        "specversion": "1.0", "id": id.to_string(), "source": "warehouse", "type": "GoodsReceived",
        "data": {"sku": "TEA", "quantity": 1, "dock": 4},
    });
    (HeaderMap::new(), event.to_string())
}

fn available(shop: &Shop) -> Option<u64> {
    shop.run(&["ask", "GetStock", r#"{"sku": "TEA"}"#]).json()["available"].as_u64()
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_events_of_both_modes_become_commands_and_a_bad_one_is_shown() {
    let (shop, nats, mut headers) = (Shop::sqlite(), warehouse(), HeaderMap::new());
    for (name, value) in [
        ("specversion", "1.0"),
        ("id", "b%201"),
        ("source", "warehouse"),
        ("type", "GoodsReceived"),
    ] {
        headers.insert(format!("ce-{name}").as_str(), value);
    }
    let binary = (headers, r#"{"sku": "TEA", "quantity": 10}"#.to_owned());
    let bad = (HeaderMap::new(), "<goods/>".to_owned());
    nats.publish("warehouse.goods", [goods(1), bad, goods(1), binary, goods(2)]);
    nats.publish("warehouse.other", [goods(3)]);

    let url = nats.url();
    let flags = ["--nats", &url, "--inbox", "WAREHOUSE:warehouse.goods"];
    shop.drain(&flags).exits(1).has(&json!({"done": 3, "dead": 1}));
    assert_eq!(available(&shop), Some(12));
    shop.run(&["queue", "list", "--state", "dead"]).prints("UnreadEvent");
    shop.run(&[&["relay", "--drain", "--json"], &flags[..]].concat()).has(&json!({"received": 0}));
    shop.run(&["relay", "--drain", "--nats", &url, "--inbox", "NONE"]).exits(3).says("NONE");
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_no_event_is_lost_or_doubled_by_a_refused_commit_a_kill_or_an_outage() {
    let (shop, mut nats) = (Shop::sqlite(), warehouse());
    nats.publish("warehouse.goods", (0..300).map(goods));
    let url = nats.url();
    let flags = ["--nats", &url, "--inbox", "WAREHOUSE"];

    shop.execute(
        "CREATE TRIGGER no BEFORE INSERT ON ladework_keys BEGIN SELECT RAISE(ABORT, 'no'); END",
    );
    shop.run(&[&["relay", "--drain"], &flags[..]].concat()).exits(3).says("queue is unavailable");
    shop.execute("DROP TRIGGER no");

    let worker = shop.worker(&flags).start();
    eventually("the first goods", || available(&shop));
    worker.stop("KILL");
    let worker = shop.worker(&flags).start();
    nats.stop();
    nats.start();
    nats.publish("warehouse.goods", [goods(300)]);
    eventually("all the goods", || available(&shop).filter(|units| *units > 300));
    worker.stop("TERM").exits(0);
    shop.drain(&flags).exits(0);
    assert_eq!(available(&shop), Some(301));
}
