use ladework_bus::prelude::*;
use ladework_bus::{Json, Problem, Subject};
use shop_domain::order::OrderId;

use crate::Shop;

/// Lists what has happened to an order.
#[query(reply = OrderHistory)]
pub struct GetOrderHistory {
    /// The order.
    order_id: OrderId,
}

/// What has happened to an order.
#[dto]
pub struct OrderHistory {
    /// Oldest first. Each has a `name`, a `recorded_at` and the event's own fields.
    events: Vec<Json>,
}

impl Answer<GetOrderHistory> for Shop {
    async fn answer(&self, query: &GetOrderHistory, view: &View) -> Outcome<OrderHistory> {
        let events = view.history(query.order_id()).await?;
        if events.is_empty() && view.find(query.order_id()).await?.is_none() {
            return Err(Problem::not_found(&Subject::of(query.order_id())).into());
        }
        Ok(OrderHistory::new(events))
    }
}
