//! A shop in memory, and messages written as the JSON that callers send.

use ladework_bus::testing::Scenario;
use ladework_bus::{Answer, Json, Query};
use ladework_model::{Data, ReadError, Reading, Violation, Writing};
use serde_json::json;
use shop_application::Shop;
use shop_application::orders::{PayOrder, PlaceOrder, ShipOrder};

pub(crate) fn empty_shop() -> Scenario<Shop> {
    Scenario::new(Shop::default(), Shop::registry())
}

fn try_read<T: Data>(payload: &Json) -> Result<T, ReadError> {
    Reading::api().at("2025-03-10T12:00:00Z".parse().unwrap()).json(&payload.to_string())
}

/// A message as a caller sends it at noon on 10 March 2025.
#[track_caller]
pub(crate) fn read<T: Data>(payload: &Json) -> T {
    try_read(payload).unwrap()
}

/// Why a message is refused before it reaches its handler.
#[track_caller]
pub(crate) fn refused<T: Data>(payload: &Json) -> Vec<String> {
    match try_read::<T>(payload) {
        Err(ReadError::Invalid(violations)) => places(&violations),
        other => panic!("expected violations, but got {other:?}"),
    }
}

/// Each violation as its pointer and its code.
pub(crate) fn places<'a>(violations: impl IntoIterator<Item = &'a Violation>) -> Vec<String> {
    violations.into_iter().map(|each| format!("{} {}", each.pointer(), each.code())).collect()
}

/// A query's answer as callers see it.
pub(crate) async fn answer<Q: Query>(shop: &Scenario<Shop>, payload: Json) -> Json
where
    Shop: Answer<Q>,
{
    Writing::api().tree(&shop.ask(read::<Q>(&payload)).await.unwrap()).unwrap()
}

/// The code that a query is rejected with.
pub(crate) async fn no_answer<Q: Query>(shop: &Scenario<Shop>, payload: Json) -> String
where
    Shop: Answer<Q>,
{
    shop.ask(read::<Q>(&payload)).await.unwrap_err().problem().unwrap().code().to_owned()
}

pub(crate) fn usd(amount: &str) -> Json {
    json!({"amount": amount, "currency": "USD"})
}

/// Three teas at 3.14 and five cups at 2.29, which come to 20.87.
pub(crate) fn order(id: &str) -> Json {
    json!({
        "order_id": id,
        "currency": "USD",
        "lines": [
            {"sku": "tea", "name": "Sencha", "quantity": 3, "unit_price": "3.14"},
            {"sku": "cup", "quantity": 5, "unit_price": "2.29"},
        ],
        "ship_to": {"line1": "1 Quay Street", "city": "Galway", "country": "IE"},
    })
}

/// `object` with the members of `changes` added or replaced.
pub(crate) fn with(mut object: Json, changes: Json) -> Json {
    let Json::Object(changes) = changes else { panic!("changes are an object") };
    object.as_object_mut().unwrap().extend(changes);
    object
}

/// Order 1, placed.
pub(crate) async fn placed_order() -> Scenario<Shop> {
    let mut shop = empty_shop();
    shop.when(read::<PlaceOrder>(&order("1"))).await.succeeded();
    shop
}

/// Order 1, paid.
pub(crate) async fn paid_order() -> Scenario<Shop> {
    let mut shop = placed_order().await;
    shop.when(read::<PayOrder>(&json!({"order_id": "1"}))).await.succeeded();
    shop
}

/// Order 1, shipped.
pub(crate) async fn shipped_order() -> Scenario<Shop> {
    let mut shop = paid_order().await;
    shop.when(read::<ShipOrder>(&json!({"order_id": "1", "carrier": "DHL"}))).await.succeeded();
    shop
}
