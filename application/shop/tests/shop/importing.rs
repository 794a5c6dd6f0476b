use ladework_bus::Json;
use serde_json::json;
use shop_application::invoices::IssueInvoice;
use shop_application::orders::{GetOrder, ImportOrder, ImportedOrder};
use shop_domain::order::OrderStatus::{Cancelled, Paid, Shipped};

use crate::given::{
    empty_shop, no_answer, order, placed_order, places, read, refused, shipped_order, with,
};

const EVENING: &str = "2025-03-10T18:00:00Z";

fn import(progress: Json) -> ImportOrder {
    read(&with(json!({"order": order("1")}), progress))
}

fn shipment() -> Json {
    json!({"carrier": "DHL", "shipped_at": EVENING})
}

#[tokio::test]
async fn an_import_carries_over_payment_and_shipment() {
    let fulfilled = import(json!({"total": "20.87", "paid_at": EVENING, "shipment": shipment()}));
    let then = empty_shop().when(fulfilled).await;
    assert_eq!(then.succeeded(), &ImportedOrder::new(Shipped, true));
    assert_eq!(then.event_names(), ["OrderPlaced", "OrderPaid", "OrderShipped"]);
    assert_eq!(then.follow_ups::<IssueInvoice>().len(), 1);
}

#[tokio::test]
async fn an_import_carries_over_a_cancellation() {
    let cancelled = import(json!({"paid_at": EVENING, "cancelled_at": EVENING}));
    let mut shop = empty_shop();
    assert_eq!(
        shop.when(cancelled.clone()).await.succeeded(),
        &ImportedOrder::new(Cancelled, true)
    );
    assert_eq!(shop.when(cancelled).await.succeeded(), &ImportedOrder::new(Cancelled, false));
}

#[tokio::test]
async fn a_step_that_is_refused_leaves_no_order_behind() {
    let mut shop = empty_shop();
    shop.when(import(json!({"shipment": shipment()}))).await.rejected("illegal_transition");
    assert_eq!(no_answer::<GetOrder>(&shop, json!({"order_id": "1"})).await, "not_found");
}

#[tokio::test]
async fn another_total_is_refused_with_both_figures() {
    let then = empty_shop().when(import(json!({"total": "21.00"}))).await;
    let violations = then.rejected("invalid_input").violations();
    assert_eq!(places(violations), ["/total total_mismatch"]);
    assert_eq!(violations[0].message(), "is 21.00, but the lines and charges come to 20.87 USD");
}

#[tokio::test]
async fn a_later_export_adds_only_the_steps_that_are_new() {
    let then = placed_order().await.when(import(json!({"paid_at": EVENING}))).await;
    assert_eq!(then.succeeded(), &ImportedOrder::new(Paid, true));
    assert_eq!(then.event_names(), ["OrderPaid"]);
}

#[tokio::test]
async fn an_older_export_changes_nothing() {
    let then = shipped_order().await.when(import(json!({"paid_at": EVENING}))).await;
    assert_eq!(then.succeeded(), &ImportedOrder::new(Shipped, false));
    assert!(then.event_names().is_empty());
}

#[tokio::test]
async fn another_order_under_a_known_number_is_refused() {
    let other = import(json!({"order": with(order("1"), json!({"shipping_fee": "1"}))}));
    let then = placed_order().await.when(other).await;
    let detail = then.rejected("already_exists").detail();
    assert_eq!(detail, "order 1 already exists, and differs in its charges");
}

#[test]
fn an_imported_tracking_number_is_checked_too() {
    let typo = with(shipment(), json!({"carrier": "UPS", "tracking_number": "1Z999AA10123456785"}));
    let found = refused::<ImportOrder>(&json!({"order": order("1"), "shipment": typo}));
    assert_eq!(found, ["/shipment/tracking_number wrong_check_digit"]);
}
