use ladework_model::prelude::*;
use ladework_values::{Address, Money, Quantity, Timestamp};

use super::{CancellationReason, OrderId, Shipment};
use crate::catalog::Sku;
use crate::customer::CustomerId;

/// The shop has taken an order.
#[event]
pub struct OrderPlaced {
    order_id: OrderId,
    customer_id: Option<CustomerId>,
    total: Money,
    placed_at: Timestamp,
}

/// The buyer wants more of an item.
#[event]
pub struct OrderItemQuantityIncreased {
    order_id: OrderId,
    sku: Sku,
    by: Quantity,
    /// The line's new quantity.
    quantity: Quantity,
    /// The order's new total.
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
    total: Money,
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
    delivered_at: Timestamp,
}

/// The order was called off.
#[event]
pub struct OrderCancelled {
    order_id: OrderId,
    reason: Option<CancellationReason>,
    cancelled_at: Timestamp,
}
