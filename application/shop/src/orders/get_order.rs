use ladework_bus::{Answer, Outcome, View, query};
use ladework_model::{Status, Violations, dto};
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
        Ok(OrderView::of(&view.load(query.order_id()).await?)?)
    }
}

/// An order in full.
#[dto]
pub struct OrderView {
    order_id: OrderId,
    #[copy]
    status: OrderStatus,
    #[copy]
    placed_at: Timestamp,
    customer_id: Option<CustomerId>,
    email: Option<EmailAddress>,
    lines: Vec<OrderLineView>,
    #[copy]
    shipping_fee: Money,
    #[copy]
    discount: Money,
    #[copy]
    tax: Money,
    tax_included: bool,
    coupon_code: Option<CouponCode>,
    /// What the buyer pays.
    #[copy]
    total: Money,
    ship_to: Option<Address>,
    #[copy]
    paid_at: Option<Timestamp>,
    payment: Option<Payment>,
    shipment: Option<ShipmentView>,
    #[copy]
    delivered_at: Option<Timestamp>,
    cancellation: Option<Cancellation>,
    /// The steps that its status allows next: `pay`, `ship`, `deliver` or `cancel`.
    allowed_transitions: Vec<String>,
}

/// A line of an order, with what it comes to.
#[dto]
pub struct OrderLineView {
    sku: Sku,
    name: Option<ItemName>,
    #[copy]
    quantity: Quantity,
    #[copy]
    unit_price: Money,
    #[copy]
    discount_percent: Discount,
    /// Quantity times unit price, less the discount.
    #[copy]
    total: Money,
}

/// A shipment, with where to follow it.
#[dto]
pub struct ShipmentView {
    carrier: Carrier,
    tracking_number: Option<TrackingNumber>,
    #[copy]
    shipped_at: Timestamp,
    /// The carrier's page for the parcel, if the carrier is known.
    tracking_url: Option<String>,
}

impl OrderView {
    fn of(order: &Order) -> Result<Self, Violations> {
        let lines = order.lines().iter().map(OrderLineView::of).collect::<Result<_, _>>()?;
        let (charges, allowed) = (order.charges(), order.status().allowed_transitions());
        Ok(Self::builder()
            .order_id(order.id().clone())
            .status(order.status())
            .placed_at(order.placed_at())
            .maybe_customer_id(order.customer_id().cloned())
            .maybe_email(order.email().cloned())
            .lines(lines)
            .shipping_fee(charges.shipping_fee())
            .discount(charges.discount())
            .tax(charges.tax())
            .tax_included(charges.tax_included())
            .maybe_coupon_code(order.coupon_code().cloned())
            .total(order.total())
            .maybe_ship_to(order.ship_to().cloned())
            .maybe_paid_at(order.paid_at())
            .maybe_payment(order.payment().cloned())
            .maybe_shipment(order.shipment().map(ShipmentView::of))
            .maybe_delivered_at(order.delivered_at())
            .maybe_cancellation(order.cancellation().cloned())
            .allowed_transitions(allowed.into_iter().map(String::from).collect())
            .build())
    }
}

impl OrderLineView {
    fn of(line: &OrderLine) -> Result<Self, Violations> {
        Ok(Self::builder()
            .sku(line.sku().clone())
            .maybe_name(line.name().cloned())
            .quantity(line.quantity())
            .unit_price(line.unit_price())
            .discount_percent(line.discount_percent())
            .total(line.total()?)
            .build())
    }
}

impl ShipmentView {
    fn of(shipment: &Shipment) -> Self {
        let (carrier, number) = (shipment.carrier().clone(), shipment.tracking_number().cloned());
        Self::new(carrier, number, shipment.shipped_at(), shipment.tracking_url())
    }
}
