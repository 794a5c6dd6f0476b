use serde_json::json;
use shop_application::invoices::IssueInvoice;
use shop_application::orders::{
    CancelOrder, ChangeShippingAddress, DeliverOrder, GetOrder, GetOrderHistory, PayOrder,
    ShipOrder,
};

use crate::given::{
    answer, empty_shop, no_answer, paid_order, placed_order, read, refused, shipped_order, usd,
};

fn ship() -> ShipOrder {
    read(&json!({"order_id": "1", "carrier": "ups", "tracking_number": "1z 999 aa1 0123456784"}))
}

#[tokio::test]
async fn paying_keeps_the_time_and_the_method() {
    let payment = json!({"method": "card", "last4": "4242"});
    let mut shop = placed_order().await;
    let then = shop.when(read::<PayOrder>(&json!({"order_id": "1", "payment": payment}))).await;
    assert_eq!(then.event_names(), ["OrderPaid"]);

    let order = answer::<GetOrder>(&shop, json!({"order_id": "1"})).await;
    assert_eq!((&order["paid_at"], &order["payment"]), (&json!("2025-03-10T12:00:00Z"), &payment));
    assert_eq!(order["allowed_transitions"], json!(["ship", "cancel"]));
}

#[tokio::test]
async fn an_order_is_paid_once() {
    let then = paid_order().await.when(read::<PayOrder>(&json!({"order_id": "1"}))).await;
    then.rejected("illegal_transition");
}

#[tokio::test]
async fn shipping_a_paid_order_enqueues_its_invoice() {
    let mut shop = paid_order().await;
    let then = shop.when(ship()).await;
    assert_eq!(then.event_names(), ["OrderShipped"]);
    assert_eq!(then.follow_ups(), [(&read::<IssueInvoice>(&json!({"order_id": "1"})), None)]);

    let shipment = &answer::<GetOrder>(&shop, json!({"order_id": "1"})).await["shipment"];
    assert_eq!(shipment["carrier"], "UPS");
    assert_eq!(shipment["tracking_number"], "1Z999AA10123456784");
    assert!(shipment["tracking_url"].as_str().unwrap().ends_with("1Z999AA10123456784"));
}

#[tokio::test]
async fn an_unknown_unpaid_or_shipped_order_cannot_be_shipped() {
    empty_shop().when(ship()).await.rejected("not_found");
    placed_order().await.when(ship()).await.rejected("illegal_transition");
    shipped_order().await.when(ship()).await.rejected("illegal_transition");
}

#[test]
fn a_mistyped_or_mangled_tracking_number_is_refused() {
    let with_number = |number| {
        refused::<ShipOrder>(&json!({"order_id": "1", "carrier": "UPS", "tracking_number": number}))
    };
    assert_eq!(with_number("1Z999AA10123456785"), ["/tracking_number wrong_check_digit"]);
    assert!(matches!(&with_number("9.40011E+21")[..], [it] if it.starts_with("/tracking_number ")));
}

#[tokio::test]
async fn only_a_shipped_order_is_delivered() {
    let deliver = read::<DeliverOrder>(&json!({"order_id": "1"}));
    assert_eq!(shipped_order().await.when(deliver.clone()).await.event_names(), ["OrderDelivered"]);
    paid_order().await.when(deliver).await.rejected("illegal_transition");
}

#[tokio::test]
async fn a_cancelled_order_keeps_its_reason_and_cannot_be_shipped() {
    let mut shop = paid_order().await;
    let cancel = read::<CancelOrder>(&json!({"order_id": "1", "reason": "Ordered twice"}));
    shop.when(cancel).await.succeeded();
    let order = answer::<GetOrder>(&shop, json!({"order_id": "1"})).await;
    assert_eq!(order["cancellation"]["reason"], "Ordered twice");
    assert_eq!(
        shop.when(ship()).await.rejected("illegal_transition").detail(),
        "order 1 is cancelled and cannot be shipped; only a paid order can"
    );
}

#[tokio::test]
async fn the_address_changes_until_the_order_ships() {
    let ship_to = json!({"line1": "2 Mill Road", "city": "Cork", "country": "ie"});
    let change = read::<ChangeShippingAddress>(&json!({"order_id": "1", "ship_to": ship_to}));
    let mut shop = paid_order().await;
    assert_eq!(shop.when(change.clone()).await.event_names(), ["ShippingAddressChanged"]);
    assert_eq!(
        answer::<GetOrder>(&shop, json!({"order_id": "1"})).await["ship_to"]["city"],
        "Cork"
    );

    shipped_order().await.when(change).await.rejected("illegal_transition");
}

#[tokio::test]
async fn a_history_lists_the_events_oldest_first() {
    let history = answer::<GetOrderHistory>(&shipped_order().await, json!({"order_id": "1"})).await;
    let events = history["events"].as_array().unwrap();
    let names: Vec<_> = events.iter().map(|event| &event["name"]).collect();
    assert_eq!(names, ["OrderPlaced", "OrderPaid", "OrderShipped"]);
    assert_eq!(events[0]["total"], usd("20.87"));
}

#[tokio::test]
async fn an_unknown_order_and_its_history_are_not_found() {
    let shop = empty_shop();
    assert_eq!(no_answer::<GetOrder>(&shop, json!({"order_id": "1"})).await, "not_found");
    assert_eq!(no_answer::<GetOrderHistory>(&shop, json!({"order_id": "1"})).await, "not_found");
}

#[tokio::test]
async fn goods_that_the_warehouse_announces_are_in_stock() {
    let (mut shop, goods) = (empty_shop(), json!({"sku": "tea", "quantity": 3, "dock": 4}));
    shop.receive("warehouse", "GoodsReceived", &goods).await.succeeded();
    let stock = answer::<shop_application::stock::GetStock>(&shop, json!({"sku": "TEA"})).await;
    assert_eq!(stock["available"], 3);
}
