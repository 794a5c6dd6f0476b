use ladework_bus::prelude::*;
use ladework_values::Timestamp;
use shop_domain::order::{Cancellation, CancellationReason, OrderId};

use crate::Shop;

/// Calls off an order that has not shipped.
#[command(subject = order_id)]
pub struct CancelOrder {
    /// The order.
    order_id: OrderId,
    /// Why.
    reason: Option<CancellationReason>,
    /// When it was called off. Now, if left out.
    #[input(default = now)]
    cancelled_at: Timestamp,
}

impl Handle<CancelOrder> for Shop {
    async fn handle(&self, command: &CancelOrder, work: &mut UnitOfWork) -> Outcome<()> {
        let order = work.load(command.order_id()).await?;
        Ok(order.cancel(Cancellation::new(command.cancelled_at(), command.reason().cloned())?)?)
    }
}
