use ladework_bus::{Answer, Outcome, View, query};
use ladework_model::{Violation, Violations, dto};
use ladework_values::{EndDate, Money, StartDate, TimeZone, Timestamp};
use shop_domain::customer::CustomerId;
use shop_domain::order::{Order, OrderId, OrderStatus};

use crate::read_model::OrderSearch;
use crate::{PageSize, Shop};

/// Lists orders a page at a time, oldest first.
#[query(reply = OrderPage, check = Self::days_are_in_order)]
pub struct ListOrders {
    /// Only orders in this status.
    #[copy]
    status: Option<OrderStatus>,
    /// Only orders placed on this day or later.
    #[copy]
    from: Option<StartDate>,
    /// Only orders placed on this day or earlier. The day counts whole.
    #[copy]
    to: Option<EndDate>,
    /// Where those days are. UTC, if left out.
    #[input(default)]
    time_zone: TimeZone,
    /// The most orders to return.
    #[copy]
    #[input(default)]
    limit: PageSize,
    /// The `next` of the page before.
    after: Option<OrderId>,
}

/// A page of orders.
#[dto]
pub struct OrderPage {
    orders: Vec<ListedOrder>,
    /// What to send as `after` for the next page. Null on the last.
    next: Option<OrderId>,
}

/// An order in brief.
#[dto]
pub struct ListedOrder {
    order_id: OrderId,
    #[copy]
    status: OrderStatus,
    #[copy]
    placed_at: Timestamp,
    customer_id: Option<CustomerId>,
    #[copy]
    total: Money,
}

impl Answer<ListOrders> for Shop {
    async fn answer(&self, query: &ListOrders, view: &View) -> Outcome<OrderPage> {
        let search = OrderSearch {
            status: query.status(),
            placed_from: query.from().map(|day| day.begins_in(query.time_zone())),
            placed_through: query.to().map(|day| day.ends_in(query.time_zone())),
            after: query.position(view).await?,
            limit: query.limit().with_lookahead(),
        };
        let mut ids = self.read_model.orders(&search).await?;
        let next = query.limit().cut(&mut ids);
        let orders = view.load_all(&ids).await?;
        Ok(OrderPage::new(orders.iter().map(ListedOrder::of).collect(), next))
    }
}

impl ListOrders {
    /// Where the page before ended. An order's time never changes, so paging skips and repeats none.
    async fn position(&self, view: &View) -> Outcome<Option<(Timestamp, OrderId)>> {
        let Some(id) = self.after() else { return Ok(None) };
        let unknown = Violation::new("unknown_cursor", "must be the `next` of an earlier page");
        let last = view.find(id).await?.ok_or_else(|| Violations::from(unknown.at("/after")))?;
        Ok(Some((last.placed_at(), id.clone())))
    }

    fn days_are_in_order(&self) -> Result<(), Violation> {
        let (Some(from), Some(to)) = (self.from(), self.to()) else { return Ok(()) };
        to.not_before(from).map_err(|reversed| reversed.at("/to"))
    }
}

impl ListedOrder {
    fn of(order: &Order) -> Self {
        let (id, customer_id) = (order.id().clone(), order.customer_id().cloned());
        Self::new(id, order.status(), order.placed_at(), customer_id, order.total())
    }
}
