//! Finding one's way.

use std::net::TcpListener;

use serde_json::json;

use super::browser::Browser;
use crate::harness::{Shop, eventually, new_order};
use crate::http::serving::Serving;

#[test]
#[ignore = "needs tests/services.sh"]
fn services_links_lead_from_a_list_to_an_order_its_next_step_and_its_invoice() {
    let shop = Shop::sqlite();
    let server = Serving::start(&shop, &[]);
    for number in ["W-1", "W-2", "W-3"] {
        server.send("PlaceOrder", &new_order(number), &[]).is(200);
    }
    let browser = Browser::start(&shop);
    browser.open(&server.url("/console/send/ListOrders"));
    browser.fill("/limit", "2\u{e007}");
    browser.sees(".answer td", "2.50 EUR");
    browser.click("[rel=next]");
    browser.click(".answer td a[href*='W-3']");
    browser.sees(".actions", "Pay");
    let actions = "[...document.querySelectorAll('.actions .button')].map(it => it.textContent)";
    assert_eq!(browser.evaluate(actions), json!(["Pay…", "Cancel…", "Change shipping address…"]));
    browser.click(".actions [href*=PayOrder]");
    browser.sees("h1", "PayOrder");
    browser.click(".primary");
    browser.sees("[role=status]", "Done");
    browser.click(".heading a");
    browser.click(".actions [href*=ShipOrder]");
    browser.fill("/carrier", "DHL\u{e007}");
    eventually("the invoice", || {
        (server.get("/queries/GetInvoice?order_id=W-3").status == 200).then_some(())
    });

    browser.click(".to-timeline");
    browser.fill("subject", "w3\u{e007}");
    browser.sees("h1", "order:W-3");
    browser.click(".others [href*=invoice]");
    browser.sees("h1", "invoice:W-3");
    browser.click(".record");
    browser.click(".actions [href*='status=sent']");
    browser.sees("h1", "ChangeInvoiceStatus");
    browser.click(".primary");
    browser.sees("[role=status]", "Done");
    assert_eq!(shop.ask("GetInvoice", &json!({"order_id": "W-3"}))["status"], "sent");

    browser.narrow(390);
    for page in ["/", "/console/commands", "/console/send/GetOrder?/order_id=W-3&ask=1"] {
        browser.open(&server.url(page));
        let edges = "[...document.querySelectorAll('header a')].map(it => it.getBoundingClientRect().right)";
        let widest = format!("Math.max(document.documentElement.scrollWidth, ...{edges})");
        assert_eq!(browser.evaluate(&widest), 390, "{page}");
    }
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_each_console_keeps_its_own_sign_in_and_the_page_that_was_asked_for() {
    let (shop, secrets) = (Shop::sqlite(), ["0123456789abcdef", "fedcba9876543210"]);
    let servers = secrets.map(|secret| {
        let serve = shop.program(&["serve", "--listen", "127.0.0.1:0", "--no-worker"]);
        Serving::of(serve.env("LADEWORK_TOKENS", format!("desk:read-write:{secret}")))
    });
    let browser = Browser::start(&shop);
    for (server, secret) in servers.iter().zip(secrets) {
        browser.open(&server.url("/console/send/CancelOrder?/order_id=A1"));
        browser.fill("token", "wrong\u{e007}");
        browser.sees(".violation", "not known");
        browser.fill("token", &format!("{secret}\u{e007}"));
        assert_eq!(browser.value("/order_id"), "A1");
    }
    browser.open(&servers[0].url("/console/send/CancelOrder?/order_id=A1"));
    browser.click("[value=enqueue]");
    browser.sees("[role=status]", "Enqueued");
    browser.sees(".unattended", "No worker is running, so 1 pending command is waiting");
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_live_goes_on_after_the_database_has_failed() {
    let shop = Shop::sqlite();
    let server = Serving::start(&shop, &["--no-worker"]);
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let database = runtime.block_on(shop.database());
    let execute = |sql| runtime.block_on(database.execute(sql, &[])).unwrap();
    let browser = Browser::start(&shop);
    browser.open(&server.url("/?live=1"));
    execute("ALTER TABLE ladework_finished RENAME TO mislaid");
    browser.sees(".card", "tries again every 5 seconds");
    execute("ALTER TABLE mislaid RENAME TO ladework_finished");
    browser.sees("h1", "Overview");
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_a_stuck_process_is_shown_with_its_call_and_its_timer() {
    let labels = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", labels.local_addr().unwrap());
    std::thread::spawn(move || labels.incoming().for_each(drop));
    let shop = Shop::sqlite();
    let serve = ["serve", "--listen", "127.0.0.1:0", "--attempts", "1", "--backoff", "10ms"];
    let server = Serving::of(shop.program(&serve).env("SHOP_LABELS_URL", url));
    let order = json!({"order_id": "A1"});
    server.send("AddStock", &json!({"sku": "TEA", "quantity": 5}), &[]).is(200);
    server.send("PlaceOrder", &new_order("A1"), &[]).is(200);
    server.send("PayOrder", &order, &[]).is(200);
    assert!(!server.get("/").body.contains("Stuck fulfilments"));
    server.send("FulfilOrder", &order, &[]).is(200);
    eventually("it to be stuck", || server.get("/").body.find("Stuck fulfilments"));

    let browser = Browser::start(&shop);
    browser.open(&server.url("/"));
    browser.sees(".watched td", "gave no answer");
    browser.click(".watched td a");
    browser.click(".related [href*=GetFulfilment]");
    browser.sees(".answer dd", "stuck");
    browser.click(".related [href*=timeline]");
    browser.click(".timeline li:last-child a.name");
    browser.sees(".tree td", "BuyLabel call");
    browser.sees(".tree tr:has(.scheduled) td", "ResumeFulfilment timer");
}
