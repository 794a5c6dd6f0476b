//! Booleans, integers and floats.

use serde::{Deserializer, Serialize, Serializer, ser};

use crate::shape::{Kind, Limit};
use crate::{
    Describe, Input, Output, Reading, Scalar, Shape, Violation, Violations, Writing, rules,
};

super::describe!(bool => Bool, f32 => Float, f64 => Float);

impl Input for bool {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        let lenient = reading.is_lenient();
        // SQLite has no boolean column.
        let from_number = lenient || (reading.is_stored() && !from.is_human_readable());
        reading.scalar(from, |found| match found {
            Scalar::Bool(value) => Ok(value),
            Scalar::Integer(number @ (0 | 1)) if from_number => Ok(number == 1),
            Scalar::Text(text) if lenient => match text.trim().to_ascii_lowercase().as_str() {
                "true" | "yes" | "on" | "1" => Ok(true),
                "false" | "no" | "off" | "0" => Ok(false),
                _ => Err(Violation::new("wrong_type", "must be true or false")),
            },
            other => Err(other.wrong_type("true or false")),
        })
    }
}

impl Output for bool {
    fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
        to.serialize_bool(*self)
    }
}

#[inline]
fn integer(found: Scalar<'_>, lenient: bool, min: i128, max: i128) -> Result<i128, Violation> {
    match found {
        Scalar::Integer(value) if (min..=max).contains(&value) => Ok(value),
        other => unusual_integer(other, lenient, min, max),
    }
}

#[expect(clippy::cast_possible_truncation, reason = "the float is whole, and the cast saturates")]
fn unusual_integer(
    found: Scalar<'_>,
    lenient: bool,
    min: i128,
    max: i128,
) -> Result<i128, Violation> {
    let not_whole = || Violation::new("wrong_type", "must be a whole number");
    let value = match found {
        Scalar::Integer(value) => value,
        // JSON Schema counts 3.0 as an integer.
        Scalar::Float(value) if value.fract() == 0.0 => value as i128,
        Scalar::Float(_) => return Err(not_whole()),
        Scalar::Text(text) if lenient => {
            let (whole, decimals) = text.trim().split_once('.').unwrap_or((text.trim(), ""));
            let whole = whole.parse().ok().filter(|_| decimals.bytes().all(|digit| digit == b'0'));
            whole.ok_or_else(not_whole)?
        }
        other => return Err(other.wrong_type("a whole number")),
    };
    rules::at_least(&value, Limit::from(min))?;
    rules::at_most(&value, Limit::from(max))?;
    if matches!(found, Scalar::Float(_)) && value.unsigned_abs() >= 1 << f64::MANTISSA_DIGITS {
        let message = "must be written in full, with no decimal point or exponent";
        return Err(Violation::new("too_many_digits", message));
    }
    Ok(value)
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Describe for $type {
            fn shape() -> Shape {
                let (min, max) = (Limit::from(Self::MIN).units(), Limit::from(Self::MAX).units());
                Shape::new(Kind::Integer { min, max })
            }
        }

        impl Input for $type {
            fn read<'de, D: Deserializer<'de>>(
                from: D,
                reading: &mut Reading<'_>,
            ) -> Result<Option<Self>, D::Error> {
                let (min, max) = (Limit::from(Self::MIN).units(), Limit::from(Self::MAX).units());
                let lenient = reading.is_lenient();
                let value = reading.scalar(from, |found| integer(found, lenient, min, max))?;
                Ok(value.and_then(|value| Self::try_from(value).ok()))
            }
        }

        impl Output for $type {
            fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
                self.serialize(to)
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

fn not_finite() -> Violation {
    Violation::new("not_finite", "must be a finite number")
}

macro_rules! floats {
    ($($type:ty),*) => {$(
        impl Input for $type {
            #[allow(clippy::cast_precision_loss, clippy::cast_possible_truncation)]
            fn read<'de, D: Deserializer<'de>>(
                from: D,
                reading: &mut Reading<'_>,
            ) -> Result<Option<Self>, D::Error> {
                let lenient = reading.is_lenient();
                reading.scalar(from, |found| {
                    let mut value = match found {
                        Scalar::Float(value) => value as Self,
                        Scalar::Integer(value) => value as Self,
                        Scalar::Text(text) if lenient => (text.trim().parse())
                            .map_err(|_| Violation::new("wrong_type", "must be a number"))?,
                        other => return Err(other.wrong_type("a number").into()),
                    };
                    value.admit().map(|()| value)
                })
            }

            fn admit(&mut self) -> Result<(), Violations> {
                // Turns -0.0 into 0.0, so that equal values print alike.
                *self += 0.0;
                self.is_finite().then_some(()).ok_or_else(|| not_finite().into())
            }
        }

        impl Output for $type {
            fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
                if !self.is_finite() {
                    return Err(ser::Error::custom("NaN and infinity cannot be written"));
                }
                self.serialize(to)
            }
        }
    )*};
}

floats!(f32, f64);
