use ladework_model::prelude::*;
use rust_decimal::Decimal;

use crate::numeral;

/// A unit of mass.
#[value]
#[non_exhaustive]
pub enum WeightUnit {
    /// The gram.
    #[name("g")]
    Gram,
    /// 1000 grams.
    #[name("kg")]
    Kilogram,
    /// 1000 kilograms.
    #[name("t")]
    Tonne,
    /// A sixteenth of a pound.
    #[name("oz")]
    Ounce,
    /// The avoirdupois pound, 453.59237 grams.
    #[name("lb")]
    #[input(alias = "lbs")]
    Pound,
}

impl WeightUnit {
    /// As it is printed after a number.
    pub fn symbol(self) -> &'static str {
        self.name()
    }

    fn grams(self) -> Decimal {
        match self {
            Self::Gram => Decimal::ONE,
            Self::Kilogram => Decimal::ONE_THOUSAND,
            Self::Tonne => Decimal::new(1_000_000, 0),
            Self::Ounce => Decimal::new(28_349_523_125, 9),
            Self::Pound => Decimal::new(45_359_237, 5),
        }
    }
}

/// A weight of zero or more.
///
/// # Examples
///
/// ```
/// use ladework_values::{Weight, WeightUnit};
///
/// let parcel: Weight = "2 lb".parse()?;
/// assert_eq!(parcel.to(WeightUnit::Gram)?.to_string(), "907.18474 g");
/// assert_eq!(parcel.checked_add("8 oz".parse()?)?.to_string(), "2.5 lb");
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(copy, check = Self::is_within_reach, by_hand(Display, FromStr))]
pub struct Weight {
    /// How many of the unit.
    #[rule(normalize(numeral::tidy), range = 0..)]
    value: Decimal,
    /// The unit.
    unit: WeightUnit,
}

impl Weight {
    /// How many of `unit` it is.
    pub fn value_in(self, unit: WeightUnit) -> Decimal {
        super::convert(self.value(), self.unit().grams(), unit.grams())
    }

    /// The two together, in the unit of this one.
    pub fn checked_add(self, other: Self) -> Result<Self, Violations> {
        self.with_value(self.value().saturating_add(other.value_in(self.unit())))
    }

    fn is_within_reach(&self) -> Result<(), Violations> {
        super::within_limit(self.value_in(WeightUnit::Gram), "must be at most 10^28 grams")
    }
}

super::measure!(Weight in WeightUnit, compared in Gram);
