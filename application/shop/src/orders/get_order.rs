use ladework_bus::prelude::*;
use ladework_values::{
    Address, Carrier, Discount, EmailAddress, Money, Quantity, Timestamp, TrackingNumber,
};
use shop_domain::catalog::Sku;
use shop_domain::customer::CustomerId;
use shop_domain::order::{
    Cancellation, CouponCode, ItemName, Order, OrderId, OrderLine, OrderStatus, Payment, Shipment,
};

use crate::Shop;

/// Looks up one order.
#[query(reply = OrderView)]
pub struct GetOrder {
    /// The order.
    order_id: OrderId,
}

impl Answer<GetOrder> for Shop {
    async fn answer(&self, query: &GetOrder, view: &View) -> Outcome<OrderView> {
        Ok(OrderView::try_from(&view.load(query.order_id()).await?)?)
    }
}

/// An order in full.
#[dto(from = Order)]
pub struct OrderView {
    #[from(id)]
    order_id: OrderId,
    status: OrderStatus,
    placed_at: Timestamp,
    customer_id: Option<CustomerId>,
    email: Option<EmailAddress>,
    lines: Vec<OrderLineView>,
    #[from(charges.shipping_fee)]
    shipping_fee: Money,
    #[from(charges.discount)]
    discount: Money,
    #[from(charges.tax)]
    tax: Money,
    #[from(charges.tax_included)]
    tax_included: bool,
    coupon_code: Option<CouponCode>,
    /// What the buyer pays.
    total: Money,
    ship_to: Option<Address>,
    paid_at: Option<Timestamp>,
    payment: Option<Payment>,
    shipment: Option<ShipmentView>,
    delivered_at: Option<Timestamp>,
    cancellation: Option<Cancellation>,
    /// The steps that its status allows next: `pay`, `ship`, `deliver` or `cancel`.
    #[from(status.allowed_transitions)]
    allowed_transitions: Vec<String>,
}

/// A line of an order, with what it comes to.
#[dto(from = OrderLine)]
pub struct OrderLineView {
    sku: Sku,
    name: Option<ItemName>,
    quantity: Quantity,
    unit_price: Money,
    discount_percent: Discount,
    /// Quantity times unit price, less the discount.
    total: Money,
}

/// A shipment, with where to follow it.
#[dto(from = Shipment)]
pub struct ShipmentView {
    carrier: Carrier,
    tracking_number: Option<TrackingNumber>,
    shipped_at: Timestamp,
    /// The carrier's page for the parcel, if the carrier is known.
    tracking_url: Option<String>,
}
