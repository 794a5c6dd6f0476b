//! Exact numbers. Nothing here rounds, and nothing passes through a float.

use rust_decimal::Decimal;
use serde::{Deserializer, Serializer};

use crate::{Input, Output, Reading, Scalar, Violation, Writing};

super::describe!(Decimal => Decimal);

/// The digits that survive a round trip through an `f64`.
const FLOAT_DIGITS: u32 = 15;

fn not_decimal() -> Violation {
    Violation::new("invalid_decimal", "must be a decimal number, such as 12.50")
}

fn too_many_digits() -> Violation {
    Violation::new("too_many_digits", "has more digits than can be kept exactly (28)")
}

/// Parses a short run of digits with at most one point, as nearly every amount is.
#[inline]
fn parse_plain(text: &str) -> Option<Decimal> {
    if text.len() > 18 || text.is_empty() || text == "." {
        return None;
    }
    let (mut units, mut point) = (0_i64, None);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => units = units * 10 + i64::from(byte - b'0'),
            b'.' if point.is_none() => point = Some(at),
            _ => return None,
        }
    }
    let scale = point.map_or(0, |at| text.len() - at - 1);
    Decimal::try_new(units, scale.try_into().ok()?).ok()
}

/// Parses `-12.50`, or `1.25e3` as a JSON number may be written.
fn parse(text: &str) -> Result<Decimal, Violation> {
    let (number, exponent) = match text.split_once(['e', 'E']) {
        Some((number, exponent)) => (number, exponent.parse::<i16>().map_err(|_| not_decimal())?),
        None => (text, 0),
    };
    let unsigned = number.strip_prefix(['-', '+']).unwrap_or(number);
    let (whole, mut decimals) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if whole.len() + decimals.len() == 0 || !is_digits(whole) || !is_digits(decimals) {
        return Err(not_decimal());
    }
    if whole.len() + decimals.len() > 28 {
        decimals = decimals.trim_end_matches('0');
    }
    let add = |units: i128, digit: u8| units.checked_mul(10)?.checked_add((digit - b'0').into());
    let exact = || {
        let mut units = whole.bytes().chain(decimals.bytes()).try_fold(0, add)?;
        let mut scale = i32::try_from(decimals.len()).ok()?.checked_sub(exponent.into())?;
        if scale < 0 {
            units = units.checked_mul(10_i128.checked_pow(scale.unsigned_abs())?)?;
            scale = 0;
        }
        let units = if number.starts_with('-') { -units } else { units };
        Decimal::try_from_i128_with_scale(units, scale.unsigned_abs()).ok()
    };
    exact().ok_or_else(too_many_digits)
}

impl Scalar<'_> {
    /// The number or text as a decimal, exactly or not at all.
    ///
    /// A float, from a format that keeps no digits, is taken if it has at most 15 of them.
    pub fn decimal(self) -> Result<Decimal, Violation> {
        if let Self::Digits(text) | Self::Text(text) = self
            && let Some(plain) = parse_plain(text)
        {
            return Ok(plain);
        }
        match self {
            Self::Digits(digits) => parse(digits),
            // A spreadsheet's 9.4E+21 has already lost its digits.
            Self::Text(text) if text.contains(['e', 'E']) => Err(not_decimal()),
            Self::Text(text) => parse(text),
            Self::Integer(value) => {
                Decimal::try_from_i128_with_scale(value, 0).map_err(|_| too_many_digits())
            }
            Self::Float(value) => match parse(&value.to_string())? {
                exact if exact.mantissa().unsigned_abs() < 10_u128.pow(FLOAT_DIGITS) => Ok(exact),
                _ => Err(Violation::new(
                    "too_many_digits",
                    "has more digits than a float keeps; send it as text",
                )),
            },
            other => Err(other.wrong_type("a decimal number")),
        }
    }
}

impl Input for Decimal {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        let lenient = reading.is_lenient();
        reading.exact(from, |found| match found {
            Scalar::Text(text) if lenient => Scalar::Text(text.trim()).decimal(),
            other => other.decimal(),
        })
    }
}

impl Output for Decimal {
    fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}
