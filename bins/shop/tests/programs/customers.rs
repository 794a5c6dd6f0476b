//! Customers, through the real programs.

use serde_json::{Value, json};

use crate::harness::{Shop, line};

on_both_engines!(
    an_update_keeps_what_is_absent_and_clears_what_is_null,
    an_email_address_that_is_taken_rejects_only_the_command_that_collided,
    a_tax_id_needs_a_key_and_is_never_printed,
);

fn customer(shop: &Shop) -> Value {
    shop.ask("GetCustomer", &json!({"customer_id": "c-1"}))
}

fn an_update_keeps_what_is_absent_and_clears_what_is_null(shop: &Shop) {
    let ada = json!({
        "customer_id": "c-1", "email": " Ada@Example.com", "name": "Ada Lovelace", "phone": "+44 20 7946 0958",
    });
    shop.send("RegisterCustomer", &ada).exits(0);
    shop.send("VerifyEmail", &json!({"customer_id": "c-1"})).exits(0);
    let before = customer(shop);
    assert_eq!(
        (&before["email"], &before["phone"]),
        (&json!("ada@example.com"), &json!("+442079460958"))
    );
    assert_eq!(before["is_email_verified"], true);

    // Queued, since absent and null have to stay apart in the stored form too.
    let update = json!({
        "customer_id": "c-1",
        "phone": null,
        "notifications": {"infos": true},
        "addresses": [{"line1": "3 Dock Road", "city": "Galway", "country": "IE"}],
    });
    shop.write("update.jsonl", line("UpdateCustomer", &update));
    shop.drain(&["update.jsonl"]).exits(0).has(&json!({"done": 1}));
    let after = customer(shop);
    assert_eq!((&after["name"], &after["phone"]), (&before["name"], &Value::Null));
    assert_eq!(after["notifications"], json!({"alerts": true, "infos": true, "time": "09:00:00"}));
    assert_eq!(after["addresses"][0]["city"], "Galway");
    assert_eq!(after["is_email_verified"], true);

    shop.send("UpdateCustomer", &json!({"customer_id": "c-1", "email": "ada@example.org"}))
        .exits(0);
    assert_eq!(customer(shop)["is_email_verified"], false);
}

fn an_email_address_that_is_taken_rejects_only_the_command_that_collided(shop: &Shop) {
    let register =
        |(id, email)| line("RegisterCustomer", &json!({"customer_id": id, "email": email}));
    let accounts = [("c-1", "a@example.com"), ("c-2", "A@example.com"), ("c-3", "b@example.com")];
    shop.write("accounts.jsonl", accounts.map(register).concat());
    shop.drain(&["accounts.jsonl"]).exits(0).has(&json!({"done": 2, "rejected": 1, "dead": 0}));

    let taken = json!({"customer_id": "c-3", "email": "a@example.com"});
    shop.send("UpdateCustomer", &taken).exits(1).has(&json!({"code": "already_exists"}));
}

fn a_tax_id_needs_a_key_and_is_never_printed(shop: &Shop) {
    let ada = json!({"customer_id": "c-1", "email": "ada@example.com", "tax_id": "GB123456789"});
    let refused = shop.send("RegisterCustomer", &ada);
    refused.exits(3).says("LADEWORK_KEYS");
    assert!(!format!("{refused:?}").contains("123456789"));

    let key = shop.run(&["keys", "new"]).exits(0).stdout.trim().to_owned();
    let with_key = |verb, name, payload: &Value| {
        shop.program(&[verb, name, &payload.to_string()]).env("LADEWORK_KEYS", &key).run()
    };
    let tax_id = || {
        with_key("ask", "GetCustomer", &json!({"customer_id": "c-1"})).exits(0).json()["tax_id"]
            .clone()
    };
    with_key("send", "RegisterCustomer", &ada).exits(0);
    assert_eq!(tax_id(), "[redacted]");
    with_key("send", "UpdateCustomer", &json!({"customer_id": "c-1", "tax_id": null})).exits(0);
    assert_eq!(tax_id(), Value::Null);
}
