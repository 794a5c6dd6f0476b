//! An order, from the moment it is placed until it is delivered or cancelled.

mod cancellation;
mod changes;
mod charges;
mod error;
mod events;
mod line;
mod payment;
mod progress;
mod shipment;

use ladework_model::prelude::*;
use ladework_model::rules;
use ladework_values::{Address, EmailAddress, Money, Timestamp};

pub use self::cancellation::{Cancellation, CancellationReason};
pub use self::charges::{Charges, CouponCode};
pub use self::error::OrderError;
pub use self::events::{
    OrderCancelled, OrderDelivered, OrderItemQuantityIncreased, OrderPaid, OrderPlaced,
    OrderShipped, ShippingAddressChanged,
};
pub use self::line::{ItemName, OrderLine};
pub use self::payment::{Last4, Payment, PaymentReference};
pub use self::progress::{OrderStatus, Progress};
pub use self::shipment::Shipment;
use crate::customer::CustomerId;

/// The shop's own number for an order, such as `10248` or `#1001`.
#[value(normalize(trim), chars = 1..=64, ordered, example = "10248")]
pub struct OrderNumber(String);

/// The identity of an [`Order`].
pub type OrderId = Id<Order>;

/// What a buyer ordered, what it costs, and how far it has come.
#[aggregate(key = OrderNumber, check = Self::adds_up)]
pub struct Order {
    id: Id<Order>,
    /// How far it has come.
    #[flatten(
        status: OrderStatus,
        paid_at: Option<Timestamp>,
        payment: Option<Payment>,
        shipment: Option<Shipment>,
        delivered_at: Option<Timestamp>,
        cancellation: Option<Cancellation>,
    )]
    progress: State<Progress>,
    /// When it was placed.
    placed_at: Timestamp,
    /// The buyer, who need not be registered.
    customer_id: Option<CustomerId>,
    /// Where to write about this order.
    email: Option<EmailAddress>,
    /// Where the goods go.
    ship_to: Option<Address>,
    /// What was ordered. Two lines may share a SKU.
    #[rule(items = 1..=Order::MAX_LINES)]
    lines: Vec<OrderLine>,
    /// Shipping, discount and tax.
    charges: Charges,
    /// The code that the buyer entered.
    coupon_code: Option<CouponCode>,
    /// What the buyer pays.
    total: Money,
    events: Events,
}

/// What a buyer asks for. [`Order::place`] checks it and turns it into an order.
#[derive(Clone, Debug)]
pub struct Purchase {
    /// The goods.
    pub lines: Vec<OrderLine>,
    /// Shipping, discount and tax, in the currency of the lines.
    pub charges: Charges,
    /// When the buyer asked.
    pub placed_at: Timestamp,
    /// The buyer, who need not be registered.
    pub customer_id: Option<CustomerId>,
    /// Where to write about the order.
    pub email: Option<EmailAddress>,
    /// Where the goods go. It can be given later.
    pub ship_to: Option<Address>,
    /// The code that the buyer entered.
    pub coupon_code: Option<CouponCode>,
}

impl Purchase {
    /// A purchase by a guest who has given no address yet.
    pub fn new(lines: Vec<OrderLine>, charges: Charges, placed_at: Timestamp) -> Self {
        Self {
            lines,
            charges,
            placed_at,
            customer_id: None,
            email: None,
            ship_to: None,
            coupon_code: None,
        }
    }

    fn total(&self) -> Result<Money, Violations> {
        rules::items(&self.lines, 1, Order::MAX_LINES).map_err(|broken| broken.at("/lines"))?;
        self.charges.total_for(&self.lines)
    }
}

impl Order {
    /// The most lines that an order can have.
    pub const MAX_LINES: usize = 10_000;

    /// Takes a new order and works out its total.
    pub fn place(id: OrderId, purchase: Purchase) -> Result<Self, Violations> {
        let total = purchase.total()?;
        let Purchase { lines, charges, placed_at, customer_id, email, ship_to, coupon_code } =
            purchase;
        let mut events = Events::default();
        events.record(OrderPlaced::new(id.clone(), customer_id.clone(), total, placed_at));
        Ok(Self {
            id,
            progress: State::start(),
            placed_at,
            customer_id,
            email,
            ship_to,
            lines,
            charges,
            coupon_code,
            total,
            events,
        })
    }

    /// What sets the two apart as purchases, in words, whatever has happened to either since.
    pub fn differences_from(&self, other: &Self) -> Vec<&'static str> {
        let parts = [
            ("lines", self.lines != other.lines),
            ("charges", self.charges != other.charges),
            ("address", self.ship_to != other.ship_to),
        ];
        parts.into_iter().filter_map(|(part, differs)| differs.then_some(part)).collect()
    }

    // The total is kept so that queries can sum it, which is why a load has to check it.
    fn adds_up(&self) -> Result<(), Violations> {
        let expected = self.charges.total_for(&self.lines)?;
        if self.total == expected {
            return Ok(());
        }
        let message = format!("is {}, but the lines and charges come to {expected}", self.total);
        Err(Violation::new("wrong_total", message).at("/total").into())
    }
}
