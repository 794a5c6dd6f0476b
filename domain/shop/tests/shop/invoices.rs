use ladework_model::Reject;
use shop_domain::invoice::InvoiceStatus::{Draft, Overdue, Paid, Sent, Void, WriteOff};
use shop_domain::invoice::{Invoice, InvoiceStatus};

use crate::examples::{charges, line, noon, paid, parse, place, placed, shipped, usd};

fn invoice_through(statuses: &[InvoiceStatus]) -> Invoice {
    let mut invoice = Invoice::issue(&shipped(placed()), noon()).unwrap();
    for status in statuses {
        let at = if *status == Overdue { parse("2025-05-01T00:00:00Z") } else { noon() };
        invoice.change_status(*status, at).unwrap();
    }
    invoice
}

#[test]
fn an_invoice_adds_up_its_lines() {
    let lines = vec![line("a", 3, "3.14", "0"), line("b", 5, "2.29", "0")];
    let order = shipped(place(lines, charges("0", "0", "0")).unwrap());
    let invoice = Invoice::issue(&order, noon()).unwrap();
    assert_eq!((invoice.status(), invoice.total()), (Draft, usd("20.87")));
    assert_eq!((invoice.lines().len(), invoice.discount()), (2, usd("0")));
}

#[test]
fn an_invoice_lists_shipping_and_tax_and_sums_the_discounts() {
    let teapot = line("a", 2, "10", "10").with_name(parse("Teapot")).unwrap();
    let order = place(vec![teapot, line("b", 1, "5", "0")], charges("4", "1", "3")).unwrap();
    let invoice = Invoice::issue(&shipped(order), noon()).unwrap();
    let labels: Vec<_> = invoice.lines().iter().map(|line| line.label().as_str()).collect();
    assert_eq!(labels, ["Teapot", "B", "Shipping", "Tax"]);
    assert_eq!((invoice.discount(), invoice.total()), (usd("3"), usd("29")));
}

#[test]
fn an_order_that_has_not_shipped_cannot_be_invoiced() {
    assert_eq!(Invoice::issue(&paid(placed()), noon()).unwrap_err().code(), "not_shipped");
}

#[test]
fn only_an_overdue_invoice_can_be_written_off() {
    assert_eq!(invoice_through(&[Sent, Overdue, WriteOff]).status().to_string(), "write_off");
    let refusal = invoice_through(&[Sent]).change_status(WriteOff, noon()).unwrap_err();
    assert_eq!(refusal.code(), "illegal_transition");
    let words = "is sent and cannot be written off; only an overdue invoice can";
    assert!(refusal.to_string().contains(words), "{refusal}");
}

#[test]
fn an_invoice_is_not_overdue_until_its_term_has_passed() {
    let (mut invoice, due_at) = (invoice_through(&[Sent]), "2025-04-09T12:00:00Z");
    let refusal = invoice.change_status(Overdue, parse(due_at)).unwrap_err().to_string();
    assert!(refusal.ends_with(&format!("cannot be overdue: it is not due until {due_at}")));
    invoice.change_status(Overdue, parse("2025-04-09T12:00:01Z")).unwrap();
}

#[test]
fn a_paid_invoice_cannot_be_voided() {
    assert!(invoice_through(&[Sent, Overdue, Paid]).change_status(Void, noon()).is_err());
}

#[test]
fn only_a_sent_invoice_is_late_and_only_after_thirty_days() {
    let (due, later) = (parse("2025-04-09T12:00:00Z"), parse("2025-04-09T12:00:01Z"));
    let sent = invoice_through(&[Sent]);
    assert_eq!((sent.due_at(), sent.is_late(due), sent.is_late(later)), (Some(due), false, true));
    for statuses in [&[][..], &[Sent, Paid], &[Sent, Void], &[Sent, Overdue]] {
        assert!(!invoice_through(statuses).is_late(later), "{statuses:?}");
    }
}

#[test]
fn a_stored_name_that_shows_nothing_gives_way_to_the_sku() {
    let blank = ladework_model::Reading::stored().json("\"\u{200b}\"").unwrap();
    let lines = vec![line("a", 1, "5", "0").with_name(blank).unwrap()];
    let order = shipped(place(lines, charges("0", "0", "0")).unwrap());
    assert_eq!(Invoice::issue(&order, noon()).unwrap().lines()[0].label().as_str(), "A");
}
