use ladework_bus::prelude::*;
use ladework_values::{EndDate, Money, StartDate, TimeZone, Timestamp};
use shop_domain::customer::CustomerId;
use shop_domain::order::{Order, OrderId, OrderStatus};

use crate::read_model::OrderSearch;
use crate::{PageSize, Shop};

/// Lists orders a page at a time, oldest first.
#[query(reply = OrderPage, check = Self::days_are_in_order)]
pub struct ListOrders {
    /// Only orders in this status.
    status: Option<OrderStatus>,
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
        let listed = orders.iter().map(ListedOrder::try_from);
        Ok(OrderPage::new(listed.collect::<Result<_, _>>()?, next))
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
