use chrono::NaiveDate;
use ladework_bus::prelude::*;
use ladework_values::{EndDate, Money, StartDate};
use shop_domain::order::{Order, OrderStatus};

use crate::Shop;

pub(super) const SALES: Sums<Order, NaiveDate, Money> = Sums::new("sales_by_day", |order| {
    let sale = (order.placed_at().date(), order.total());
    if order.status() == OrderStatus::Cancelled { vec![] } else { vec![sale] }
});

/// Adds up the orders of each day in UTC, by when they were placed. Cancelled ones are left out.
#[query(reply = Sales, check = Self::days_are_in_order)]
pub struct SalesByDay {
    /// The first day.
    from: Option<StartDate>,
    /// The last day.
    to: Option<EndDate>,
}

/// The sales of some days.
#[dto]
pub struct Sales {
    /// The days that have any, oldest first.
    days: Vec<DaySales>,
}

/// The sales of one day.
#[dto]
pub struct DaySales {
    day: NaiveDate,
    /// How many orders were placed.
    orders: u64,
    /// What they come to, with one sum for each currency.
    totals: Vec<Money>,
}

impl Answer<SalesByDay> for Shop {
    async fn answer(&self, query: &SalesByDay, view: &View) -> Outcome<Sales> {
        let days = between(query.from().map(|day| day.get()), query.to().map(|day| day.get()));
        let sums = view.sums(&SALES, days).await?;
        let days = sums.chunk_by(|one, next| one.key == next.key).map(|day| {
            let totals: Vec<_> = day.iter().map(|sum| sum.total).collect();
            DaySales::new(day[0].key, day.iter().map(|sum| sum.count).sum(), totals)
        });
        Ok(Sales::new(days.collect()))
    }
}

impl SalesByDay {
    fn days_are_in_order(&self) -> Result<(), Violation> {
        let (Some(from), Some(to)) = (self.from(), self.to()) else { return Ok(()) };
        to.not_before(from).map_err(|reversed| reversed.at("/to"))
    }
}
