//! Files of commands: keys, duplicates, delays and encodings.

use serde_json::{Value, json};

use crate::harness::{Shop, eventually, line, new_order, one_more};

on_both_engines! {
    feeding_a_file_twice_is_harmless_unless_it_is_asked_for,
    equal_lines_of_another_file_are_new_commands,
    a_key_makes_a_duplicate_and_with_another_payload_an_error,
    a_delayed_command_is_scheduled_and_a_drain_does_not_wait_for_it,
    a_file_of_many_batches_keeps_its_order,
}

fn fed(enqueued: u64, duplicate: u64, invalid: u64) -> Value {
    json!({"enqueued": enqueued, "duplicate": duplicate, "invalid": invalid})
}

/// Adds `by` to order 1, with more fields on the line.
fn add(by: u32, fields: &str) -> String {
    let payload = json!({"order_id": "1", "sku": "TEA", "by": by});
    format!("{{\"command\": \"IncreaseOrderItemQuantity\", \"payload\": {payload}, {fields}}}\n")
}

fn feeding_a_file_twice_is_harmless_unless_it_is_asked_for(shop: &Shop) {
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    let file = one_more("1").repeat(2) + &add(10, r#""key": "own""#);
    shop.write("more.jsonl", &file);
    shop.run(&["enqueue", "more.jsonl"]).exits(0).prints("Enqueued 3 commands");
    assert_eq!(shop.stats()["pending"], 3);
    shop.drain(&["more.jsonl"]).exits(0).has(&json!({"done": 3, "duplicate": 3}));
    shop.program(&["enqueue", "-", "--json"]).input(file).run().exits(0).has(&fed(0, 3, 0));
    assert_eq!(shop.quantity("1"), 13);

    shop.run(&["enqueue", "more.jsonl", "--again", "--json"]).exits(0).has(&fed(2, 1, 0));
    shop.drain(&["--again", "more.jsonl"]).exits(0).has(&json!({"done": 4, "duplicate": 1}));
    assert_eq!(shop.quantity("1"), 17);
}

fn equal_lines_of_another_file_are_new_commands(shop: &Shop) {
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    shop.write("monday.jsonl", one_more("1"));
    shop.write("tuesday.jsonl", one_more("1").repeat(2));
    shop.drain(&["monday.jsonl", "tuesday.jsonl"])
        .exits(0)
        .has(&json!({"done": 3, "duplicate": 0}));
    assert_eq!(shop.quantity("1"), 4);
}

fn a_key_makes_a_duplicate_and_with_another_payload_an_error(shop: &Shop) {
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    shop.write("keys.jsonl", [2, 2, 3].map(|by| add(by, r#""key": "k""#)).concat());
    let first = shop.drain(&["keys.jsonl"]);
    first.exits(1).has(&fed(1, 1, 1)).says("keys.jsonl: line 3: ").says("another payload");
    shop.drain(&["keys.jsonl"]).exits(1).has(&fed(0, 2, 1));
    assert_eq!(shop.quantity("1"), 3);
}

fn a_delayed_command_is_scheduled_and_a_drain_does_not_wait_for_it(shop: &Shop) {
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    let (later, past) =
        (r#""run_at": "2999-01-01T00:00:00+02:00""#, r#""runAt": "2001-01-01T00:00:00Z""#);
    let nulls = r#""run_at": null, "key": null, "priority": 7"#;
    shop.write("delays.jsonl", add(100, later) + &add(1, past) + &add(1, nulls));
    shop.drain(&["delays.jsonl"]).exits(0).has(&json!({"enqueued": 3, "done": 2}));
    let stats = shop.run(&["queue", "stats", "--json"]);
    stats.has(&json!({"pending": 0, "scheduled": 1, "dead": 0}));
    shop.run(&["queue", "list"]).exits(0).prints("2998-12-31T22:00:00Z");
    assert_eq!(shop.quantity("1"), 3);
}

fn a_file_of_many_batches_keeps_its_order(shop: &Shop) {
    let ids = || (0..2500).map(|id: u32| id.to_string());
    let places = ids().map(|id| line("PlaceOrder", &new_order(&id)));
    let pays = ids().map(|id| line("PayOrder", &json!({"order_id": id})));
    shop.write("many.jsonl", places.chain(["oops\n".into()]).chain(pays).collect::<String>());
    let drained = shop.drain(&["many.jsonl"]);
    drained.exits(1).has(&json!({"done": 5000, "rejected": 0, "invalid": 1})).says("line 2501: ");
}

#[test]
fn a_file_is_the_same_file_in_any_encoding_and_with_any_line_ending() {
    let shop = Shop::sqlite();
    let clean = line("PlaceOrder", &new_order("1")) + &one_more("1");
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    shop.write("first.jsonl", wide(&windows, u16::to_le_bytes));
    shop.drain(&["first.jsonl"]).exits(0).has(&json!({"done": 2}));
    assert_eq!(shop.ask("GetOrder", &json!({"order_id": "1"}))["ship_to"]["city"], "Münster");

    let variants: [Vec<u8>; 8] = [
        clean.clone().into(),
        clean.trim_end().into(),
        clean.replace('\n', "\r").into(),
        format!("\n\n{}", clean.replace('\n', " \n \t\n\n")).into(),
        wide(&windows, u16::to_be_bytes),
        wide(&clean, u16::to_le_bytes),
        wide(&clean, u16::to_be_bytes),
        windows.into(),
    ];
    for variant in variants {
        shop.write("variant.jsonl", variant);
        shop.run(&["enqueue", "variant.jsonl", "--json"]).exits(0).has(&fed(0, 2, 0));
    }
}

#[test]
fn an_empty_file_is_no_error() {
    let shop = Shop::sqlite();
    shop.write("empty.jsonl", "");
    shop.drain(&["empty.jsonl", "-"]).exits(0).has(&fed(0, 0, 0));
}

#[test]
fn with_again_the_lines_of_a_pipe_are_enqueued_as_they_come() {
    let shop = Shop::sqlite();
    let mut feeder = shop.program(&["enqueue", "-", "--again", "--json"]).interactive().start();
    for pending in 1..=2 {
        feeder.type_in(&one_more("1").replace('\n', "\r\n"));
        eventually("the line", || (shop.stats()["pending"] == pending).then_some(()));
    }
    feeder.finish().exits(0).has(&fed(2, 0, 0));
}

#[test]
fn a_file_that_cannot_be_opened_stops_the_run_before_anything_is_enqueued() {
    let shop = Shop::sqlite();
    shop.write("good.jsonl", one_more("1"));
    shop.drain(&["good.jsonl", "missing.jsonl"]).exits(3).says("cannot read missing.jsonl");
    shop.run(&["enqueue", "."]).exits(3).says("it is a folder");
    assert!(!shop.path("shop.db").exists());
}
