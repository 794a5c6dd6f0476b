use ladework_bus::prelude::*;
use ladework_values::Timestamp;
use shop_domain::order::OrderId;

use crate::Shop;

/// Records that a shipped order has arrived.
#[command(subject = order_id)]
pub struct DeliverOrder {
    /// The order.
    order_id: OrderId,
    /// When it arrived. Now, if left out.
    #[input(default = now)]
    delivered_at: Timestamp,
}

impl Handle<DeliverOrder> for Shop {
    async fn handle(&self, command: &DeliverOrder, work: &mut UnitOfWork) -> Outcome<()> {
        let order = work.load(command.order_id()).await?;
        Ok(order.deliver(command.delivered_at())?)
    }
}
