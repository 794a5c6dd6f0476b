//! `queue list`, `show`, `retry`, `discard`, `pause` and `resume`.

use serde_json::{Value, json};

use crate::harness::{Shop, eventually, line, new_order, one_more};

on_both_engines! {
    a_command_that_keeps_failing_dies_and_runs_once_it_is_retried,
    a_dead_command_keeps_its_bytes_until_it_is_discarded,
    dead_commands_are_retried_in_their_order_however_they_were_enqueued,
    lists_are_filtered_and_paged,
    a_mistyped_name_is_explained_and_discarded,
    a_pause_holds_for_a_running_worker_until_it_is_lifted,
}

fn listed(shop: &Shop, arguments: &[&str]) -> Vec<Value> {
    let list = shop.run(&[&["queue", "list", "--json"], arguments].concat()).exits(0).json();
    list["commands"].as_array().unwrap().clone()
}

fn id(command: &Value) -> &str {
    command["id"].as_str().unwrap()
}

fn a_command_that_keeps_failing_dies_and_runs_once_it_is_retried(shop: &Shop) {
    let key = shop.run(&["keys", "new"]).stdout;
    let customer = json!({"customer_id": "C1", "email": "c1@example.com", "tax_id": "DE123456789"});
    let enqueue = shop.program(&["enqueue", "-"]).input(line("RegisterCustomer", &customer));
    enqueue.env("LADEWORK_KEYS", &key).run().exits(0);

    // This worker lacks the key that the payload was sealed with.
    let drained = shop.drain(&["--attempts", "3", "--backoff", "10ms"]);
    drained.exits(1).has(&json!({"done": 0, "dead": 1, "retried": 2}));
    assert_eq!(shop.stats()["dead"], 1);
    let dead = listed(shop, &[]).remove(0);
    assert_eq!((&dead["state"], &dead["id"]), (&json!("dead"), &drained.json()["deaths"][0]["id"]));
    let shown = shop.run(&["queue", "show", id(&dead)]);
    shown.exits(0).prints("attempt 3").prints("LADEWORK_KEYS").prints("c1@example.com");
    assert!(!shown.stdout.contains("DE123456789"));

    shop.run(&["queue", "--json", "retry", id(&dead)]).exits(0).has(&json!({"retried": 1}));
    shop.run(&["queue", "retry", id(&dead)]).exits(1).says("there is no dead command");
    shop.worker(&["--drain"]).env("LADEWORK_KEYS", &key).run().exits(0).prints("1 done");
    shop.run(&["queue", "show", id(&dead), "--json"]).exits(0).has(&json!({"state": "done"}));
}

fn a_dead_command_keeps_its_bytes_until_it_is_discarded(shop: &Shop) {
    shop.execute(
        "INSERT INTO ladework_enqueue (command, subject, payload)
         VALUES ('PayOrder', 'order:1', '{broken'), ('PayOrder', 'order:2', '{}'),
                ('ShipOrder', 'order:3', '{}'), ('ShipOrder', 'order:4', '{}')",
    );
    shop.worker(&["--drain"]).run().exits(1).prints("4 dead").prints("cannot be read");
    let broken = listed(shop, &["--subject", "order:1"]).remove(0);
    let look = || shop.run(&["queue", "show", id(&broken), "--json"]);
    look().exits(0).has(&json!({"payload": "{broken"}));

    shop.run(&["queue", "discard", id(&broken)]).exits(0).prints("Discarded 1 command.");
    look().exits(1).has(&json!({"code": "not_found"}));
    shop.run(&["queue", "retry", "--all", "--command", "ShipOrder"]).exits(0).prints("Retried 2");
    shop.run(&["queue", "discard", "--all", "--json"]).exits(0).has(&json!({"discarded": 1}));
    shop.run(&["queue", "stats", "--json"]).has(&json!({"pending": 2, "dead": 0}));
}

fn dead_commands_are_retried_in_their_order_however_they_were_enqueued(shop: &Shop) {
    let places: String =
        (0..100).map(|id| line("PlaceOrder", &new_order(&id.to_string()))).collect();
    shop.write("day.jsonl", places);
    shop.drain(&["day.jsonl"]).exits(0);
    // One statement, so that their ids are of one millisecond and in no order.
    let pair = |id| {
        format!(
            r#"('PayOrder', 'order:{id}', '{{"order_id": "{id}"}}'),
               ('ShipOrder', 'order:{id}', '{{"order_id": "{id}", "carrier": "DHL"}}')"#
        )
    };
    let rows = (0..100).map(pair).collect::<Vec<_>>().join(", ");
    shop.execute(&format!(
        "INSERT INTO ladework_enqueue (command, subject, payload) VALUES {rows}"
    ));

    // An order with this version cannot be loaded.
    shop.execute("UPDATE orders SET version = -1");
    shop.drain(&["--attempts", "1"]).exits(1).has(&json!({"dead": 200}));
    shop.execute("UPDATE orders SET version = 1");
    shop.run(&["queue", "retry", "--all"]).exits(0).prints("Retried 200");
    shop.drain(&[]).exits(0).has(&json!({"rejected": 0}));
    assert_eq!(shop.ask("OrderSummary", &json!({}))["by_status"]["shipped"], 100);
}

fn lists_are_filtered_and_paged(shop: &Shop) {
    shop.run(&["queue", "list"]).exits(0).says("No such command");
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    shop.send("PayOrder", &json!({"order_id": "9"})).exits(1);
    shop.program(&["enqueue", "-"]).input(["1", "2", "3"].map(one_more).concat()).run().exits(0);

    let field = |name: &str, arguments: &[&str]| -> Value {
        listed(shop, arguments).iter().map(|command| command[name].clone()).collect()
    };
    assert_eq!(field("subject", &[]), json!(["order:3", "order:2", "order:1"]));
    assert_eq!(field("state", &["--subject", "order:1"]), json!(["pending", "done"]));
    assert_eq!(
        field("state", &["--state", "done,rejected", "--command", "PayOrder"]),
        json!(["rejected"])
    );
    shop.run(&["queue", "list", "--state", "rejected"]).prints("order 9 does not exist");

    let first = shop.run(&["queue", "list", "--json", "--limit", "2"]).json();
    let next = first["next"]["pending"].as_str().unwrap();
    assert_eq!(field("subject", &["--before", next]), json!(["order:1"]));
    shop.run(&["queue", "list", "--limit", "2"]).says(&format!("--before {next}"));

    let done = listed(shop, &["--state", "done"]).remove(0);
    let shown = shop.run(&["queue", "show", id(&done), "--json"]).json();
    assert_eq!(shown["reply"]["total"]["amount"], "2.50");
}

fn a_mistyped_name_is_explained_and_discarded(shop: &Shop) {
    shop.execute(
        "INSERT INTO ladework_enqueue (command, subject, payload, run_at)
         VALUES ('PlcaeOrder', 'order:1', '{}', NULL), ('PlcaeOrder', 'order:2', '{}', NULL),
                ('PayOrder', 'order:1', '{}', '2999-01-01T00:00:00Z')",
    );
    shop.write("day.jsonl", line("PlaceOrder", &new_order("1")));
    shop.drain(&["day.jsonl"]).exits(0).has(&json!({"done": 0, "unknown": 2}));
    shop.run(&["queue", "list"]).prints("this program has no such command");

    shop.run(&["queue", "discard", "--all"]).exits(0).prints("Discarded 0 commands.");
    shop.run(&["queue", "discard", "--all", "--state", "pending", "--command", "PlcaeOrder"])
        .exits(0)
        .prints("Discarded 2 commands.");
    shop.run(&["queue", "discard", id(&listed(shop, &["--state", "scheduled"])[0])]).exits(0);
    shop.drain(&[]).exits(0).has(&json!({"done": 1}));
    shop.run(&["queue", "stats", "--json"]).has(&json!({"pending": 0, "scheduled": 0}));
}

fn a_pause_holds_for_a_running_worker_until_it_is_lifted(shop: &Shop) {
    shop.run(&["queue", "pause", "PayOdrer"]).exits(1).says("no command named PayOdrer");
    let worker = shop.worker(&[]).start();
    shop.run(&["queue", "pause", "PayOrder"]).exits(0).prints("Paused: PayOrder.");
    let order = json!({"order_id": "1"});
    let lines = [("PlaceOrder", &new_order("1")), ("PayOrder", &order), ("CancelOrder", &order)];
    let lines = lines.map(|(name, payload)| line(name, payload)).concat();
    shop.program(&["enqueue", "-"]).input(lines).run().exits(0);
    eventually("the order", || (shop.stats()["pending"] == 2).then_some(()));
    shop.drain(&[]).exits(0).has(&json!({"done": 0}));
    shop.run(&["queue", "stats"]).prints("PayOrder");
    assert_eq!(shop.ask("GetOrder", &order)["status"], "placed");

    shop.run(&["queue", "pause"]).exits(0).prints("Paused: every command.");
    shop.run(&["queue", "resume", "PayOrder"]).exits(1).says("resume them all");
    shop.run(&["queue", "resume", "--json"]).exits(0).has(&json!({"pauses": []}));
    eventually("the rest", || (shop.stats()["pending"] == 0).then_some(()));
    worker.stop("TERM").exits(0).prints("3 done");
}
