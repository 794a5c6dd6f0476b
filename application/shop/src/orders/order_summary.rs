use std::collections::BTreeMap;

use ladework_bus::prelude::*;
use ladework_values::Money;

use crate::Shop;
use crate::read_model::OrderTally;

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
    async fn answer(&self, _: &OrderSummary, _: &View) -> Outcome<OrderFigures> {
        let (mut by_status, mut by_currency) = (BTreeMap::new(), BTreeMap::new());
        for OrderTally { status, orders, total } in self.read_model.order_tallies().await? {
            *by_status.entry(status.to_string()).or_default() += orders;
            let sum = by_currency.entry(total.currency()).or_insert(Money::zero(total.currency()));
            *sum = sum.checked_add(total)?;
        }
        let orders = by_status.values().sum();
        Ok(OrderFigures::new(orders, by_status, by_currency.into_values().collect()))
    }
}
