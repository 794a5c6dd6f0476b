//! The console, as an operator uses it in Chromium.

mod browser;
mod forms;
mod ways;

use serde_json::json;

use self::browser::Browser;
use crate::harness::{Shop, eventually, new_order, sample};
use crate::http::serving::Serving;

#[test]
#[ignore = "needs tests/services.sh"]
fn services_an_operator_retries_one_dead_command_and_discards_another() {
    let shop = Shop::sqlite();
    let server = Serving::start(&shop, &["--attempts", "1"]);
    // Opened before the damage, which a program would refuse to start with.
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let database = runtime.block_on(shop.database());
    let execute = |sql| runtime.block_on(database.execute(sql, &[])).unwrap();
    execute("ALTER TABLE order_lines RENAME TO mislaid");
    for number in ["A1", "A2"] {
        server.send("PlaceOrder", &new_order(number), &["Prefer: respond-async"]).is(202);
    }
    eventually("both to die", || {
        server.get("/metrics").body.find("ladework_queue_depth{state=\"dead\"} 2")
    });
    execute("ALTER TABLE mislaid RENAME TO order_lines");

    let browser = Browser::start(&shop);
    browser.open(&server.url("/"));
    browser.click(".figures .alarm");
    browser.fill("subject", "A1");
    browser.click(".search button");
    browser.click("body:has([value='order:A1']) td.name a");
    browser.sees(".faults", "order_lines");
    browser.click(".heading .retry");
    browser.sees("h1 .state", "done");
    browser.sees("[role=status]", "It was retried, and is done");
    assert_eq!(shop.quantity("A1"), 1);

    browser.open(&server.url("/console/commands?state=dead"));
    browser.click("td.name a");
    browser.click(".heading > .danger");
    browser.click("#discard .danger");
    browser.sees("[role=status]", "discarded");
    assert_eq!(shop.stats()["dead"], 0);
    server.get("/queries/GetOrder?order_id=A2").is(404);
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_a_signed_in_operator_sends_a_form_and_sees_violations_beside_its_fields() {
    let shop = Shop::sqlite();
    shop.write("tokens", "desk:read-write:0123456789abcdef");
    let server = Serving::start(&shop, &["--tokens-file", "tokens"]);
    let browser = Browser::start(&shop);
    browser.open(&server.url("/"));
    browser.fill("token", "0123456789abcdef");
    browser.click(".primary");
    browser.sees("header", "desk");

    browser.click(".to-send");
    browser.click("[href$='/PlaceOrder']");
    browser.fill("/order_id", "F1");
    browser.fill("/currency", "EUR");
    browser.click("[name=add][value='/lines']");
    browser.sees("summary", "Item 2");
    for (row, quantity) in [(0, "2"), (1, "0")] {
        browser.fill(&format!("/lines/{row}/sku"), "TEA");
        browser.fill(&format!("/lines/{row}/quantity"), quantity);
        browser.fill(&format!("/lines/{row}/unit_price"), "2.50");
    }
    browser.click(".primary");
    browser.sees("[name='/lines/1/quantity'][aria-invalid] + div", "must be at least 1");
    assert_eq!(browser.evaluate("document.querySelectorAll('.violation').length"), 1);

    // Enter sends the form, and does not press the first row's Remove.
    browser.fill("/lines/1/quantity", "1\u{e007}");
    browser.sees("[role=status]", "7.50");
    assert_eq!(shop.ask("GetOrder", &json!({"order_id": "F1"}))["total"]["amount"], "7.50");

    browser.click("header button");
    browser.sees("h1", "Sign in");
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_every_page_shows_users_text_as_text_and_loads_only_from_its_server() {
    const MARKUP: &str = "\"'></pre><marquee>&amp;";
    let shop = Shop::sqlite();
    shop.drain(&[&sample("day.jsonl")]).exits(0);
    let server = Serving::start(&shop, &[]);
    let mut order = new_order(MARKUP);
    order["lines"][0]["name"] = MARKUP.into();
    server.send("PlaceOrder", &order, &[]).is(200);
    server.send("PlaceOrder", &order, &[&format!("Idempotency-Key: {MARKUP}")]).is(409);

    let browser = Browser::start(&shop);
    let shows = |selector, text| {
        browser.sees(selector, text);
        assert_eq!(browser.evaluate("document.querySelectorAll('marquee').length"), 0);
        let loaded = "performance.getEntriesByType('resource').map(it => new URL(it.name).host)";
        assert_eq!(browser.evaluate(&format!("[...new Set({loaded})]")), json!([server.address]));
    };
    browser.open(&server.url("/"));
    shows(".reason", MARKUP);
    assert_ne!(browser.evaluate("document.querySelectorAll('.chart .bar.done').length"), 0);
    browser.click("tr:has(a[href*=marquee]):has(.rejected) td.name a");
    shows(".why", MARKUP);
    browser.click("dd .subject");
    shows("h1", MARKUP);
    shows(".timeline dd", MARKUP);
    browser.click(".to-statuses");
    shows(".diagram", "shipped");
    browser.open(&server.url("/console/send/GetOrder"));
    browser.fill("/order_id", MARKUP);
    browser.click(".primary");
    shows("[role=status] td", MARKUP);
    assert_eq!(browser.evaluate("document.getElementById('/order_id').value"), MARKUP);
    assert_eq!(browser.complaints(), json!([]));
}
