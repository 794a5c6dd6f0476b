//! What a list asks of one field.

use std::ops::{Bound, RangeBounds};

use ladework_model::Data;

use crate::Fault;
use crate::ports::{Operand, Test};

/// What a field must be for its aggregate to be in a [list](crate::list).
///
/// An `Option<T>` is a filter too: `Some` asks for that value, and `None` for nothing.
#[derive(Debug, Clone)]
#[must_use]
pub struct Filter<T>(Wanted<T>);

#[derive(Debug, Clone)]
enum Wanted<T> {
    Anything,
    Missing,
    OneOf(Vec<T>),
    Range(Bound<T>, Bound<T>),
}

impl<T: Data> Filter<T> {
    /// This value.
    pub fn equal(value: T) -> Self {
        Self::one_of([value])
    }

    /// Any of these, of which there can be 1,000.
    pub fn one_of(values: impl IntoIterator<Item = T>) -> Self {
        Self(Wanted::OneOf(values.into_iter().collect()))
    }

    /// No value, in an optional field.
    pub fn missing() -> Self {
        Self(Wanted::Missing)
    }

    /// A value in the range. Money is in it only if it has the currency of the bounds.
    pub fn range(range: impl RangeBounds<T>) -> Self {
        match (range.start_bound().cloned(), range.end_bound().cloned()) {
            (Bound::Unbounded, Bound::Unbounded) => Self(Wanted::Anything),
            (least, most) => Self(Wanted::Range(least, most)),
        }
    }

    pub(crate) fn test(self) -> Result<Option<Test>, Fault> {
        let bound = |end: Bound<T>| {
            Ok::<_, Fault>(match end {
                Bound::Included(value) => Bound::Included(Operand::of(value)?),
                Bound::Excluded(value) => Bound::Excluded(Operand::of(value)?),
                Bound::Unbounded => Bound::Unbounded,
            })
        };
        Ok(Some(match self.0 {
            Wanted::Anything => return Ok(None),
            Wanted::Missing => Test::Missing,
            Wanted::OneOf(all) => {
                Test::OneOf(all.into_iter().map(Operand::of).collect::<Result<_, _>>()?)
            }
            Wanted::Range(least, most) => Test::Range(bound(least)?, bound(most)?),
        }))
    }
}

impl<T: Data> From<Option<T>> for Filter<T> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self(Wanted::Anything), Self::equal)
    }
}

/// The range that includes both ends, where `None` leaves an end open.
pub fn between<T>(least: Option<T>, most: Option<T>) -> impl RangeBounds<T> {
    let bound = |end: Option<T>| end.map_or(Bound::Unbounded, Bound::Included);
    (bound(least), bound(most))
}
