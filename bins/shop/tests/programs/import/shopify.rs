//! Shopify's order export.

use super::sample_text;
use crate::harness::Shop;

/// The sample, with one piece of it changed.
fn export(from: &str, to: &str) -> String {
    let sample = sample_text("shopify.csv");
    assert!(sample.contains(from), "{from}");
    sample.replacen(from, to, 1)
}

#[test]
fn statuses_and_totals_carry_over() {
    let shop = Shop::sqlite();
    shop.import("orders", sample_text("shopify.csv"), &[]).counts(4, 0, 0).says("Shopify export");
    for (id, status, total, tax_included) in [
        ("#3001", "shipped", "64.80", false),
        ("#3002", "paid", "59.50", true),
        ("#3003", "placed", "19.99", false),
        ("#3004", "cancelled", "16.50", false),
    ] {
        let order = shop.imported(id);
        assert_eq!([&order["status"], &order["total"]["amount"]], [status, total], "{id}");
        assert_eq!(order["tax_included"], tax_included, "{id}");
    }
    let shipped = shop.imported("#3001");
    assert_eq!(shipped["shipment"]["shipped_at"], "2026-03-16T18:00:00Z");
    assert_eq!(shipped["ship_to"]["postal_code"], "00501");
    assert_eq!(shop.imported("#3002")["lines"][0]["sku"], "TASTING BOX");
}

#[test]
fn an_order_that_does_not_come_to_its_total_is_refused_with_both_figures() {
    let ran = Shop::sqlite().import("orders", export(",64.80,", ",70.00,"), &[]);
    ran.counts(3, 1, 0).says(r#"row 2, column "Total", value "70.00""#).says("64.80");
}

#[test]
fn a_later_export_moves_its_orders_on() {
    let shop = Shop::sqlite();
    shop.import("orders", sample_text("shopify.csv"), &[]).counts(4, 0, 0);
    let later = export("10:01:00 -0400,unfulfilled,", "10:01:00 -0400,fulfilled,");
    shop.import("orders", later.replace(",pending,", ",paid,"), &[]).counts(2, 0, 2);

    assert_eq!(shop.imported("#3002")["status"], "shipped");
    assert_eq!(shop.imported("#3003")["paid_at"], "2026-03-15T16:30:00Z");
    shop.import("orders", sample_text("shopify.csv"), &[]).counts(0, 0, 4);
}

#[test]
fn a_fulfilled_order_that_the_shop_cannot_ship_is_imported_with_a_warning() {
    for (statuses, status, why) in [
        (",paid,,fulfilled,", "paid", "it has no address"),
        (",pending,,fulfilled,", "placed", "it is not paid"),
    ] {
        let shop = Shop::sqlite();
        let ran = shop.import("orders", export(",pending,,unfulfilled,", statuses), &[]);
        ran.counts(4, 0, 0).says("warning: row 5").says(why);
        assert_eq!(shop.imported("#3003")["status"], status);
    }
}

#[test]
fn a_status_that_shopify_does_not_have_is_not_guessed() {
    let ran = Shop::sqlite().import("orders", export(",pending,", ",bezahlt,"), &[]);
    ran.counts(3, 1, 0).says(r#"row 5, column "Financial Status", value "bezahlt""#);
}
