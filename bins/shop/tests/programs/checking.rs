//! `check` and `repair`.

use serde_json::json;

use crate::harness::{Shop, line, new_order};
use crate::releases;

on_both_engines! {
    check_groups_problems_and_a_repair_ends_them,
    check_reads_what_0_1_0_wrote_without_migrating_it,
}

fn check_groups_problems_and_a_repair_ends_them(shop: &Shop) {
    shop.run(&["check"]).exits(3).says("does not exist");
    shop.write(
        "orders.jsonl",
        (1..=8).map(|id| line("PlaceOrder", &new_order(&id.to_string()))).collect::<String>(),
    );
    shop.drain(&["orders.jsonl"]).exits(0);
    shop.run(&["check", "--json"])
        .exits(0)
        .has(&json!({"checked": 16, "aggregates": 8, "problems": []}));

    shop.execute("UPDATE orders SET email = 'n/a\u{1b}' WHERE id <> '8'");
    shop.execute("UPDATE orders SET total_amount = 1 WHERE id = '8'");
    shop.run(&["check"])
        .exits(1)
        .prints(
            "order, email, invalid_email: 7 problems\n  order 1: email: must be an email address",
        )
        .prints("and 2 more")
        .prints("Mend with a repair")
        .prints("Checked 8 aggregates, 0 commands and 8 events: 8 problems.");
    let problems = || shop.run(&["check", "--json"]).exits(1).json()["problems"].clone();
    let total = json!({
        "kind": "order", "key": "8", "field": "total", "rule": "wrong_total",
        "message": "total: is 0.01 EUR, but the lines and charges come to 2.50 EUR",
    });
    assert_eq!(problems()[7], total);

    shop.run(&["repair"]).exits(0).prints("forget-bad-emails  order");
    shop.run(&["repair", "nothing"]).exits(2).says("no repair is named");
    shop.run(&["repair", "forget-bad-emails", "--dry-run"])
        .exits(1)
        .prints("order:1\n  email: \"n/a\\u001b\" -> null")
        .prints("order:8 is left: it would still not load")
        .prints("Would repair 7 aggregates, with 1 left broken.");
    assert_eq!(problems().as_array().unwrap().len(), 8);
    shop.run(&["repair", "forget-bad-emails", "--json"])
        .exits(1)
        .has(&json!({"repaired": 7, "left": 1}));
    assert_eq!(problems(), json!([total]));
    let history = shop.ask("GetOrderHistory", &json!({"order_id": "1"}));
    assert_eq!(history["events"][1]["repair"], "forget-bad-emails");
}

fn check_reads_what_0_1_0_wrote_without_migrating_it(shop: &Shop) {
    releases::restore(shop);
    let stored = || {
        if !shop.db.starts_with("postgres") {
            return std::fs::read(shop.path("shop.db")).unwrap();
        }
        let dump = shop.launch("pg_dump", &[&shop.db]).run().exits(0).stdout.clone();
        dump.lines().filter(|line| !line.starts_with('\\')).collect::<String>().into_bytes()
    };
    let before = stored();
    let ran = releases::run(shop, &["check", "--json"]);
    ran.exits(0).has(&json!({"problems": [], "commands": 6}));
    assert_eq!(ran.json()["migrations"][0], "2 (states)");
    // Without the key, a customer and a queued command cannot be read.
    shop.run(&["check"]).exits(1).prints("customer C1: tax_id").prints("2 problems.");
    assert!(stored() == before);
}
