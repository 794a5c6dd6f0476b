//! `EraseCustomer` leaves nothing of who the customer was.

use std::process::Command;

use serde_json::{Value, json};

use crate::harness::{Shop, line, new_order};
use crate::releases;

on_both_engines! {
    an_erased_customer_is_in_no_dump_and_no_file,
    a_customer_that_0_1_0_wrote_is_erased,
    a_customer_with_an_open_order_is_not_erased,
}

/// Each is Zelda's alone. Her first email address and street are only in the logs.
const PERSONAL: [&str; 8] = [
    "zelda",
    "quillfeather",
    "zq@old.example",
    "2079460958",
    "larkspur",
    "wombat",
    "zq1 7xx",
    "DE999888777",
];

/// Which of `texts` are in a dump, or in the bytes of any file of the database.
fn traces<'a>(shop: &Shop, texts: &[&'a str]) -> Vec<&'a str> {
    let mut bytes = Vec::new();
    if shop.db.starts_with("postgres") {
        let dump = Command::new("pg_dump").arg(&shop.db).output().unwrap();
        assert!(dump.status.success(), "{}", String::from_utf8_lossy(&dump.stderr));
        bytes = dump.stdout;
    }
    for file in ["shop.db", "shop.db-wal", "shop.db-shm", "shop.db-journal"] {
        bytes.extend(std::fs::read(shop.path(file)).unwrap_or_default());
    }
    let all = String::from_utf8_lossy(&bytes).to_lowercase();
    texts.iter().copied().filter(|text| all.contains(&text.to_lowercase())).collect()
}

fn address(street: &str) -> Value {
    json!({"recipient": "Zelda Quillfeather", "line1": street, "city": "London", "postal_code": "ZQ1 7XX", "country": "GB"})
}

fn her_order(id: &str) -> Value {
    let mut order = new_order(id);
    (order["customer_id"], order["email"]) = (json!("Z"), json!("zelda@home.example"));
    order["ship_to"] = address("9 Wombat Row");
    order
}

/// Runs each in turn, with all that follows from it.
fn work(shop: &Shop, commands: &[(&str, Value)]) {
    let lines: String = commands.iter().map(|(name, payload)| line(name, payload)).collect();
    shop.write("some.jsonl", lines);
    releases::run(shop, &["work", "--drain", "--attempts", "1", "some.jsonl"]);
}

fn her_story(shop: &Shop) {
    let (one, two) = (json!({"order_id": "Z1"}), json!({"order_id": "Z2"}));
    let register = json!({
        "customer_id": "Z", "email": "zq@old.example", "name": "Zelda Quillfeather",
        "phone": "+44 20 7946 0958", "tax_id": "DE999888777",
    });
    let update = json!({"customer_id": "Z", "email": "zelda@home.example", "addresses": [address("4 Larkspur Lane")]});
    work(
        shop,
        &[
            ("AddStock", json!({"sku": "TEA", "quantity": 5})),
            ("RegisterCustomer", register),
            ("UpdateCustomer", update),
            ("VerifyEmail", json!({"customer_id": "Z", "email": "zq@old.example"})),
            ("PlaceOrder", her_order("Z1")),
            (
                "ChangeShippingAddress",
                json!({"order_id": "Z1", "ship_to": address("4 Larkspur Lane")}),
            ),
            (
                "PayOrder",
                json!({"order_id": "Z1", "payment": {"method": "bank_transfer", "reference": "Quillfeather"}}),
            ),
            ("PlaceOrder", her_order("Z2")),
            ("CancelOrder", json!({"order_id": "Z2", "reason": "Zelda has moved"})),
            ("PlaceOrder", her_order("Z2")),
            ("PayOrder", two),
            ("PlaceOrder", new_order("other")),
        ],
    );
    let twin = json!({"customer_id": "Z-again", "email": "zelda@home.example", "name": "Zelda Quillfeather"});
    work(shop, &[("FulfilOrder", one.clone()), ("RegisterCustomer", twin)]);
    work(shop, &[("DeliverOrder", one)]);

    // One dies on a damaged row, and two wait for a far day.
    shop.execute("UPDATE orders SET total_amount = total_amount + 1 WHERE id = 'Z2'");
    work(
        shop,
        &[("ChangeShippingAddress", json!({"order_id": "Z2", "ship_to": address("9 Wombat Row")}))],
    );
    shop.execute("UPDATE orders SET total_amount = total_amount - 1 WHERE id = 'Z2'");
    let phone = json!({"customer_id": "Z", "email": "zq@old.example", "phone": "+442079460958"});
    let later = [line("PlaceOrder", &her_order("Z3")), line("UpdateCustomer", &phone)];
    let later = later.map(|it| it.replacen('{', r#"{"run_at": "2200-01-01T00:00:00Z", "#, 1));
    shop.write("later.jsonl", later.concat());
    shop.run(&["enqueue", "later.jsonl"]).exits(0);
}

fn an_erased_customer_is_in_no_dump_and_no_file(shop: &Shop) {
    her_story(shop);
    assert_eq!(traces(shop, &PERSONAL), PERSONAL[..7]);
    let kept = || {
        let (invoice, stats) = (shop.ask("GetInvoice", &json!({"order_id": "Z1"})), shop.stats());
        let other = shop.ask("GetOrder", &json!({"order_id": "other"}));
        json!([
            invoice,
            other,
            shop.ask("OrderSummary", &json!({})),
            stats["scheduled"],
            stats["dead"]
        ])
    };
    let before = kept();
    assert_eq!((&before[3], &before[4]), (&json!(2), &json!(1)));

    // A worker that stays up keeps the write-ahead log open.
    let worker = shop.worker(&[]).start();
    releases::run(shop, &["send", "EraseCustomer", r#"{"customer_id": "Z"}"#])
        .exits(0)
        .has(&json!({"orders": ["Z1", "Z2"]}));
    assert_eq!(traces(shop, &PERSONAL), [""; 0]);
    drop(worker);

    assert_eq!(kept(), before);
    let order = shop.ask("GetOrder", &json!({"order_id": "Z1"}));
    let (to, email) = (&order["ship_to"], &order["email"]);
    assert_eq!(
        json!([order["status"], to["line1"], to["country"], email]),
        json!(["delivered", "erased", "GB", null])
    );
    let customer = shop.ask("GetCustomer", &json!({"customer_id": "Z"}));
    assert!(customer["email"].as_str().unwrap().ends_with("@erased.invalid"), "{customer}");
    assert_eq!(
        json!([customer["name"], customer["tax_id"], customer["addresses"]]),
        json!([null, null, []])
    );
    let history = shop.ask("GetOrderHistory", &json!({"order_id": "Z1"}));
    assert_eq!(history["events"].as_array().unwrap().last().unwrap()["name"], "PersonalDataErased");
    shop.run(&["check"]).exits(0);
    shop.send("EraseCustomer", &json!({"customer_id": "Z"})).exits(0);
    shop.send("RegisterCustomer", &json!({"customer_id": "Y", "email": "zelda@home.example"}))
        .exits(0);
}

fn a_customer_that_0_1_0_wrote_is_erased(shop: &Shop) {
    releases::restore(shop);
    // That release's orders were all a guest's.
    shop.execute("UPDATE orders SET customer_id = 'C1' WHERE id IN ('1001', '1003')");
    let personal =
        ["c1@example.com", "orders@cafe.example", "Wijnhaven", "Atelier am Kanal", "wrong size"];
    assert_eq!(traces(shop, &personal), personal);

    work(shop, &[("EraseCustomer", json!({"customer_id": "C1"}))]);
    assert_eq!(traces(shop, &personal), [""; 0]);
    assert_eq!(traces(shop, &["c2@example.com", "Alder Street"]).len(), 2);
    releases::run(shop, &["check"]).exits(0);
}

fn a_customer_with_an_open_order_is_not_erased(shop: &Shop) {
    let (her, order) = (json!({"customer_id": "Z"}), json!({"order_id": "Z1"}));
    shop.send("EraseCustomer", &her).exits(1).prints("not_found");
    let shipment = json!({"order_id": "Z1", "carrier": "DHL"});
    for (step, payload) in
        [("PlaceOrder", &her_order("Z1")), ("PayOrder", &order), ("ShipOrder", &shipment)]
    {
        shop.send(step, payload).exits(0);
        shop.send("EraseCustomer", &her).exits(1).prints("open_order").prints("order Z1 is");
    }
    assert_eq!(shop.ask("GetOrder", &order)["email"], "zelda@home.example");
    shop.send("DeliverOrder", &order).exits(0);
    shop.send("EraseCustomer", &her).exits(0);
    assert_eq!(traces(shop, &PERSONAL), [""; 0]);
}
