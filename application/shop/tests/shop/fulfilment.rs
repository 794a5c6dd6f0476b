//! The fulfilment of order 1, which takes three teas and five cups.

use std::time::Duration;

use ladework_bus::testing::Scenario;
use ladework_bus::{CallResult, Problem};
use serde_json::json;
use shop_application::Shop;
use shop_application::fulfilment::{
    BuyLabel, FulfilOrder, GetFulfilment, ResumeFulfilment, VoidLabel,
};
use shop_application::orders::{CancelOrder, ChangeShippingAddress, GetOrder, ShipOrder};
use shop_application::stock::{AddStock, GetStock};
use shop_domain::fulfilment::Label;

use crate::given::{answer, paid_order, placed_order, read};

const NUMBER: &str = "1Z999AA10123456784";

fn label(number: &str) -> CallResult<Label> {
    CallResult::Done(read(&json!({"label_id": "L1", "carrier": "UPS", "tracking_number": number})))
}

fn order<T: ladework_model::Data>() -> T {
    read(&json!({"order_id": "1"}))
}

/// With ten teas and so many cups, up to where it waits for the label.
async fn started(cups: u32) -> Scenario<Shop> {
    let mut shop = paid_order().await;
    for (sku, quantity) in [("tea", 10), ("cup", cups)] {
        shop.when(read::<AddStock>(&json!({"sku": sku, "quantity": quantity}))).await.succeeded();
    }
    shop.when(order::<FulfilOrder>()).await.succeeded();
    shop.drain().await;
    shop
}

/// The fulfilment's status, the order's, and the available and reserved teas.
async fn standing(shop: &Scenario<Shop>) -> String {
    let fulfilment = answer::<GetFulfilment>(shop, json!({"order_id": "1"})).await;
    let order = answer::<GetOrder>(shop, json!({"order_id": "1"})).await;
    let tea = answer::<GetStock>(shop, json!({"sku": "tea"})).await;
    let parts = [&fulfilment["status"], &order["status"], &tea["available"], &tea["reserved"]];
    parts.map(|part| part.to_string().replace('"', "")).join(" ")
}

async fn reason(shop: &Scenario<Shop>) -> String {
    shop.ask(order::<GetFulfilment>()).await.unwrap().reason().unwrap().to_owned()
}

#[tokio::test]
async fn an_order_ships_under_its_label_and_uses_up_its_stock() {
    let mut shop = started(5).await;
    assert_eq!(standing(&shop).await, "running paid 7 3");
    shop.when(order::<FulfilOrder>()).await.rejected("illegal_transition");

    let ran = shop.answer::<BuyLabel>(label(NUMBER)).await;
    assert_eq!(ran.succeeded().names(), ["BuyLabelAnswered", "IssueInvoice"]);
    assert_eq!(standing(&shop).await, "shipped shipped 7 0");
    let order = answer::<GetOrder>(&shop, json!({"order_id": "1"})).await;
    assert_eq!(order["shipment"]["tracking_number"], NUMBER);
}

#[tokio::test]
async fn only_a_paid_order_is_fulfilled() {
    let then = placed_order().await.when(order::<FulfilOrder>()).await;
    assert!(then.rejected("illegal_transition").detail().contains("only a paid order can"));
}

#[tokio::test]
async fn short_stock_leaves_nothing_reserved_and_can_be_tried_again() {
    let mut shop = started(4).await;
    assert_eq!(standing(&shop).await, "failed paid 10 0");
    assert_eq!(reason(&shop).await, "CUP is short of stock: 5 wanted, 4 available");

    shop.when(read::<AddStock>(&json!({"sku": "cup", "quantity": 1}))).await.succeeded();
    shop.when(order::<FulfilOrder>()).await.succeeded();
    shop.drain().await.succeeded();
    assert_eq!(standing(&shop).await, "running paid 7 3");
}

#[tokio::test]
async fn a_refused_label_releases_the_stock_and_a_new_try_has_a_new_key() {
    let mut shop = started(5).await;
    let first = shop.calls::<BuyLabel>();
    shop.answer::<BuyLabel>(CallResult::Refused(Problem::new("no", "no such street")))
        .await
        .succeeded();
    assert_eq!(
        (standing(&shop).await, reason(&shop).await),
        ("failed paid 10 0".into(), "no such street".into())
    );

    shop.when(order::<FulfilOrder>()).await.succeeded();
    shop.drain().await;
    assert_ne!(shop.calls::<BuyLabel>()[0].1, first[0].1);
}

#[tokio::test]
async fn a_label_that_is_of_no_use_when_it_comes_is_voided() {
    let elsewhere = json!({"order_id": "1", "ship_to": {"line1": "2 Shop Street", "city": "Galway", "country": "IE"}});
    for (meanwhile, status, why) in [
        ("cancel", "cancelled", "order 1 is cancelled"),
        ("readdress", "paid", "the address of order 1 changed"),
        ("ship", "shipped", "order 1 is shipped"),
        ("typo", "paid", "label L1 has no usable tracking number"),
    ] {
        let mut shop = started(5).await;
        match meanwhile {
            "cancel" => *shop.when(order::<CancelOrder>()).await.succeeded(),
            "readdress" => *shop.when(read::<ChangeShippingAddress>(&elsewhere)).await.succeeded(),
            "ship" => *shop
                .when(read::<ShipOrder>(&json!({"order_id": "1", "carrier": "DHL"})))
                .await
                .succeeded(),
            _ => {}
        }
        let number = if meanwhile == "typo" { "1Z999AA10123456785" } else { NUMBER };
        shop.answer::<BuyLabel>(label(number)).await.succeeded();
        assert_eq!(shop.calls::<VoidLabel>()[0].0.label_id().as_str(), "L1");
        shop.answer::<VoidLabel>(CallResult::Done(())).await.succeeded();
        assert_eq!(standing(&shop).await, format!("failed {status} 10 0"));
        assert!(reason(&shop).await.starts_with(why), "{}", reason(&shop).await);
    }
}

#[tokio::test]
async fn an_unknown_answer_is_stuck_until_it_is_resumed_under_the_same_key() {
    let mut shop = started(5).await;
    let first = shop.calls::<BuyLabel>();
    shop.when(order::<ResumeFulfilment>()).await.rejected("illegal_transition");
    shop.answer::<BuyLabel>(CallResult::Unknown("timed out".into())).await.succeeded();
    assert_eq!(standing(&shop).await, "stuck paid 7 3");
    assert_eq!(reason(&shop).await, "a label may have been bought: timed out");

    shop.when(order::<ResumeFulfilment>()).await.succeeded();
    assert_eq!(shop.calls::<BuyLabel>(), first);
    assert_eq!(shop.advance(Duration::from_hours(30 * 24)).await.names(), [""; 0]);
}

#[tokio::test]
async fn a_void_that_stays_stuck_is_tried_every_six_hours_until_it_is_settled_by_hand() {
    let mut shop = started(5).await;
    shop.when(order::<CancelOrder>()).await.succeeded();
    shop.answer::<BuyLabel>(label(NUMBER)).await;
    let first = shop.calls::<VoidLabel>();
    for _ in 0..30 * 4 {
        assert_eq!(shop.calls::<VoidLabel>(), first);
        shop.answer::<VoidLabel>(CallResult::Unknown("503".into())).await.succeeded();
        assert_eq!(shop.advance(Duration::from_hours(5)).await.names(), [""; 0]);
        assert_eq!(shop.advance(Duration::from_hours(1)).await.names(), ["ResumeFulfilment"]);
    }
    shop.answer::<VoidLabel>(CallResult::Refused(Problem::new("no", "too late"))).await;
    assert_eq!(reason(&shop).await, "label L1 is still live: too late");

    shop.when(read::<ResumeFulfilment>(&json!({"order_id": "1", "voided_by_hand": true})))
        .await
        .succeeded();
    assert_eq!(standing(&shop).await, "failed cancelled 10 0");
}
