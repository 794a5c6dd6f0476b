use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::server::{Nats, PASSWORD, Stored};
use crate::harness::{Shop, eventually, line, new_order, one_more};

/// Places ten orders and adds to each `adds` times, taking turns, so that order can go wrong.
fn enqueue_orders(shop: &Shop, batch: &str, adds: usize) {
    let ids = (0..10).map(|number| format!("{batch}-{number}"));
    let places: String = ids.clone().map(|id| line("PlaceOrder", &new_order(&id))).collect();
    let round: String = ids.map(|id| one_more(&id)).collect();
    shop.program(&["enqueue", "-"]).input(places + &round.repeat(adds)).run().exits(0);
}

fn wait_until_worked_off(shop: &Shop) {
    eventually("the queue to empty", || (shop.stats()["pending"] == 0).then_some(()));
}

#[track_caller]
fn assert_once_and_in_order(stored: &[Stored], count: usize) {
    let ids: BTreeSet<_> = stored.iter().map(|message| &message.id).collect();
    assert_eq!((stored.len(), ids.len()), (count, count));
    let mut aggregates = BTreeMap::<_, Vec<&Value>>::new();
    for Stored { body, id, .. } in stored {
        assert_eq!(body["id"], **id);
        aggregates.entry(body["subject"].as_str()).or_default().push(body);
    }
    for events in aggregates.values() {
        assert_eq!(events[0]["type"], "OrderPlaced");
        assert!(events.iter().map(|event| event["sequence"].as_str().unwrap()).is_sorted());
    }
}

fn while_nats_is_down_commands_run_and_every_event_arrives_afterwards(shop: &Shop) {
    let mut nats = Nats::stopped("");
    let mut worker = shop.worker(&["--log", "trace"]).env("LADEWORK_NATS", nats.url()).start();
    worker.wait_for("events wait in the outbox");
    enqueue_orders(shop, "A", 4);
    wait_until_worked_off(shop);
    nats.start();
    nats.wait_for("SHOP", 50);

    // The second outage begins while events are on their way.
    enqueue_orders(shop, "B", 59);
    nats.wait_for("SHOP", 51);
    nats.stop();
    enqueue_orders(shop, "C", 4);
    wait_until_worked_off(shop);
    nats.start();
    assert_once_and_in_order(&nats.wait_for("SHOP", 700), 700);
    assert!(!worker.stop("TERM").exits(0).prints("700 done").stderr.contains(PASSWORD));
}

#[test]
#[ignore = "needs tests/services.sh"]
fn an_outage_loses_no_event_on_sqlite() {
    while_nats_is_down_commands_run_and_every_event_arrives_afterwards(&Shop::sqlite());
}

#[test]
#[ignore = "needs tests/services.sh"]
fn an_outage_loses_no_event_on_postgres() {
    while_nats_is_down_commands_run_and_every_event_arrives_afterwards(&Shop::postgres());
}

#[test]
#[ignore = "needs tests/services.sh"]
fn an_event_whose_transaction_commits_late_is_not_passed_over() {
    let (shop, nats) = (Shop::postgres(), Nats::started(""));
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let database = runtime.block_on(shop.database());
    let mut slow = runtime.block_on(database.begin()).unwrap();
    let insert = "INSERT INTO ladework_events
            (id, subject, name, version, payload, correlation, causation, recorded_at)
        VALUES (gen_random_uuid(), 'order:slow', 'OrderPaid', 1, '{}', gen_random_uuid(),
            gen_random_uuid(), now())";
    runtime.block_on(slow.script(insert)).unwrap();

    let relay = shop.program(&["relay", "--nats", &nats.url()]).start();
    shop.send("PlaceOrder", &new_order("quick")).exits(0);
    assert_eq!(nats.wait_for("SHOP", 1).len(), 1);
    runtime.block_on(slow.commit()).unwrap();

    let [quick, late] = &nats.wait_for("SHOP", 2)[..] else { panic!("more than two events") };
    assert_eq!(late.body["subject"], "order:slow");
    assert!(late.body["sequence"].as_str() < quick.body["sequence"].as_str());
    relay.stop("TERM").exits(0);
}

#[test]
#[ignore = "needs tests/services.sh"]
fn several_relays_and_a_repeat_still_store_each_event_once_and_in_order() {
    let (shop, nats) = (Shop::postgres(), Nats::started(""));
    enqueue_orders(&shop, "A", 69);
    shop.drain(&[]).exits(0);
    let relay = || shop.program(&["relay", "--drain", "--json", "--nats", &nats.url()]);
    for running in [relay().start(), relay().start(), relay().start()] {
        running.finish().exits(0);
    }
    relay().run().exits(0).has(&json!({"relayed": 0}));

    // As after a crash between publishing and marking.
    shop.execute("UPDATE ladework_events SET relayed = false");
    let repeated = relay().run();
    repeated.exits(0).has(&json!({"relayed": 700, "duplicates": 700})).says("duplicate window");
    assert_once_and_in_order(&nats.wait_for("SHOP", 700), 700);
}

#[test]
#[ignore = "needs tests/services.sh"]
fn an_event_is_a_cloud_event_on_the_subject_of_its_aggregate_and_name() {
    let (shop, nats) = (Shop::sqlite(), Nats::started(""));
    shop.write("day.jsonl", line("PlaceOrder", &new_order("1")));
    let flags = ["--nats", &nats.url(), "--nats-stream", "SALES", "--nats-prefix", "eu.sales"];
    shop.drain(&[&flags[..], &["day.jsonl"]].concat()).exits(0);

    let Stored { subject, body, .. } = nats.wait_for("SALES", 1).remove(0);
    let command = shop.run(&["queue", "list", "--state", "done", "--json"]).json();
    assert_eq!(subject, "eu.sales.order.OrderPlaced");
    let attributes = ["specversion", "source", "type", "subject"].map(|name| body[name].clone());
    assert_eq!(attributes, ["1.0", "shop", "OrderPlaced", "order:1"]);
    assert_eq!(body["causationid"], command["commands"][0]["id"]);
    assert_eq!(body["data"]["order_id"], "1");
}

#[test]
#[ignore = "needs tests/services.sh"]
fn an_event_too_large_for_the_server_goes_without_its_data_and_holds_nothing_back() {
    let (shop, nats) = (Shop::sqlite(), Nats::started("max_payload: 8KB"));
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    shop.execute(&format!("UPDATE ladework_events SET payload = '\"{}\"'", "x".repeat(9000)));
    shop.write("day.jsonl", one_more("1"));
    shop.drain(&["day.jsonl", "--nats", &nats.url()]).exits(0).says("too large");

    let stored = nats.wait_for("SHOP", 2);
    assert_once_and_in_order(&stored, 2);
    assert_eq!((&stored[0].body["dataomitted"], stored[0].body.get("data")), (&json!(true), None));
    assert_eq!(stored[1].body["data"]["sku"], "TEA");
}

#[test]
#[ignore = "needs tests/services.sh"]
fn a_drain_does_not_wait_for_a_server_that_refuses_it() {
    let (shop, nats) = (Shop::sqlite(), Nats::started(""));
    let wrong = nats.url().replace(PASSWORD, "swordfish");
    enqueue_orders(&shop, "A", 0);
    shop.drain(&["--nats", &wrong]).exits(0).has(&json!({"done": 10})).says("stay in the outbox");
    let refused = shop.run(&["relay", "--drain", "--nats", &wrong]);
    assert!(!refused.exits(3).says("authorization").stderr.contains("swordfish"));
    shop.run(&["relay", "--drain", "--nats", &nats.url()]).exits(0).prints("Relayed 10 events.");
}

#[test]
#[ignore = "needs tests/services.sh"]
fn over_tls_the_server_must_have_a_certificate_that_is_trusted() {
    let ca = std::env::var("LADEWORK_TEST_POSTGRES_CA").unwrap();
    let [certificate, key] = ["server.pem", "server.key"].map(|name| ca.replace("ca.pem", name));
    let nats = Nats::started(&format!(
        "tls {{ cert_file: {certificate:?}, key_file: {key:?}, timeout: 60 }}"
    ));
    let (shop, url) =
        (Shop::sqlite(), nats.url().replace("nats:", "tls:").replace("127.0.0.1", "localhost"));
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    shop.run(&["relay", "--drain", "--nats", &url]).exits(3).says("certificate");
    shop.run(&["relay", "--drain", "--nats", &url, "--nats-ca", &ca])
        .exits(0)
        .prints("Relayed 1 event.");
}
