use ladework_bus::prelude::*;
use ladework_values::Address;
use shop_domain::order::OrderId;

use crate::Shop;

/// Sets or replaces an order's address, until it ships.
#[command(subject = order_id)]
pub struct ChangeShippingAddress {
    /// The order.
    order_id: OrderId,
    /// Where the goods go.
    #[input(alias = "address")]
    ship_to: Address,
}

impl Handle<ChangeShippingAddress> for Shop {
    async fn handle(&self, command: &ChangeShippingAddress, work: &mut UnitOfWork) -> Outcome<()> {
        let order = work.load(command.order_id()).await?;
        Ok(order.change_shipping_address(command.ship_to().clone())?)
    }
}
