use std::fmt;
use std::str::FromStr;

use ladework_model::{Deserializer, Input, Reading, Scalar, Violation, Violations, value};
use rust_decimal::Decimal;

use crate::numeral;

/// Two fewer than a `Decimal` has, so that the ratio is exact too.
const MOST_DECIMALS: u32 = Decimal::MAX_SCALE - 2;

/// A percentage, in points: 43 is 43%. It may be negative or above 100.
///
/// # Examples
///
/// ```
/// use ladework_values::{Decimal, Percent};
///
/// let share = Percent::from_ratio(Decimal::new(43, 2))?;
/// assert_eq!(share.to_string(), "43.00%");
/// assert_eq!(Percent::format_or(Percent::of(1.into(), 3.into()), "n/a"), "33.33%");
/// assert_eq!(Percent::format_or(Percent::of(1.into(), 0.into()), "n/a"), "n/a");
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(
    copy, ordered, normalize(numeral::tidy), check = Self::has_exact_ratio,
    default = Decimal::ZERO, example = "43.5", by_hand(Display, FromStr, Input)
)]
pub struct Percent(Decimal);

impl Percent {
    /// From a share of one: 0.43 is 43%.
    pub fn from_ratio(ratio: Decimal) -> Result<Self, Violations> {
        let too_large = || Violation::new("too_large", "is too large to be a percentage");
        Self::new(ratio.checked_mul(Decimal::ONE_HUNDRED).ok_or_else(too_large)?)
    }

    /// The share that `part` is of `whole`, to 28 digits. `None` if the whole is zero, or the
    /// share too large to hold.
    pub fn of(part: Decimal, whole: Decimal) -> Option<Self> {
        Self::from_ratio(part.checked_div(whole)?).ok()
    }

    /// 43 for 43%.
    pub fn points(self) -> Decimal {
        self.get()
    }

    /// 0.43 for 43%.
    pub fn ratio(self) -> Decimal {
        self.get() / Decimal::ONE_HUNDRED
    }

    /// With exactly two decimals, rounded half away from zero: `43.00%`.
    pub fn formatted(self) -> String {
        format!("{}%", numeral::grouped(self.get(), 2))
    }

    /// As [`formatted`](Self::formatted), or `absent` if there is none.
    pub fn format_or(percent: Option<Self>, absent: &str) -> String {
        percent.map_or_else(|| absent.to_owned(), Self::formatted)
    }

    fn has_exact_ratio(&self) -> Result<(), Violation> {
        at_most_26_decimals(self.get())
    }
}

/// A percentage taken off a price, from 0 to 100.
///
/// # Examples
///
/// ```
/// use ladework_values::{Discount, Money};
///
/// let price: Money = "80 EUR".parse()?;
/// assert_eq!(price.discounted("12.5%".parse::<Discount>()?)?.to_string(), "70.00 EUR");
/// assert!("101".parse::<Discount>().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[value(
    copy, ordered, normalize(numeral::tidy), range = 0..=100, check = Self::is_a_percent,
    default = Decimal::ZERO, example = "15", by_hand(Display, FromStr, Input)
)]
pub struct Discount(Decimal);

impl Discount {
    fn is_a_percent(&self) -> Result<(), Violation> {
        at_most_26_decimals(self.get())
    }
}

impl From<Discount> for Percent {
    fn from(discount: Discount) -> Self {
        // A discount has every rule of a percent.
        Self::new(discount.get()).unwrap_or_default()
    }
}

fn at_most_26_decimals(points: Decimal) -> Result<(), Violation> {
    if points.scale() > MOST_DECIMALS {
        return Err(Violation::new("too_precise", "must have at most 26 decimals"));
    }
    Ok(())
}

fn parse_points(text: &str) -> Result<Decimal, Violation> {
    let text = text.trim();
    numeral::parse(text.strip_suffix('%').unwrap_or(text))
        .ok_or_else(|| Violation::new("invalid_decimal", "must be a percentage, such as 12.5"))
}

macro_rules! in_points {
    ($type:ident) => {
        /// With two decimals, or as many more as it takes to be exact.
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&format!("{}%", numeral::grouped(self.get(), self.get().scale().max(2))))
            }
        }

        /// Reads `12.5` and `12.5%`.
        impl FromStr for $type {
            type Err = Violations;

            fn from_str(text: &str) -> Result<Self, Violations> {
                Self::new(parse_points(text)?)
            }
        }

        impl Input for $type {
            fn read<'de, D: Deserializer<'de>>(
                from: D,
                reading: &mut Reading<'_>,
            ) -> Result<Option<Self>, D::Error> {
                // Forms and spreadsheets write the sign.
                let lenient = reading.is_lenient();
                reading.exact(from, |found| match found {
                    Scalar::Text(text) if lenient => text.parse(),
                    other => Self::new(other.decimal()?),
                })
            }
        }
    };
}

in_points!(Percent);
in_points!(Discount);
