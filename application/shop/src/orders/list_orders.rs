use ladework_bus::prelude::*;
use ladework_values::{EndDate, Money, StartDate, TimeZone, Timestamp};
use shop_domain::customer::CustomerId;
use shop_domain::order::{Order, OrderId, OrderStatus};

use crate::{PageSize, Shop};

list! {
    /// Orders, oldest first. Their status has no index, which every step would have to change.
    pub struct OrderList of Order {
        filter { status: OrderStatus }
        index { customer_id: CustomerId }
        order { placed_at: Timestamp }
    }
}

/// Lists orders a page at a time, oldest first.
#[query(reply = OrderPage, check = Self::days_are_in_order, by_hand(new))]
pub struct ListOrders {
    /// Only orders in this status.
    status: Option<OrderStatus>,
    /// Only this customer's orders.
    customer_id: Option<CustomerId>,
    /// Only orders placed on this day or later.
    from: Option<StartDate>,
    /// Only orders placed on this day or earlier. The day counts whole.
    to: Option<EndDate>,
    /// Where those days are. UTC, if left out.
    #[input(default)]
    time_zone: TimeZone,
    /// The most orders to return.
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
#[dto(from = Order)]
pub struct ListedOrder {
    #[from(id)]
    order_id: OrderId,
    status: OrderStatus,
    placed_at: Timestamp,
    customer_id: Option<CustomerId>,
    total: Money,
}

impl Answer<ListOrders> for Shop {
    async fn answer(&self, query: &ListOrders, view: &View) -> Outcome<OrderPage> {
        let from = query.from().map(|day| day.begins_in(query.time_zone()));
        let to = query.to().map(|day| day.ends_in(query.time_zone()));
        let orders = OrderList::all()
            .status(query.status())
            .customer_id(query.customer_id().cloned())
            .placed_at(Filter::range(between(from, to)))
            .after_id(query.after());
        let page = view.list(orders, query.limit().get(), None).await?;
        let listed = page.items.iter().map(ListedOrder::try_from);
        Ok(OrderPage::new(listed.collect::<Result<_, _>>()?, page.next_id()))
    }
}

impl ListOrders {
    /// The orders of every customer. To name one, use the [builder](Self::builder).
    pub fn new(
        status: Option<OrderStatus>,
        from: Option<StartDate>,
        to: Option<EndDate>,
        time_zone: TimeZone,
        limit: PageSize,
        after: Option<OrderId>,
    ) -> Result<Self, Violations> {
        Self::from_fields(status, None, from, to, time_zone, limit, after)
    }

    fn days_are_in_order(&self) -> Result<(), Violation> {
        let (Some(from), Some(to)) = (self.from(), self.to()) else { return Ok(()) };
        to.not_before(from).map_err(|reversed| reversed.at("/to"))
    }
}
