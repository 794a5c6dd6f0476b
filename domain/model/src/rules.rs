//! The built-in rules and normalisers, as functions. The macros call these, and so can a type that
//! is written by hand. No message quotes the value.
//!
//! ```
//! use ladework_model::rules;
//!
//! let mut sku = " ab-1 ".to_owned();
//! rules::trim(&mut sku);
//! rules::uppercase(&mut sku);
//! assert_eq!(sku, "AB-1");
//! assert_eq!(rules::chars(&sku, 1, 3).unwrap_err().message(), "must be at most 3 characters");
//! ```

pub(crate) mod invisible;
mod normalize;
pub(crate) mod operand;
#[cfg(feature = "pattern")]
mod pattern;
mod range;
mod size;

pub use self::normalize::{
    collapse_spaces, dedup, lowercase, remove_spaces, sort, trim, uppercase,
};
#[cfg(feature = "pattern")]
pub use self::pattern::Pattern;
pub use self::range::{Number, above, at_least, at_most, below};
pub use self::size::{Collection, chars, each, items, no_nul, one_of, unique};
