//! A shop in memory, and messages written as the JSON that callers send.

use std::sync::{Arc, Mutex};

use async_trait::async_trait;
use ladework_bus::testing::Scenario;
use ladework_bus::{Answer, Fault, Json, Query};
use ladework_model::{Data, ReadError, Reading, Violation, Writing};
use serde_json::json;
use shop_application::orders::{PayOrder, PlaceOrder, ShipOrder};
use shop_application::read_model::{LateInvoiceSearch, OrderSearch, OrderTally, ProductSearch};
use shop_application::{ReadModel, Shop};
use shop_domain::catalog::ProductId;
use shop_domain::invoice::InvoiceId;
use shop_domain::order::OrderId;
use shop_domain::warehouse::WarehouseId;

/// A read model that finds what it is told to, and remembers what it was asked.
#[derive(Clone, Default)]
pub(crate) struct Finds {
    pub(crate) ids: Vec<String>,
    pub(crate) tallies: Vec<OrderTally>,
    pub(crate) order_search: Arc<Mutex<Option<OrderSearch>>>,
    pub(crate) product_search: Arc<Mutex<Option<ProductSearch>>>,
}

impl Finds {
    pub(crate) fn these(ids: impl IntoIterator<Item: ToString>) -> Self {
        Self { ids: ids.into_iter().map(|id| id.to_string()).collect(), ..Self::default() }
    }

    fn first<Id: Data>(&self, limit: u32) -> Vec<Id> {
        self.ids.iter().take(limit as usize).map(|id| read(&json!(id))).collect()
    }
}

#[async_trait]
impl ReadModel for Finds {
    async fn orders(&self, search: &OrderSearch) -> Result<Vec<OrderId>, Fault> {
        *self.order_search.lock().unwrap() = Some(search.clone());
        Ok(self.first(search.limit))
    }

    async fn order_tallies(&self) -> Result<Vec<OrderTally>, Fault> {
        Ok(self.tallies.clone())
    }

    async fn late_invoices(&self, search: &LateInvoiceSearch) -> Result<Vec<InvoiceId>, Fault> {
        Ok(self.first(search.limit))
    }

    async fn products(&self, search: &ProductSearch) -> Result<Vec<ProductId>, Fault> {
        *self.product_search.lock().unwrap() = Some(search.clone());
        Ok(self.first(search.limit))
    }

    async fn warehouses(&self) -> Result<Vec<WarehouseId>, Fault> {
        Ok(self.first(u32::MAX))
    }
}

pub(crate) fn shop_that(finds: Finds) -> Scenario<Shop> {
    Scenario::new(Shop::new(finds), Shop::registry())
}

pub(crate) fn empty_shop() -> Scenario<Shop> {
    shop_that(Finds::default())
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
