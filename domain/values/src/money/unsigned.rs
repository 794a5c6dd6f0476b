use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use ladework_model::Violations;
use rust_decimal::Decimal;

use super::{Amount, Currency, MoneyError, Percent, Quantity, Rounding, SignedMoney};

/// A sum of money that is never negative: a price, a fee, a total.
///
/// It is a 64-bit count of the currency's minor unit. Every operation that can overflow, go below
/// zero or mix currencies returns a [`MoneyError`], which is why there is no `+` and no `<`.
/// In JSON it is `{"amount": "35.98", "currency": "GBP"}`; in columns `amount` is minor units.
///
/// ```
/// use ladework_values::{Money, Percent};
///
/// let book: Money = "29.99 GBP".parse()?;
/// assert_eq!(book.checked_add("5.99 GBP".parse()?)?.to_string(), "35.98 GBP");
/// assert!(book.checked_add("5.99 USD".parse()?).is_err());
///
/// let rent: Money = "1500 EGP".parse()?;
/// assert_eq!(rent.discounted("10".parse::<Percent>()?)?.to_string(), "1,350.00 EGP");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Money(SignedMoney);

impl Money {
    /// Nothing, in `currency`.
    pub const fn zero(currency: Currency) -> Self {
        Self(SignedMoney::zero(currency))
    }

    /// From a count of the currency's minor unit: cents, pence, fils, whole yen.
    pub fn from_minor(units: i64, currency: Currency) -> Result<Self, MoneyError> {
        SignedMoney::from_minor(units, currency).try_into()
    }

    /// From a number of major units. One finer than the minor unit is refused, never rounded.
    pub fn from_decimal(amount: Decimal, currency: Currency) -> Result<Self, MoneyError> {
        SignedMoney::from_decimal(amount, currency)?.try_into()
    }

    /// From text without a currency, such as `27` or `1,500.00`.
    pub fn parse(amount: &str, currency: Currency) -> Result<Self, MoneyError> {
        SignedMoney::parse(amount, currency)?.try_into()
    }

    /// The count of the currency's minor unit.
    pub const fn minor_units(self) -> i64 {
        self.0.minor_units()
    }

    /// The number of major units, with the currency's number of decimals.
    pub fn to_decimal(self) -> Decimal {
        self.0.to_decimal()
    }

    /// The amount without its currency.
    pub fn amount(self) -> Amount {
        self.into()
    }

    /// The currency.
    pub const fn currency(self) -> Currency {
        self.0.currency()
    }

    /// The same sum, allowed to go below zero.
    pub const fn signed(self) -> SignedMoney {
        self.0
    }

    /// Whether it is nothing.
    pub const fn is_zero(self) -> bool {
        self.0.is_zero()
    }

    /// The sum of the two.
    pub fn checked_add(self, other: Self) -> Result<Self, MoneyError> {
        self.0.checked_add(other).map(Self)
    }

    /// The difference of the two, or an error if `other` is more.
    pub fn checked_sub(self, other: Self) -> Result<Self, MoneyError> {
        self.0.checked_sub(other)?.try_into()
    }

    /// The difference of the two, or zero if `other` is more.
    pub fn saturating_sub(self, other: Self) -> Result<Self, MoneyError> {
        Ok(self.0.checked_sub(other)?.try_into().unwrap_or(Self::zero(self.currency())))
    }

    /// Which is more. There is no `<`, because it would answer `false` for mixed currencies.
    pub fn compare(self, other: Self) -> Result<Ordering, MoneyError> {
        self.0.compare(other)
    }

    /// The total of `sums`, which must all be in `currency`. Zero if there are none.
    pub fn sum(
        currency: Currency,
        sums: impl IntoIterator<Item = Self>,
    ) -> Result<Self, MoneyError> {
        SignedMoney::sum(currency, sums).map(Self)
    }

    /// The price of `quantity` at this unit price.
    pub fn times(self, quantity: Quantity) -> Result<Self, MoneyError> {
        self.0.times(quantity).map(Self)
    }

    /// Multiplied by any factor, and rounded once.
    pub fn multiply(self, factor: Decimal, rounding: Rounding) -> Result<Self, MoneyError> {
        self.0.multiply(factor, rounding)?.try_into()
    }

    /// A percentage of it, such as a tax, rounded once.
    pub fn percentage(self, percent: Percent, rounding: Rounding) -> Result<Self, MoneyError> {
        self.0.percentage(percent, rounding)?.try_into()
    }

    /// What is left after a discount, rounded half away from zero.
    pub fn discounted(self, discount: impl Into<Percent>) -> Result<Self, MoneyError> {
        self.0.discounted(discount).map(Self)
    }

    /// An order line's total: the price of `quantity` less a discount, rounded once, half away
    /// from zero.
    pub fn times_less(
        self,
        quantity: Quantity,
        discount: impl Into<Percent>,
    ) -> Result<Self, MoneyError> {
        self.0.times_less(quantity, discount).map(Self)
    }

    /// In another currency, where one major unit of this currency buys `rate` of `to`.
    pub fn convert(
        self,
        to: Currency,
        rate: Decimal,
        rounding: Rounding,
    ) -> Result<Self, MoneyError> {
        self.0.convert(to, rate, rounding).map(Self)
    }

    /// One share for each ratio, adding up to exactly the whole.
    ///
    /// Minor units that are left over go to the shares with the largest remainders, and to the
    /// earlier one in a tie. A ratio of zero gets nothing.
    pub fn allocate(self, ratios: &[u64]) -> Result<Vec<Self>, MoneyError> {
        Ok(self.0.allocate(ratios)?.into_iter().map(Self).collect())
    }
}

impl From<Money> for SignedMoney {
    fn from(money: Money) -> Self {
        money.0
    }
}

impl TryFrom<SignedMoney> for Money {
    type Error = MoneyError;

    fn try_from(sum: SignedMoney) -> Result<Self, MoneyError> {
        if sum.is_negative() { Err(MoneyError::Negative(sum)) } else { Ok(Self(sum)) }
    }
}

/// `1,500.00 EGP`
impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Money({self})")
    }
}

/// Reads `1,500.00 EGP` and `EGP 1500`.
impl FromStr for Money {
    type Err = Violations;

    fn from_str(text: &str) -> Result<Self, Violations> {
        Ok(text.parse::<SignedMoney>()?.try_into()?)
    }
}
