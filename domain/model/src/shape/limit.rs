//! The end of a range, kept exact.

use std::fmt;

/// An exact decimal number: `units` × 10^-`scale`. It prints as SQL and JSON write it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    units: i128,
    scale: u32,
}

impl Limit {
    /// The most decimals that a limit can have.
    pub const MAX_SCALE: u32 = 28;

    /// `Limit::new(125, 2)` is 1.25. Decimals past [`MAX_SCALE`](Self::MAX_SCALE) are dropped.
    pub const fn new(mut units: i128, mut scale: u32) -> Self {
        while scale > Self::MAX_SCALE || (scale > 0 && units % 10 == 0) {
            units /= 10;
            scale -= 1;
        }
        Self { units, scale }
    }

    /// The digits, without the decimal point.
    pub fn units(self) -> i128 {
        self.units
    }

    /// How many of the digits are decimals.
    pub fn scale(self) -> u32 {
        self.scale
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        match (i32::try_from(self.units), 10_u32.checked_pow(self.scale)) {
            (Ok(units), Some(divisor)) => f64::from(units) / f64::from(divisor),
            _ => self.to_string().parse().unwrap_or_default(),
        }
    }

    /// The whole part, rounded down, and the rest in units of 10^-28. These compare as the number does.
    #[inline]
    fn split(self) -> (i128, i128) {
        if self.scale == 0 {
            return (self.units, 0);
        }
        let one = 10_i128.pow(self.scale);
        let rest = self.units.rem_euclid(one) * 10_i128.pow(Self::MAX_SCALE - self.scale);
        (self.units.div_euclid(one), rest)
    }
}

impl Ord for Limit {
    #[inline]
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.split().cmp(&other.split())
    }
}

impl PartialOrd for Limit {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.scale == 0 {
            return write!(f, "{}", self.units);
        }
        let (digits, one) = (self.units.unsigned_abs(), 10_u128.pow(self.scale));
        let sign = if self.units < 0 { "-" } else { "" };
        write!(f, "{sign}{}.{:02$}", digits / one, digits % one, self.scale as usize)
    }
}

macro_rules! from_integers {
    ($($type:ty),*) => {$(
        impl From<$type> for Limit {
            #[inline]
            fn from(value: $type) -> Self {
                Self { units: i128::try_from(value).unwrap_or(i128::MAX), scale: 0 }
            }
        }
    )*};
}

from_integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, usize);

impl From<f64> for Limit {
    /// The shortest decimal that reads back as `value`. One beyond 38 digits saturates.
    fn from(value: f64) -> Self {
        let text = value.to_string();
        let (whole, decimals) = text.split_once('.').unwrap_or((&text, ""));
        match (format!("{whole}{decimals}").parse(), u32::try_from(decimals.len())) {
            (Ok(units), Ok(scale)) => Self::new(units, scale),
            _ => Self::from(if value < 0.0 { i128::MIN } else { i128::MAX }),
        }
    }
}

#[cfg(feature = "decimal")]
impl From<rust_decimal::Decimal> for Limit {
    fn from(value: rust_decimal::Decimal) -> Self {
        Self::new(value.mantissa(), value.scale())
    }
}
