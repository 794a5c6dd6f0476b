//! The databases that earlier releases wrote still open. `releases/write.sh` says what is in them.

use std::path::{Path, PathBuf};
use std::process::Command;

use ladework_store::testing::load;
use ladework_store::{Database, Keyring};
use serde_json::json;
use shop_domain::customer::Customer;

use crate::harness::{Ran, Shop, block_on, line};

on_both_engines! {
    the_commands_that_0_1_0_left_are_run,
    the_keys_and_events_of_0_1_0_are_still_known,
    the_secrets_of_0_1_0_open_with_their_key_only,
    the_orders_of_0_1_0_get_their_projections_by_themselves,
}

fn pinned(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases/0.1.0").join(file)
}

pub(crate) fn restore(shop: &Shop) {
    if !shop.db.starts_with("postgres") {
        shop.write("shop.db", std::fs::read(pinned("shop.sqlite")).unwrap());
        return;
    }
    let psql = |url: &str, flag: &str, sql: &str| {
        let arguments = ["--no-psqlrc", "--set=ON_ERROR_STOP=1", url, flag, sql];
        let output = Command::new("psql").args(arguments).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    let (server, name) = shop.db.rsplit_once('/').unwrap();
    psql(&format!("{server}/postgres"), "--command", &format!("CREATE DATABASE {name}"));
    psql(&shop.db, "--file", pinned("shop.postgres.sql").to_str().unwrap());
}

pub(crate) fn run(shop: &Shop, arguments: &[&str]) -> Ran {
    shop.program(arguments).env("LADEWORK_KEYS_FILE", pinned("test-key.txt")).run()
}

/// The count of done commands is left open: a schedule fires once its time has passed.
fn drain(shop: &Shop) {
    let ran = run(shop, &["work", "--drain", "--json", "--retention", "100years"]);
    ran.exits(0).has(&json!({"rejected": 0, "dead": 0, "unknown": 0}));
}

fn the_commands_that_0_1_0_left_are_run(shop: &Shop) {
    restore(shop);
    let statuses = || {
        ["1002", "1004", "2001"]
            .map(|id| shop.ask("GetOrder", &json!({"order_id": id}))["status"].clone())
    };
    let waiting =
        || ["pending", "scheduled", "dead"].map(|state| shop.stats()[state].as_u64().unwrap());
    let [pending, scheduled, dead] = waiting();
    assert_eq!((pending + scheduled, dead), (5, 1));

    drain(shop);
    assert_eq!(statuses(), ["delivered", "paid", "paid"]);
    assert_eq!(waiting(), [0, 1, 1]);

    run(shop, &["queue", "retry", "--all"]).exits(0);
    drain(shop);
    assert_eq!(statuses(), ["delivered", "shipped", "paid"]);
    assert_eq!(waiting(), [0, 1, 0]);
}

fn the_keys_and_events_of_0_1_0_are_still_known(shop: &Shop) {
    restore(shop);
    // Without its key, this would be rejected: the customer exists.
    let customer = r#"{"customer_id": "C1", "email": "c1@example.com", "tax_id": "DE123456789"}"#;
    run(shop, &["send", "RegisterCustomer", customer, "--key", "register-c1"]).exits(0);
    let other = r#"{"order_id": "1001"}"#;
    run(shop, &["send", "PayOrder", other, "--key", "pay-2001"]).exits(1).prints("key_reused");

    let pay = line("PayOrder", &json!({"order_id": "2001", "paid_at": "2025-03-11T10:01:00Z"}));
    shop.write("again.jsonl", pay.replacen('{', r#"{"key": "pay-2001", "#, 1));
    run(shop, &["enqueue", "again.jsonl", "--json"]).exits(0).has(&json!({"duplicate": 1}));

    let history = shop.ask("GetOrderHistory", &json!({"order_id": "1001"}));
    let names: Vec<_> =
        history["events"].as_array().unwrap().iter().map(|it| &it["name"]).collect();
    assert_eq!(names, ["OrderPlaced", "OrderPaid", "OrderShipped", "OrderDelivered"]);
}

fn the_secrets_of_0_1_0_open_with_their_key_only(shop: &Shop) {
    restore(shop);
    shop.run(&["ask", "GetCustomer", r#"{"customer_id": "C1"}"#]).exits(3).says("LADEWORK_KEYS");
    drain(shop);

    block_on(async {
        let (schema, keys) =
            (shop_infrastructure::schema(), Keyring::from_file(pinned("test-key.txt")));
        let database = Database::open_with_keys(&shop.db, schema, keys.unwrap()).await.unwrap();
        for (id, tax_id) in [("C1", "DE123456789"), ("C2", "FR987654321")] {
            let customer: Customer = load(&database, &id.parse().unwrap()).await.unwrap().unwrap();
            assert_eq!(customer.profile().tax_id, Some(tax_id.parse().unwrap()));
        }
    });
}

fn the_orders_of_0_1_0_get_their_projections_by_themselves(shop: &Shop) {
    restore(shop);
    let listed = shop.ask("ListOrders", &json!({}))["orders"].as_array().unwrap().len();
    assert!(listed >= 3);
    assert_eq!(shop.ask("OrderSummary", &json!({}))["orders"], listed);
    let after_1001 = shop.ask("ListOrders", &json!({"after": "1001", "limit": 1}));
    assert_eq!(after_1001["next"], after_1001["orders"][0]["order_id"]);
    assert_ne!(shop.ask("SalesByDay", &json!({}))["days"], json!([]));
}
