//! Invoices, through the real programs.

use serde_json::{Value, json};

use crate::harness::{Ran, Shop, line, new_order};

on_both_engines!(
    a_shipment_sent_directly_gets_its_invoice_from_a_worker,
    a_review_marks_only_the_unpaid_invoices_that_are_past_their_term,
);

fn invoice(shop: &Shop, id: &str) -> Value {
    shop.ask("GetInvoice", &json!({"order_id": id}))
}

fn change(shop: &Shop, id: &str, status: &str) -> Ran {
    shop.send("ChangeInvoiceStatus", &json!({"order_id": id, "status": status}))
}

fn a_shipment_sent_directly_gets_its_invoice_from_a_worker(shop: &Shop) {
    let (mut order, id) = (new_order("1"), json!({"order_id": "1"}));
    order["lines"] = json!([
        {"sku": "tea", "name": "Sencha", "quantity": 3, "unit_price": "3.14"},
        {"sku": "cup", "quantity": 5, "unit_price": "2.29"},
    ]);
    shop.send("PlaceOrder", &order).exits(0);
    shop.send("PayOrder", &id).exits(0);
    shop.send("ShipOrder", &json!({"order_id": "1", "carrier": "DHL"})).exits(0);
    shop.run(&["ask", "GetInvoice", &id.to_string()]).exits(1).has(&json!({"code": "not_found"}));

    shop.drain(&[]).exits(0).has(&json!({"done": 1}));
    let issued = invoice(shop, "1");
    assert_eq!(issued["status"], "draft");
    assert_eq!(issued["total"], json!({"amount": "20.87", "currency": "EUR"}));
    assert_eq!(issued["lines"][0]["label"], "Sencha");
    shop.send("IssueInvoice", &id).exits(1).has(&json!({"code": "already_exists"}));

    change(shop, "1", "paid").exits(1).has(&json!({"code": "illegal_transition"}));
    let long_ago = json!({"order_id": "1", "status": "sent", "changed_at": "2020-01-01T00:00:00Z"});
    shop.send("ChangeInvoiceStatus", &long_ago).exits(0);
    for status in ["overdue", "write_off"] {
        change(shop, "1", status).exits(0);
    }
    assert_eq!(invoice(shop, "1")["status"], "write_off");
}

fn a_review_marks_only_the_unpaid_invoices_that_are_past_their_term(shop: &Shop) {
    let ids = ["late", "settled", "recent", "unsent"];
    let fulfil = |id| {
        line("PlaceOrder", &new_order(id))
            + &line("PayOrder", &json!({"order_id": id}))
            + &line("ShipOrder", &json!({"order_id": id, "carrier": "DHL"}))
    };
    shop.write("orders.jsonl", ids.map(fulfil).concat());
    shop.drain(&["orders.jsonl"]).exits(0);
    for id in ["late", "settled"] {
        let long_ago =
            json!({"order_id": id, "status": "sent", "changed_at": "2020-01-01T00:00:00Z"});
        shop.send("ChangeInvoiceStatus", &long_ago).exits(0);
    }
    change(shop, "settled", "paid").exits(0);
    change(shop, "recent", "sent").exits(0);
    change(shop, "recent", "overdue").exits(1).prints("it is not due until");

    shop.send("ReviewUnpaidInvoices", &json!({})).exits(0);
    shop.drain(&[]).exits(0).has(&json!({"rejected": 0, "dead": 0}));
    assert_eq!(
        ids.map(|id| invoice(shop, id)["status"].clone()),
        ["overdue", "paid", "sent", "draft"]
    );
}
