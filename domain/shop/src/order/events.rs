use ladework_model::event;
use ladework_values::{Address, Money, Quantity, Timestamp};

use super::{CancellationReason, OrderId, Shipment};
use crate::catalog::Sku;
use crate::customer::CustomerId;

/// The shop has taken an order.
#[event]
pub struct OrderPlaced {
    order_id: OrderId,
    customer_id: Option<CustomerId>,
    #[copy]
    total: Money,
    #[copy]
    placed_at: Timestamp,
}

/// The buyer wants more of an item.
#[event]
pub struct OrderItemQuantityIncreased {
    order_id: OrderId,
    sku: Sku,
    #[copy]
    by: Quantity,
    /// The line's new quantity.
    #[copy]
    quantity: Quantity,
    /// The order's new total.
    #[copy]
    total: Money,
}

/// The order goes to another address.
#[event]
pub struct ShippingAddressChanged {
    order_id: OrderId,
    ship_to: Address,
}

/// The buyer has paid.
#[event]
pub struct OrderPaid {
    order_id: OrderId,
    #[copy]
    total: Money,
    #[copy]
    paid_at: Timestamp,
}

/// A carrier has the goods.
#[event]
pub struct OrderShipped {
    order_id: OrderId,
    shipment: Shipment,
}

/// The goods have arrived.
#[event]
pub struct OrderDelivered {
    order_id: OrderId,
    #[copy]
    delivered_at: Timestamp,
}

/// The order was called off.
#[event]
pub struct OrderCancelled {
    order_id: OrderId,
    reason: Option<CancellationReason>,
    #[copy]
    cancelled_at: Timestamp,
}
