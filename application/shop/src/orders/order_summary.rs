use std::collections::BTreeMap;

use ladework_bus::prelude::*;
use ladework_values::Money;
use shop_domain::order::{Order, OrderStatus};

use crate::Shop;

/// How many orders are in each status, and what they come to in each currency.
pub const ORDERS_BY_STATUS: Sums<Order, OrderStatus, Money> =
    Sums::new("order_summary", |order| vec![(order.status(), order.total())]);

/// Counts and adds up all orders, cancelled ones included.
#[query(reply = OrderFigures)]
pub struct OrderSummary;

/// The shop's figures.
#[dto]
pub struct OrderFigures {
    /// How many orders there are.
    orders: u64,
    /// How many are in each status that has any.
    by_status: BTreeMap<String, u64>,
    /// What they come to, with one sum for each currency.
    totals: Vec<Money>,
}

impl Answer<OrderSummary> for Shop {
    async fn answer(&self, _: &OrderSummary, view: &View) -> Outcome<OrderFigures> {
        let (mut by_status, mut by_currency) = (BTreeMap::new(), BTreeMap::new());
        for Sum { key: status, count, total, .. } in view.sums(&ORDERS_BY_STATUS, ..).await? {
            *by_status.entry(status.to_string()).or_default() += count;
            let sum = by_currency.entry(total.currency()).or_insert(Money::zero(total.currency()));
            *sum = sum.checked_add(total)?;
        }
        let orders = by_status.values().sum();
        Ok(OrderFigures::new(orders, by_status, by_currency.into_values().collect()))
    }
}
