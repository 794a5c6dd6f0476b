use ladework_model::value;
use rust_decimal::Decimal;

use super::{Currency, Money, MoneyError};

/// An amount of zero or more, in a currency that is stated elsewhere.
///
/// # Examples
///
/// ```
/// use ladework_values::{Amount, Currency};
///
/// let price: Amount = "9.80".parse()?;
/// assert_eq!(price.in_currency(Currency::USD)?.minor_units(), 980);
/// assert!(price.in_currency(Currency::JPY).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[value(copy, ordered, range = 0.., default = Decimal::ZERO, example = "12.50")]
pub struct Amount(Decimal);

impl Amount {
    /// As money. An amount finer than the currency's minor unit is refused, never rounded.
    pub fn in_currency(self, currency: Currency) -> Result<Money, MoneyError> {
        Money::from_decimal(self.get(), currency)
    }
}

impl From<Money> for Amount {
    fn from(money: Money) -> Self {
        // Money is never negative, so the rule always holds.
        Self::new(money.to_decimal()).unwrap_or_default()
    }
}
