use ladework_model::{Violations, rules};
use ladework_values::{Address, EmailAddress, Money, Timestamp};

use super::{Charges, CouponCode, Order, OrderLine};
use crate::customer::CustomerId;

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

    pub(super) fn total(&self) -> Result<Money, Violations> {
        rules::items(&self.lines, 1, Order::MAX_LINES).map_err(|broken| broken.at("/lines"))?;
        self.charges.total_for(&self.lines)
    }
}
