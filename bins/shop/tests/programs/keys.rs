//! `keys new` and `keys rotate`.

use serde_json::json;

use crate::harness::{Shop, line, new_order};

on_both_engines! {
    after_a_rotation_the_old_key_is_not_needed,
}

fn new_key(shop: &Shop) -> String {
    shop.run(&["keys", "new"]).exits(0).stdout.trim().to_owned()
}

fn register(id: &str) -> String {
    let email = format!("{id}@example.com");
    line("RegisterCustomer", &json!({"customer_id": id, "email": email, "tax_id": "DE123456789"}))
}

fn after_a_rotation_the_old_key_is_not_needed(shop: &Shop) {
    let (old, new) = (new_key(shop), new_key(shop));
    let with =
        |keys: &str, arguments: &[&str]| shop.program(arguments).env("LADEWORK_KEYS", keys).run();
    let get = ["ask", "GetCustomer", r#"{"customer_id": "C1"}"#];
    shop.write("stored.jsonl", register("C1"));
    shop.write("pending.jsonl", register("C2"));
    with(&old, &["work", "--drain", "stored.jsonl"]).exits(0);
    with(&old, &["enqueue", "pending.jsonl"]).exits(0);

    let old_id = old.split_once(':').unwrap().0;
    with(&new, &get).exits(3).says(old_id);
    with(&new, &["keys", "rotate"]).exits(1).prints("Keep the older keys").says(old_id);

    let both = format!("{new},{old}");
    let rotated = with(&both, &["keys", "rotate", "--json"]);
    assert!(
        rotated.exits(0).has(&json!({"complete": true})).json()["resealed"].as_u64() >= Some(2)
    );
    with(&both, &["keys", "rotate"]).exits(0).prints("Resealed 0 values").prints("No other key");
    with(&new, &get).exits(0);
    with(&new, &["work", "--drain", "--json"]).exits(0).has(&json!({"done": 1}));
}

#[test]
fn without_a_key_a_file_stops_at_its_first_secret_and_later_goes_on_from_there() {
    let shop = Shop::sqlite();
    let place = |id| line("PlaceOrder", &new_order(id));
    shop.write("day.jsonl", place("1") + &register("C1") + &place("2"));
    shop.run(&["enqueue", "day.jsonl"]).exits(3).says("stopped at line 2").says("LADEWORK_KEYS");
    assert_eq!(shop.stats()["pending"], 1);

    let resumed =
        shop.program(&["enqueue", "day.jsonl", "--json"]).env("LADEWORK_KEYS", new_key(&shop));
    resumed.run().exits(0).has(&json!({"enqueued": 2, "duplicate": 1}));
}
