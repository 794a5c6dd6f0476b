//! Nothing that is typed or stored is lost in a form.

use ladework_store::Keyring;
use serde_json::{Value, json};

use super::browser::Browser;
use crate::harness::{Shop, eventually, new_order};
use crate::http::serving::Serving;

fn with_a_customer(shop: &Shop) -> Serving {
    let serve = shop.program(&["serve", "--listen", "127.0.0.1:0"]);
    let server = Serving::of(serve.env("LADEWORK_KEYS", Keyring::generate_key().unwrap()));
    let ada = json!({
        "customer_id": "c1", "email": "ada@example.com", "name": "Ada Augusta King", "phone": "+442079460958",
    });
    server.send("RegisterCustomer", &ada, &[]).is(200);
    let more = json!({
        "customer_id": "c1",
        "notifications": {"alerts": false, "time": "07:30:00"},
        "addresses": [{"line1": "Back door\n3 Dock Road", "city": "Galway", "country": "IE"}],
    });
    server.send("UpdateCustomer", &more, &[]).is(200);
    server
}

fn customer(server: &Serving) -> Value {
    server.get("/queries/GetCustomer?customer_id=c1").is(200)
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_an_edit_starts_from_the_record_and_changes_only_what_it_says() {
    let shop = Shop::sqlite();
    let server = with_a_customer(&shop);
    let mut expected = customer(&server);
    let browser = Browser::start(&shop);
    browser.open(&server.url("/console/send/GetCustomer?/customer_id=c1&ask=1"));
    browser.click(".actions [href*=UpdateCustomer]");
    assert_eq!(browser.value("/name/middle"), "Augusta");
    assert_eq!(browser.evaluate("document.getElementsByName('/email/!clear').length"), 0);

    browser.fill("/phone", " ");
    browser.fill("/name/middle", " ");
    browser.fill("/name/last", "Lovelace");
    browser.fill("/addresses/0/city", "Cork");
    browser.click(".primary");
    browser.sees(".review tr", "Name › LastKingLovelace");
    assert_eq!(browser.evaluate("document.querySelectorAll('.review tbody tr').length"), 2);
    assert_eq!(customer(&server), expected);

    // What somebody else changes meanwhile stays too.
    server
        .send("UpdateCustomer", &json!({"customer_id": "c1", "email": "ada@example.org"}), &[])
        .is(200);
    browser.click(".review .primary");
    browser.sees("[role=status]", "Done");
    expected["email"] = "ada@example.org".into();
    expected["name"]["last"] = "Lovelace".into();
    expected["addresses"][0]["city"] = "Cork".into();
    assert_eq!(customer(&server), expected);

    browser.fill("/phone", "+442079460000");
    browser.click("[name='/phone/!clear']");
    browser.click(".primary");
    browser.sees(".violation", "has a new value and is to be cleared");
    browser.fill("/phone", "");
    browser.click(".row > [name=remove]");
    eventually("the row to go", || {
        (browser.evaluate("document.querySelectorAll('.row').length") == 0).then_some(())
    });
    browser.click(".primary");
    browser.sees(".review tr", "Phone+442079460958removed");
    browser.click(".review .primary");
    browser.sees("[role=status]", "Done");
    (expected["phone"], expected["addresses"]) = (Value::Null, json!([]));
    assert_eq!(customer(&server), expected);
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_a_blank_form_adds_to_the_record_and_keeps_a_secret_past_an_error() {
    let shop = Shop::sqlite();
    let server = with_a_customer(&shop);
    let browser = Browser::start(&shop);
    browser.open(&server.url("/console/send/UpdateCustomer"));
    assert_eq!(browser.evaluate("document.getElementsByName('/email/!clear').length"), 0);
    browser.click("[name=add][value='/addresses']");
    for (part, text) in [("line1", "8 Quay"), ("city", "Sligo"), ("country", "IE")] {
        browser.fill(&format!("/addresses/0/{part}"), text);
    }
    browser.fill("/customer_id", "c9\u{e007}");
    browser.sees(".notice", "no current values to start from: customer c9 does not exist");
    browser.fill("/customer_id", "c1");
    browser.fill("/tax_id", "IE6388047V");
    browser.fill("/email", "no address");
    browser.click("details:has([name='/notifications/infos']) summary");
    browser.click("[name='/notifications/infos'] [value=true]");
    browser.click(".primary");
    browser.sees("[name='/email'] + div .violation", "");
    assert_eq!(browser.evaluate("document.body.innerHTML.includes('IE6388047V')"), false);

    browser.fill("/email", "ada@example.org\u{e007}");
    browser.sees(".review tr", "Tax ida new secret");
    browser.click(".review .primary");
    browser.sees("[role=status]", "Done");
    let after = customer(&server);
    assert_eq!(after["tax_id"], "[redacted]");
    assert_eq!(after["notifications"], json!({"alerts": false, "infos": true, "time": "07:30:00"}));
    assert_eq!(
        [&after["addresses"][0]["city"], &after["addresses"][1]["city"]],
        ["Galway", "Sligo"]
    );
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_reloading_and_going_back_send_nothing() {
    let shop = Shop::sqlite();
    let server = Serving::start(&shop, &[]);
    let browser = Browser::start(&shop);
    browser.open(&server.url("/console/send/PayOrder"));
    browser.fill("/order_id", "A1\u{e007}");
    browser.sees("[role=alert]", "does not exist");

    server.send("PlaceOrder", &new_order("A1"), &[]).is(200);
    browser.press("refresh");
    browser.sees("[role=alert]", "does not exist");
    browser.click(".to-overview");
    browser.sees("h1", "Overview");
    browser.press("back");
    assert_eq!(browser.value("/order_id"), "A1");
    assert_eq!(shop.ask("GetOrder", &json!({"order_id": "A1"}))["status"], "placed");
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_a_dead_command_is_corrected_and_sent_again() {
    let shop = Shop::sqlite();
    let server = Serving::start(&shop, &[]);
    let mut order = new_order("A1");
    order["lines"][0]["quantity"] = 0.into();
    let into = "INSERT INTO ladework_enqueue (command, subject, payload)";
    shop.execute(&format!("{into} VALUES ('PlaceOrder', 'order:A1', '{order}')"));
    eventually("it to die", || (shop.stats()["dead"] == 1).then_some(()));

    let browser = Browser::start(&shop);
    browser.open(&server.url("/console/commands?state=dead"));
    browser.click("td.name a");
    browser.click(".correct");
    assert_eq!(browser.value("/ship_to/city"), order["ship_to"]["city"]);
    browser.fill("/lines/0/quantity", "4\u{e007}");
    browser.sees(".notice", "has been discarded");
    assert_eq!((shop.quantity("A1"), &shop.stats()["dead"]), (4, &json!(0)));
}
