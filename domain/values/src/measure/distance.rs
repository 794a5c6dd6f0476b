use ladework_model::prelude::*;
use rust_decimal::Decimal;

use crate::numeral;

/// A unit of length.
#[value]
#[non_exhaustive]
pub enum DistanceUnit {
    /// The metre.
    #[name("m")]
    Metre,
    /// 1000 metres.
    #[name("km")]
    Kilometre,
    /// The international mile, 1609.344 metres.
    #[name("mi")]
    Mile,
    /// The astronomical unit, 149,597,870,700 metres.
    #[name("au")]
    #[input(alias = "AU")]
    AstronomicalUnit,
    /// How far light goes in a Julian year.
    #[name("ly")]
    LightYear,
}

impl DistanceUnit {
    /// As it is printed after a number.
    pub fn symbol(self) -> &'static str {
        if self == Self::AstronomicalUnit { "AU" } else { self.name() }
    }

    fn metres(self) -> Decimal {
        match self {
            Self::Metre => Decimal::ONE,
            Self::Kilometre => Decimal::ONE_THOUSAND,
            Self::Mile => Decimal::new(1_609_344, 3),
            Self::AstronomicalUnit => Decimal::new(149_597_870_700, 0),
            Self::LightYear => Decimal::new(299_792_458 * 31_557_600, 0),
        }
    }
}

/// A length above zero.
///
/// # Examples
///
/// ```
/// use ladework_values::{Distance, DistanceUnit};
///
/// let marathon: Distance = "42.195 km".parse()?;
/// assert_eq!(format!("{:.2}", marathon.to(DistanceUnit::Mile)?), "26.22 mi");
/// assert!("0 km".parse::<Distance>().is_err());
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(copy, check = Self::is_within_reach, by_hand(Display, FromStr))]
pub struct Distance {
    /// How many of the unit.
    #[rule(normalize(numeral::tidy), above = 0)]
    value: Decimal,
    /// The unit.
    unit: DistanceUnit,
}

impl Distance {
    /// How many of `unit` it is.
    pub fn value_in(self, unit: DistanceUnit) -> Decimal {
        super::convert(self.value(), self.unit().metres(), unit.metres())
    }

    fn is_within_reach(&self) -> Result<(), Violations> {
        super::within_limit(self.value_in(DistanceUnit::Metre), "must be at most 10^28 metres")
    }
}

super::measure!(Distance in DistanceUnit, compared in Metre);
