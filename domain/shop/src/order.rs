//! An order, from the moment it is placed until it is delivered or cancelled.

mod cancellation;
mod charges;
mod error;
mod events;
mod line;
mod payment;
mod purchase;
mod shipment;
mod status;

use ladework_model::{Events, Id, Violation, Violations, aggregate, value};
use ladework_values::{Address, EmailAddress, Money, Quantity, Timestamp};

pub use self::cancellation::{Cancellation, CancellationReason};
pub use self::charges::{Charges, CouponCode};
pub use self::error::OrderError;
pub use self::events::{
    OrderCancelled, OrderDelivered, OrderItemQuantityIncreased, OrderPaid, OrderPlaced,
    OrderShipped, ShippingAddressChanged,
};
pub use self::line::{ItemName, OrderLine};
pub use self::payment::{Last4, Payment, PaymentReference};
pub use self::purchase::Purchase;
pub use self::shipment::Shipment;
pub use self::status::OrderStatus;
use crate::catalog::Sku;
use crate::customer::CustomerId;

/// The shop's own number for an order, such as `10248` or `#1001`.
#[value(normalize(trim), chars = 1..=64, ordered, example = "10248")]
pub struct OrderNumber(String);

/// The identity of an [`Order`].
pub type OrderId = Id<Order>;

/// What a buyer ordered, what it costs, and how far it has come.
#[aggregate(key = OrderNumber, check = Self::adds_up, check = Self::has_shipment_once_shipped)]
pub struct Order {
    id: Id<Order>,
    /// How far it has come.
    #[copy]
    status: OrderStatus,
    /// When it was placed.
    #[copy]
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
    #[copy]
    total: Money,
    /// When it was paid.
    #[copy]
    paid_at: Option<Timestamp>,
    /// How it was paid, if that is known.
    payment: Option<Payment>,
    /// Who carries it, and since when.
    shipment: Option<Shipment>,
    /// When it arrived.
    #[copy]
    delivered_at: Option<Timestamp>,
    /// When and why it was called off.
    cancellation: Option<Cancellation>,
    events: Events,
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
            status: OrderStatus::Placed,
            placed_at,
            customer_id,
            email,
            ship_to,
            lines,
            charges,
            coupon_code,
            total,
            paid_at: None,
            payment: None,
            shipment: None,
            delivered_at: None,
            cancellation: None,
            events,
        })
    }

    /// Adds to the first line that has this SKU. An order's contents are fixed once it is paid.
    pub fn increase_quantity(&mut self, sku: &Sku, by: Quantity) -> Result<(), OrderError> {
        if self.status != OrderStatus::Placed {
            return Err(OrderError::ContentsFixed(self.id.clone(), self.status));
        }
        let mut lines = self.lines.clone();
        let Some(line) = lines.iter_mut().find(|line| line.sku() == sku) else {
            return Err(OrderError::NoSuchLine(self.id.clone(), sku.clone()));
        };
        let too_large = |_| OrderError::TooLarge(self.id.clone());
        *line = line.increased(by).map_err(too_large)?;
        let quantity = line.quantity();
        self.total = self.charges.total_for(&lines).map_err(too_large)?;
        self.lines = lines;
        let (id, sku) = (self.id.clone(), sku.clone());
        self.events.record(OrderItemQuantityIncreased::new(id, sku, by, quantity, self.total));
        Ok(())
    }

    /// Sets or replaces the address, until the order ships.
    pub fn change_shipping_address(&mut self, ship_to: Address) -> Result<(), OrderError> {
        if !matches!(self.status, OrderStatus::Placed | OrderStatus::Paid) {
            return Err(OrderError::AddressFixed(self.id.clone(), self.status));
        }
        if self.ship_to.as_ref() != Some(&ship_to) {
            self.events.record(ShippingAddressChanged::new(self.id.clone(), ship_to.clone()));
            self.ship_to = Some(ship_to);
        }
        Ok(())
    }

    /// Records that the total was paid.
    pub fn pay(&mut self, paid_at: Timestamp, payment: Option<Payment>) -> Result<(), OrderError> {
        self.status = self.status.pay().map_err(|error| error.about(&self.id))?;
        self.events.record(OrderPaid::new(self.id.clone(), self.total, paid_at));
        self.paid_at = Some(paid_at);
        self.payment = payment;
        Ok(())
    }

    /// Hands a paid order to a carrier. It needs an address.
    pub fn ship(&mut self, shipment: Shipment) -> Result<(), OrderError> {
        let shipped = self.status.ship().map_err(|error| error.about(&self.id))?;
        if self.ship_to.is_none() {
            return Err(OrderError::NoAddress(self.id.clone()));
        }
        // Days, not instants: a warehouse often knows only the date, which reads as midnight.
        let (placed_on, shipped_on) = (self.placed_at.date(), shipment.shipped_at().date());
        if shipped_on < placed_on {
            let id = self.id.clone();
            return Err(OrderError::ShippedBeforePlaced { id, placed_on, shipped_on });
        }
        self.status = shipped;
        self.events.record(OrderShipped::new(self.id.clone(), shipment.clone()));
        self.shipment = Some(shipment);
        Ok(())
    }

    /// Records that a shipped order has arrived.
    pub fn deliver(&mut self, delivered_at: Timestamp) -> Result<(), OrderError> {
        self.status = self.status.deliver().map_err(|error| error.about(&self.id))?;
        self.events.record(OrderDelivered::new(self.id.clone(), delivered_at));
        self.delivered_at = Some(delivered_at);
        Ok(())
    }

    /// Calls off an order that has not shipped.
    pub fn cancel(&mut self, cancellation: Cancellation) -> Result<(), OrderError> {
        self.status = self.status.cancel().map_err(|error| error.about(&self.id))?;
        let reason = cancellation.reason().cloned();
        self.events.record(OrderCancelled::new(self.id.clone(), reason, cancellation.at()));
        self.cancellation = Some(cancellation);
        Ok(())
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

    fn has_shipment_once_shipped(&self) -> Result<(), Violation> {
        let message = match (self.status.has_shipped(), &self.shipment) {
            (true, None) => "is required once the order has shipped",
            (false, Some(_)) => "must be empty until the order ships",
            _ => return Ok(()),
        };
        Err(Violation::new("contradicts_status", message).at("/shipment"))
    }
}
