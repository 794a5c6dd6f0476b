//! Physical measures: an exact number, kept in the unit that it was given in.

mod distance;
mod temperature;
mod weight;

use std::str::FromStr;

use ladework_model::{Violation, Violations};
use rust_decimal::Decimal;

pub use self::distance::{Distance, DistanceUnit};
pub use self::temperature::{Temperature, TemperatureUnit};
pub use self::weight::{Weight, WeightUnit};
use crate::numeral;

/// `value` of a unit of size `from`, in a unit of size `to`. Exact wherever 28 digits can be.
fn convert(value: Decimal, from: Decimal, to: Decimal) -> Decimal {
    if from == to {
        return value;
    }
    value.saturating_mul(from).checked_div(to).unwrap_or(Decimal::MAX).normalize()
}

/// Refuses more than 10^28 of a measure's smallest unit, so that no conversion overflows.
fn within_limit(smallest_units: Decimal, message: &'static str) -> Result<(), Violations> {
    if smallest_units > Decimal::from_i128_with_scale(10_i128.pow(28), 0) {
        return Err(Violation::new("too_large", message).at("/value").into());
    }
    Ok(())
}

/// Splits `1,500 km` or `9°C` into its number and its unit.
fn parse<Unit: FromStr<Err = Violations>>(text: &str) -> Result<(Decimal, Unit), Violations> {
    let parts = text.find(|c: char| c.is_alphabetic() || c == '°').map(|at| text.split_at(at));
    let Some((Some(value), unit)) = parts.map(|(value, unit)| (numeral::parse(value), unit)) else {
        return Err(Violation::new("invalid_measure", "must be a number and then a unit").into());
    };
    Ok((value, unit.trim_end().parse().map_err(|found: Violations| found.under("/unit"))?))
}

/// Gives a measure, which has `value`, `unit` and `value_in`, the rest of its operations.
macro_rules! measure {
    ($type:ident in $unit:ident, compared in $base:ident) => {
        impl $type {
            /// The same measure in another unit. An error if it is too small to show there.
            pub fn to(self, unit: $unit) -> Result<Self, ladework_model::Violations> {
                Self::new(self.value_in(unit), unit)
            }

            /// Which is more, whatever their units. `==` also asks for the same unit.
            pub fn compare(self, other: Self) -> std::cmp::Ordering {
                self.value_in($unit::$base).cmp(&other.value_in($unit::$base))
            }
        }

        /// The number and the unit's symbol. A precision, as in `{:.2}`, rounds the number.
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let asked = f.precision().and_then(|decimals| u32::try_from(decimals).ok());
                let number = crate::grouped(self.value(), asked.unwrap_or(self.value().scale()));
                write!(f, "{number} {}", self.unit().symbol())
            }
        }

        impl std::str::FromStr for $type {
            type Err = ladework_model::Violations;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                super::parse(text).and_then(|(value, unit)| Self::new(value, unit))
            }
        }
    };
}

use measure;
