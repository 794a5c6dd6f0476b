use ladework_bus::prelude::*;
use ladework_values::Quantity;
use shop_domain::catalog::Sku;
use shop_domain::order::OrderId;

use super::OrderTotal;
use crate::Shop;

/// Adds to a line of an order that is not paid yet.
#[command(subject = order_id, reply = OrderTotal)]
pub struct IncreaseOrderItemQuantity {
    /// The order.
    order_id: OrderId,
    /// The item. Of several lines that have it, the first grows.
    sku: Sku,
    /// How many more.
    by: Quantity,
}

impl Handle<IncreaseOrderItemQuantity> for Shop {
    async fn handle(
        &self,
        command: &IncreaseOrderItemQuantity,
        work: &mut UnitOfWork,
    ) -> Outcome<OrderTotal> {
        let order = work.load(command.order_id()).await?;
        order.increase_quantity(command.sku(), command.by())?;
        Ok(OrderTotal::new(order.id().clone(), order.total()))
    }
}
