//! `range = 1..=100`, `above = 0`

use std::cmp::Ordering;

use crate::Violation;
use crate::shape::Limit;

/// A type that a range can be stated for.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a number, so it cannot have a range",
    note = "use `chars = ..` for the length of text, `items = ..` for the size of a list, or `check = your_function`"
)]
pub trait Number {
    /// How it compares with `limit`. NaN does not.
    fn compare(&self, limit: Limit) -> Option<Ordering>;
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Number for $type {
            #[inline]
            fn compare(&self, limit: Limit) -> Option<Ordering> {
                Some(Limit::from(*self).cmp(&limit))
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, usize);

impl Number for f64 {
    fn compare(&self, limit: Limit) -> Option<Ordering> {
        self.partial_cmp(&limit.to_f64())
    }
}

impl Number for f32 {
    #[expect(clippy::cast_possible_truncation, reason = "0.1 as a limit means the f32 nearest it")]
    fn compare(&self, limit: Limit) -> Option<Ordering> {
        self.partial_cmp(&(limit.to_f64() as f32))
    }
}

#[cfg(feature = "decimal")]
impl Number for rust_decimal::Decimal {
    #[inline]
    fn compare(&self, limit: Limit) -> Option<Ordering> {
        Some(match Self::try_from_i128_with_scale(limit.units(), limit.scale()) {
            Ok(limit) => self.cmp(&limit),
            Err(_) => Limit::from(*self).cmp(&limit),
        })
    }
}

#[cold]
fn outside(code: &'static str, relation: &str, limit: Limit) -> Violation {
    Violation::stated(code, format!("must be {relation} {limit}"))
}

/// Refuses a number below `limit`, as `too_small`.
#[inline]
pub fn at_least(value: &impl Number, limit: Limit) -> Result<(), Violation> {
    let holds = value.compare(limit).is_some_and(Ordering::is_ge);
    holds.then_some(()).ok_or_else(|| outside("too_small", "at least", limit))
}

/// Refuses a number that is `limit` or below, as `too_small`.
#[inline]
pub fn above(value: &impl Number, limit: Limit) -> Result<(), Violation> {
    let holds = value.compare(limit).is_some_and(Ordering::is_gt);
    holds.then_some(()).ok_or_else(|| outside("too_small", "more than", limit))
}

/// Refuses a number above `limit`, as `too_large`.
#[inline]
pub fn at_most(value: &impl Number, limit: Limit) -> Result<(), Violation> {
    let holds = value.compare(limit).is_some_and(Ordering::is_le);
    holds.then_some(()).ok_or_else(|| outside("too_large", "at most", limit))
}

/// Refuses a number that is `limit` or above, as `too_large`.
#[inline]
pub fn below(value: &impl Number, limit: Limit) -> Result<(), Violation> {
    let holds = value.compare(limit).is_some_and(Ordering::is_lt);
    holds.then_some(()).ok_or_else(|| outside("too_large", "less than", limit))
}
