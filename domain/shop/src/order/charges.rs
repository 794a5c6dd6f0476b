use ladework_model::prelude::*;
use ladework_values::{Currency, Money, MoneyError};

use super::OrderLine;

/// The most that an order may come to before discounts, in minor units. It leaves room to add up
/// all orders, so that one absurd order cannot break the shop's figures.
const MAX_MINOR_UNITS: i64 = 999_999_999_999_999;

/// The code that a buyer entered for a discount.
#[value(normalize(trim, uppercase), chars = 1..=255, example = "SPRING5")]
pub struct CouponCode(String);

/// What is added to an order's lines, and what is taken off.
#[value]
pub struct Charges {
    /// The price of shipping.
    shipping_fee: Money,
    /// Taken off the whole order, on top of the lines' own discounts.
    discount: Money,
    /// The tax on the whole order.
    tax: Money,
    /// Whether the prices hold the tax already.
    tax_included: bool,
}

impl Charges {
    /// No shipping fee, no discount and no tax.
    pub fn none(currency: Currency) -> Result<Self, Violations> {
        let zero = Money::zero(currency);
        Self::new(zero, zero, zero, false)
    }

    /// The tax that comes on top of the prices.
    pub fn added_tax(&self) -> Money {
        if self.tax_included() { Money::zero(self.tax().currency()) } else { self.tax() }
    }

    /// The lines, less the discount, plus the shipping fee, plus the tax unless it is included.
    pub fn total_for(&self, lines: &[OrderLine]) -> Result<Money, Violations> {
        let (full, due) = self.sums(lines).map_err(|error| error.violation().at("/lines"))?;
        if full.minor_units() > MAX_MINOR_UNITS {
            let message = format!("come to {full}, which is more than one order can hold");
            return Err(Violation::new("too_large", message).at("/lines").into());
        }
        due.checked_sub(self.discount()).map_err(|error| {
            let violation = match error {
                MoneyError::Negative(_) => {
                    Violation::new("too_large", format!("must be at most the order's {due}"))
                }
                other => other.violation(),
            };
            violation.at("/discount").into()
        })
    }

    /// The lines and what is added to them: at full price, and with the lines' own discounts.
    fn sums(&self, lines: &[OrderLine]) -> Result<(Money, Money), MoneyError> {
        let added = self.shipping_fee().checked_add(self.added_tax())?;
        lines.iter().try_fold((added, added), |(full, due), line| {
            Ok((full.checked_add(line.full_price()?)?, due.checked_add(line.total()?)?))
        })
    }
}
