use ladework_bus::prelude::*;
use ladework_values::Timestamp;
use shop_domain::order::{OrderId, Payment};

use crate::Shop;

/// Records that a placed order was paid.
#[command(subject = order_id)]
pub struct PayOrder {
    /// The order.
    order_id: OrderId,
    /// When it was paid. Now, if left out.
    #[input(default = now)]
    paid_at: Timestamp,
    /// How it was paid.
    payment: Option<Payment>,
}

impl Handle<PayOrder> for Shop {
    async fn handle(&self, command: &PayOrder, work: &mut UnitOfWork) -> Outcome<()> {
        let order = work.load(command.order_id()).await?;
        Ok(order.pay(command.paid_at(), command.payment().cloned())?)
    }
}
