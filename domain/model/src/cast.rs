//! Casts give a field another spelling in the API form. The stored form never uses them.
//!
//! A cast is a value, so it can have parameters. Name it with `#[input(cast = ..)]`,
//! `#[output(cast = ..)]`, or `#[cast(..)]` for both. On an `Option` or a `Patch`, it is for the
//! value inside.
//!
//! ```
//! use ladework_model::cast::{InputCast, OutputCast};
//! use ladework_model::{Violation, Violations};
//!
//! /// A flag spelled with two words.
//! struct Words(&'static str, &'static str);
//!
//! impl InputCast<bool> for Words {
//!     type Wire = String;
//!
//!     fn read(&self, word: String) -> Result<bool, Violations> {
//!         match word {
//!             word if word == self.0 => Ok(true),
//!             word if word == self.1 => Ok(false),
//!             _ => Err(Violation::new("not_one_of", format!("must be {} or {}", self.0, self.1)).into()),
//!         }
//!     }
//! }
//!
//! impl OutputCast<bool> for Words {
//!     type Wire = String;
//!
//!     fn write(&self, flag: &bool) -> String {
//!         if *flag { self.0 } else { self.1 }.to_owned()
//!     }
//! }
//!
//! assert_eq!(Words("ja", "nein").read("ja".into()), Ok(true));
//! ```

mod date_format;

use std::fmt::Display;

use chrono::{DateTime, Utc};
use serde::Deserializer;

pub use self::date_format::DateFormat;
use crate::declared::parse_text;
use crate::shape::Rule;
use crate::{Describe, Input, Output, Patch, Reading, Shape, Violations};

/// Turns what a caller sends into a `T`. The field's rules run afterwards.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an input cast for `{T}`",
    note = "implement `InputCast<{T}>` for it, or use it for output alone with `#[output(cast = ..)]`"
)]
pub trait InputCast<T> {
    /// What the caller sends.
    type Wire: Input + Describe;

    /// Converts it.
    fn read(&self, wire: Self::Wire) -> Result<T, Violations>;
}

/// Turns a `T` into what a caller is shown.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an output cast for `{T}`",
    note = "implement `OutputCast<{T}>` for it, or use it for input alone with `#[input(cast = ..)]`"
)]
pub trait OutputCast<T> {
    /// What the caller is shown.
    type Wire: Output + Describe;

    /// Converts it.
    fn write(&self, value: &T) -> Self::Wire;
}

/// An instant as whole seconds since 1970.
#[derive(Clone, Copy, Debug)]
pub struct UnixSeconds;

impl InputCast<DateTime<Utc>> for UnixSeconds {
    type Wire = i64;

    fn read(&self, seconds: i64) -> Result<DateTime<Utc>, Violations> {
        DateTime::from_timestamp(seconds, 0).ok_or_else(|| crate::types::year_out_of_range().into())
    }
}

impl OutputCast<DateTime<Utc>> for UnixSeconds {
    type Wire = i64;

    fn write(&self, instant: &DateTime<Utc>) -> i64 {
        instant.timestamp()
    }
}

/// A list as one piece of text, such as `Separated(",")` for `a,b,c`. Items are trimmed.
#[derive(Clone, Copy, Debug)]
pub struct Separated(pub &'static str);

impl<T: Input> InputCast<Vec<T>> for Separated {
    type Wire = String;

    fn read(&self, text: String) -> Result<Vec<T>, Violations> {
        let items = text.split(self.0).map(str::trim).filter(|item| !item.is_empty());
        gather(items.map(parse_text))
    }
}

impl<T: Display> OutputCast<Vec<T>> for Separated {
    type Wire = String;

    fn write(&self, list: &Vec<T>) -> String {
        list.iter().map(ToString::to_string).collect::<Vec<_>>().join(self.0)
    }
}

/// A cast for every item of a list: `Each(DateFormat("%d/%m/%Y"))`.
#[derive(Clone, Copy, Debug)]
pub struct Each<C>(pub C);

impl<T, C: InputCast<T>> InputCast<Vec<T>> for Each<C> {
    type Wire = Vec<C::Wire>;

    fn read(&self, wire: Self::Wire) -> Result<Vec<T>, Violations> {
        gather(wire.into_iter().map(|item| self.0.read(item)))
    }
}

impl<T, C: OutputCast<T>> OutputCast<Vec<T>> for Each<C> {
    type Wire = Vec<C::Wire>;

    fn write(&self, list: &Vec<T>) -> Self::Wire {
        list.iter().map(|item| self.0.write(item)).collect()
    }
}

fn gather<T>(items: impl Iterator<Item = Result<T, Violations>>) -> Result<Vec<T>, Violations> {
    let (mut list, mut found) = (Vec::new(), Violations::new());
    for (index, item) in items.enumerate() {
        match item {
            Ok(item) => list.push(item),
            Err(violations) => found.extend(violations.under(&format!("/{index}"))),
        }
    }
    found.into_result().map(|()| list)
}

/// A cast for the value inside an `Option` or a `Patch`.
#[doc(hidden)]
pub struct Lifted<C>(pub C);

impl<T, C: InputCast<T>> InputCast<Option<T>> for Lifted<C> {
    type Wire = Option<C::Wire>;

    fn read(&self, wire: Self::Wire) -> Result<Option<T>, Violations> {
        wire.map(|wire| self.0.read(wire)).transpose()
    }
}

impl<T, C: OutputCast<T>> OutputCast<Option<T>> for Lifted<C> {
    type Wire = Option<C::Wire>;

    fn write(&self, value: &Option<T>) -> Self::Wire {
        value.as_ref().map(|value| self.0.write(value))
    }
}

impl<T, C: InputCast<T>> InputCast<Patch<T>> for Lifted<C> {
    type Wire = Patch<C::Wire>;

    fn read(&self, wire: Self::Wire) -> Result<Patch<T>, Violations> {
        let Some(sent) = wire.into_option() else { return Ok(Patch::Absent) };
        sent.map(|wire| self.0.read(wire)).transpose().map(Patch::from)
    }
}

impl<T, C: OutputCast<T>> OutputCast<Patch<T>> for Lifted<C> {
    type Wire = Patch<C::Wire>;

    fn write(&self, value: &Patch<T>) -> Self::Wire {
        value.as_ref().map(|value| self.0.write(value))
    }
}

/// Reads a field through its cast, unless this is the stored form.
#[doc(hidden)]
pub fn cast_input<'de, T: Input, C: InputCast<T>, D: Deserializer<'de>>(
    cast: &C,
    from: D,
    reading: &mut Reading<'_>,
) -> Result<Option<T>, D::Error> {
    if reading.is_stored() {
        return T::read(from, reading);
    }
    reading.via(from, |wire| cast.read(wire).and_then(|mut it| it.admit().map(|()| it)))
}

/// The shape of what an input cast takes.
#[doc(hidden)]
pub fn input_shape<T, C: InputCast<T>>(_: &C) -> Shape {
    C::Wire::shape().rule(Rule::Custom("cast"))
}

/// The shape of what an output cast gives.
#[doc(hidden)]
pub fn output_shape<T, C: OutputCast<T>>(_: &C) -> Shape {
    C::Wire::shape()
}
