use ladework_model::{Violations, rules, value};

/// How many of something: 1 or more.
///
/// # Examples
///
/// ```
/// use ladework_values::{Money, Quantity};
///
/// let price: Money = "3.14 USD".parse()?;
/// assert_eq!(price.times(Quantity::new(3)?)?.to_string(), "9.42 USD");
/// assert!(Quantity::new(0).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// It multiplies a price, and cannot be added to one:
///
/// ```compile_fail,E0308
/// use ladework_values::{Currency, Money, Quantity};
///
/// Money::zero(Currency::USD).checked_add(Quantity::one());
/// ```
#[value(copy, ordered, range = 1.., default = 1_u32, example = 3)]
pub struct Quantity(u32);

impl Quantity {
    /// A single one, which is also the default.
    pub fn one() -> Self {
        Self::default()
    }

    /// The two together, or a `too_large` violation past 32 bits.
    pub fn checked_add(self, other: Self) -> Result<Self, Violations> {
        rules::at_most(&(u64::from(self.get()) + u64::from(other.get())), u32::MAX.into())?;
        Self::new(self.get().saturating_add(other.get()))
    }

    /// What is left without `other`, or a `too_small` violation if that is nothing.
    pub fn checked_sub(self, other: Self) -> Result<Self, Violations> {
        Self::new(self.get().saturating_sub(other.get()))
    }
}
