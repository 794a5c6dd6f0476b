use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use ladework_model::{Violation, Violations};
use rust_decimal::Decimal;

use super::{Currency, MoneyError, Percent, Quantity, Rounding, allocation};
use crate::numeral;

/// A sum of money that may be negative: a balance, a loss, a refund.
///
/// It has the operations of [`Money`](crate::Money), and the same forms in JSON and in columns.
///
/// ```
/// use ladework_values::{Currency, SignedMoney};
///
/// let balance = SignedMoney::parse("-1.5", Currency::USD)?;
/// assert_eq!(balance.minor_units(), -150);
/// assert_eq!(balance.to_string(), "-1.50 USD");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SignedMoney {
    units: i64,
    currency: Currency,
}

impl SignedMoney {
    /// Nothing, in `currency`.
    pub const fn zero(currency: Currency) -> Self {
        Self::from_minor(0, currency)
    }

    /// From a count of the currency's minor unit: cents, pence, fils, whole yen.
    pub const fn from_minor(units: i64, currency: Currency) -> Self {
        Self { units, currency }
    }

    /// From a number of major units. One finer than the minor unit is refused, never rounded.
    pub fn from_decimal(amount: Decimal, currency: Currency) -> Result<Self, MoneyError> {
        let decimals = currency.decimals();
        let exact = if amount.scale() > decimals { amount.normalize() } else { amount };
        let missing = (decimals.checked_sub(exact.scale()))
            .ok_or(MoneyError::TooPrecise { amount, currency })?;
        // 96 bits of mantissa times at most 10^4 fit in an i128.
        let units = i64::try_from(exact.mantissa() * 10_i128.pow(missing));
        Self::zero(currency).with_units(units.ok())
    }

    /// From text without a currency, such as `-1.5` or `1,500.00`.
    pub fn parse(amount: &str, currency: Currency) -> Result<Self, MoneyError> {
        Self::from_decimal(numeral::parse(amount).ok_or(MoneyError::NotAnAmount)?, currency)
    }

    /// The count of the currency's minor unit.
    pub const fn minor_units(self) -> i64 {
        self.units
    }

    /// The number of major units, with the currency's number of decimals.
    pub fn to_decimal(self) -> Decimal {
        Decimal::new(self.units, self.currency.decimals())
    }

    /// The currency.
    pub const fn currency(self) -> Currency {
        self.currency
    }

    /// Whether it is nothing.
    pub const fn is_zero(self) -> bool {
        self.units == 0
    }

    /// Whether it is below zero.
    pub const fn is_negative(self) -> bool {
        self.units < 0
    }

    /// The same size with the other sign.
    pub fn negated(self) -> Result<Self, MoneyError> {
        self.with_units(self.units.checked_neg())
    }

    /// The sum of the two.
    pub fn checked_add(self, other: impl Into<Self>) -> Result<Self, MoneyError> {
        self.with_units(self.units.checked_add(self.units_of(other.into())?))
    }

    /// The difference of the two.
    pub fn checked_sub(self, other: impl Into<Self>) -> Result<Self, MoneyError> {
        self.with_units(self.units.checked_sub(self.units_of(other.into())?))
    }

    /// Which is more. There is no `<`, because it would answer `false` for mixed currencies.
    pub fn compare(self, other: impl Into<Self>) -> Result<Ordering, MoneyError> {
        Ok(self.units.cmp(&self.units_of(other.into())?))
    }

    /// The total of `sums`, which must all be in `currency`. Zero if there are none.
    pub fn sum(
        currency: Currency,
        sums: impl IntoIterator<Item = impl Into<Self>>,
    ) -> Result<Self, MoneyError> {
        // Widened to i128, so that whether the total fits does not depend on the order.
        let zero = Self::zero(currency);
        let total = sums.into_iter().try_fold(0_i128, |total, sum| {
            zero.units_of(sum.into()).map(|units| total.saturating_add(units.into()))
        })?;
        zero.with_units(i64::try_from(total).ok())
    }

    /// The price of `quantity` at this unit price.
    pub fn times(self, quantity: Quantity) -> Result<Self, MoneyError> {
        self.with_units(self.units.checked_mul(quantity.get().into()))
    }

    /// Multiplied by any factor, and rounded once.
    pub fn multiply(self, factor: Decimal, rounding: Rounding) -> Result<Self, MoneyError> {
        self.with_units(rounding.scale(self.units.into(), factor.mantissa(), factor.scale()))
    }

    /// A percentage of it, such as a tax, rounded once.
    pub fn percentage(self, percent: Percent, rounding: Rounding) -> Result<Self, MoneyError> {
        self.multiply(percent.ratio(), rounding)
    }

    /// What is left after a discount, rounded half away from zero.
    pub fn discounted(self, discount: impl Into<Percent>) -> Result<Self, MoneyError> {
        self.times_less(Quantity::one(), discount)
    }

    /// An order line's total: the price of `quantity` less a discount, rounded once, half away
    /// from zero.
    pub fn times_less(
        self,
        quantity: Quantity,
        discount: impl Into<Percent>,
    ) -> Result<Self, MoneyError> {
        let discount = discount.into();
        let points = discount.points();
        // The whole, 100%, at the discount's scale.
        let whole = 10_i128.pow(points.scale() + 2);
        if !(0..=whole).contains(&points.mantissa()) {
            return Err(MoneyError::NotADiscount(discount));
        }
        let gross = i128::from(self.units) * i128::from(quantity.get());
        let kept = whole - points.mantissa();
        self.with_units(Rounding::HalfAwayFromZero.scale(gross, kept, points.scale() + 2))
    }

    /// In another currency, where one major unit of this currency buys `rate` of `to`.
    pub fn convert(
        self,
        to: Currency,
        rate: Decimal,
        rounding: Rounding,
    ) -> Result<Self, MoneyError> {
        if rate <= Decimal::ZERO {
            return Err(MoneyError::NotARate(rate));
        }
        let units = i128::from(self.units) * 10_i128.pow(to.decimals());
        let scale = rate.scale() + self.currency.decimals();
        Self::zero(to).with_units(rounding.scale(units, rate.mantissa(), scale))
    }

    /// One share for each ratio, adding up to exactly the whole.
    ///
    /// Minor units that are left over go to the shares with the largest remainders, and to the
    /// earlier one in a tie. A ratio of zero gets nothing.
    pub fn allocate(self, ratios: &[u64]) -> Result<Vec<Self>, MoneyError> {
        let shares = allocation::allocate(self.units, ratios).ok_or(MoneyError::NoRatios)?;
        Ok(shares.into_iter().map(|units| Self { units, ..self }).collect())
    }

    fn units_of(self, other: Self) -> Result<i64, MoneyError> {
        if self.currency == other.currency {
            Ok(other.units)
        } else {
            Err(MoneyError::MixedCurrencies(self.currency, other.currency))
        }
    }

    fn with_units(self, units: Option<i64>) -> Result<Self, MoneyError> {
        units.map(|units| Self { units, ..self }).ok_or(MoneyError::TooLarge(self.currency))
    }
}

/// `-1,500.00 EGP`
impl fmt::Display for SignedMoney {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = numeral::grouped(self.to_decimal(), self.currency.decimals());
        f.pad(&format!("{amount} {}", self.currency))
    }
}

impl fmt::Debug for SignedMoney {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SignedMoney({self})")
    }
}

/// Reads `1,500.00 EGP` and `EGP 1500`.
impl FromStr for SignedMoney {
    type Err = Violations;

    fn from_str(text: &str) -> Result<Self, Violations> {
        let text = text.trim();
        let is_letter = |c: char| c.is_ascii_alphabetic();
        let (amount, code) = if text.starts_with(is_letter) {
            let amount = text.trim_start_matches(is_letter);
            (amount, &text[..text.len() - amount.len()])
        } else {
            let amount = text.trim_end_matches(is_letter);
            (amount, &text[amount.len()..])
        };
        if code.is_empty() {
            let message = "must be an amount with a currency code, such as 12.50 USD";
            return Err(Violation::new("not_an_amount", message).into());
        }
        Ok(Self::parse(amount, code.parse()?)?)
    }
}
