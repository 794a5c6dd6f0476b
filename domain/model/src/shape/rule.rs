//! Rules as data.

use super::Limit;
use crate::Json;

/// Something that every value of a shape satisfies, once it has been normalised.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// A number that is at least this.
    AtLeast(Limit),
    /// A number that is more than this.
    Above(Limit),
    /// A number that is at most this.
    AtMost(Limit),
    /// A number that is less than this.
    Below(Limit),
    /// Text of at least this many characters.
    MinChars(usize),
    /// Text of at most this many characters.
    MaxChars(usize),
    /// Text in which this regular expression finds a match.
    Pattern(&'static str),
    /// One of these values.
    OneOf(Vec<Json>),
    /// A collection of at least this many items.
    MinItems(usize),
    /// A collection of at most this many items.
    MaxItems(usize),
    /// A list with no two items equal.
    Unique,
    /// Text in a JSON Schema format, such as `email`. The type itself does the checking.
    Format(&'static str),
    /// Input is changed by the named step before it is checked, so input may be looser than the rules.
    Normalized(&'static str),
    /// A rule that is code, by its function's name.
    Custom(&'static str),
}
