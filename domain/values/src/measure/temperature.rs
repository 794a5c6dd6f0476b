use ladework_model::prelude::*;
use rust_decimal::Decimal;

use crate::numeral;

/// A temperature scale.
#[value]
#[non_exhaustive]
pub enum TemperatureUnit {
    /// Degrees Celsius.
    #[input(alias = "°C", alias = "C")]
    Celsius,
    /// Degrees Fahrenheit.
    #[input(alias = "°F", alias = "F")]
    Fahrenheit,
    /// Kelvins.
    #[input(alias = "K")]
    Kelvin,
}

impl TemperatureUnit {
    /// As it is printed after a number.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Celsius => "°C",
            Self::Fahrenheit => "°F",
            Self::Kelvin => "K",
        }
    }

    fn absolute_zero(self) -> Decimal {
        match self {
            Self::Celsius => Decimal::new(-27_315, 2),
            Self::Fahrenheit => Decimal::new(-45_967, 2),
            Self::Kelvin => Decimal::ZERO,
        }
    }

    /// The size of one degree, in degrees Fahrenheit.
    fn degree(self) -> Decimal {
        if self == Self::Fahrenheit { Decimal::ONE } else { Decimal::new(18, 1) }
    }
}

/// A temperature that is not below absolute zero.
///
/// # Examples
///
/// ```
/// use ladework_values::{Temperature, TemperatureUnit};
///
/// let cellar: Temperature = "9 °C".parse()?;
/// assert_eq!(cellar.to(TemperatureUnit::Kelvin)?.to_string(), "282.15 K");
/// assert_eq!(cellar.to(TemperatureUnit::Fahrenheit)?.to_string(), "48.2 °F");
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(copy, check = Self::is_possible, by_hand(Display, FromStr))]
pub struct Temperature {
    /// The reading on the scale.
    #[rule(normalize(numeral::tidy))]
    value: Decimal,
    /// The scale.
    unit: TemperatureUnit,
}

impl Temperature {
    /// Its reading on the scale `unit`.
    pub fn value_in(self, unit: TemperatureUnit) -> Decimal {
        if unit == self.unit() {
            return self.value();
        }
        let above_zero = self.value().saturating_sub(self.unit().absolute_zero());
        let above_zero = super::convert(above_zero, self.unit().degree(), unit.degree());
        above_zero.saturating_add(unit.absolute_zero()).normalize()
    }

    fn is_possible(&self) -> Result<(), Violations> {
        if self.value() < self.unit().absolute_zero() {
            let message = "must not be below absolute zero: 0 K, -273.15 °C or -459.67 °F";
            return Err(Violation::new("too_small", message).at("/value").into());
        }
        super::within_limit(self.value_in(TemperatureUnit::Kelvin), "must be at most 10^28 K")
    }
}

super::measure!(Temperature in TemperatureUnit, compared in Fahrenheit);
