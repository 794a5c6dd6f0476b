//! The only ways to make a declared value. Each runs the type's rules.

use std::fmt;
use std::hash::{Hash, Hasher};

use chrono::{DateTime, Utc};
use serde::Deserializer;

use crate::reading::{Record, read_fields};
use crate::shape::FieldDefault;
use crate::{
    Input, Json, Output, Presence, ReadError, Reading, Shape, Violation, Violations, Writing,
};

/// A struct declared with `#[value]` or `#[dto]`.
pub trait Declared: Sized {
    /// Its fields, as a tuple.
    type Fields: Clone;
    /// `Infallible` if it has no rules.
    type Error: Into<Violations>;

    /// Normalises and checks each field. One that `was_read` has already been admitted.
    fn check_fields(fields: &mut Self::Fields, was_read: bool) -> Result<(), Self::Error>;
    /// Runs the cross-field rules.
    fn check_whole(&self) -> Result<(), Self::Error>;
    /// Puts the fields in the struct.
    fn wrap(fields: CallNewToMake<Self>) -> Self;
}

/// The fields of a `T`. Only this module can make or change one, so code next to the declaration
/// has no more access than code in another crate. The name is the advice that such code is given:
/// "expected `CallNewToMake<Sku>`, found `String`".
pub struct CallNewToMake<T: Declared>(T::Fields);

impl<T: Declared> CallNewToMake<T> {
    /// Borrows the fields.
    pub fn get(&self) -> &T::Fields {
        &self.0
    }

    /// Gives up the fields.
    pub fn take(self) -> T::Fields {
        self.0
    }
}

impl<T: Declared> Clone for CallNewToMake<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Declared<Fields: Copy>> Copy for CallNewToMake<T> {}

/// Makes a value from its fields.
pub fn build<T: Declared>(mut fields: T::Fields) -> Result<T, T::Error> {
    T::check_fields(&mut fields, false)?;
    finish(fields)
}

#[inline]
fn finish<T: Declared>(fields: T::Fields) -> Result<T, T::Error> {
    let value = T::wrap(CallNewToMake(fields));
    value.check_whole().map(|()| value)
}

/// Reads a struct with named fields, each of which is checked as it arrives.
#[inline]
pub fn read_record<'de, T, D>(from: D, reading: &mut Reading<'_>) -> Result<Option<T>, D::Error>
where
    T: Declared + Record<Values = <T as Declared>::Fields>,
    D: Deserializer<'de>,
{
    Ok(read_fields::<T, D>(from, reading)?.and_then(|fields| reading.accept(finish(fields))))
}

/// Makes a single-field value from what was read for that field.
#[inline]
pub fn read_single<T, F>(field: Option<F>, reading: &mut Reading<'_>) -> Option<T>
where
    T: Declared<Fields = (F,)>,
{
    let mut fields = (field?,);
    reading.accept(T::check_fields(&mut fields, true))?;
    reading.accept(finish(fields))
}

/// Admits and checks one field of a constructor, and files what is wrong under `pointer`.
pub fn check_field<T: Input>(
    value: &mut T,
    rules: impl FnOnce(&mut T) -> Result<(), Violations>,
    pointer: &str,
    found: &mut Violations,
) {
    if let Err(violations) = value.admit().and_then(|()| rules(value)) {
        found.extend(violations.under(pointer));
    }
}

/// The rules of a field that has none.
#[inline]
pub fn no_rules<T>(_: &mut T) -> Result<(), Violations> {
    Ok(())
}

/// A rule's answer, whichever type of error it has.
#[inline]
pub fn violations(checked: Result<(), impl Into<Violations>>) -> Result<(), Violations> {
    checked.map_err(Into::into)
}

/// Whether a field is anything but an absent [`Patch`](crate::Patch).
#[inline]
pub fn is_sent(field: &impl Output) -> bool {
    field.presence() != Presence::Absent
}

/// The value of `default = now`, if the reading has a time.
pub fn now<T>(reading: &Reading<'_>) -> Option<Result<T, Violations>>
where
    T: TryFrom<DateTime<Utc>, Error: Into<Violations>>,
{
    reading.now().map(|now| T::try_from(now).map_err(Into::into))
}

/// A field's default, as its shape shows it.
pub fn stated_default(default: Result<impl Output, Violations>, secret: bool) -> FieldDefault {
    let shown = default.ok().filter(|_| !secret).and_then(|it| Writing::stored().tree(&it).ok());
    FieldDefault::Value(shown.unwrap_or_default())
}

/// The shape of a value around one field. The field's examples may break the value's rules.
pub fn wrapped(mut field: Shape) -> Shape {
    field.examples.clear();
    field
}

/// The value of a `Default` implementation.
///
/// # Panics
///
/// If the declared default breaks the type's own rules. No input reaches this.
pub fn default_of<T>(name: &str, made: Result<T, impl Into<Violations>>) -> T {
    made.unwrap_or_else(|error| panic!("the default of {name} breaks its rules: {}", error.into()))
}

fn violations_of(error: ReadError) -> Violations {
    match error {
        ReadError::Invalid(violations) => violations,
        other => Violation::stated("malformed", other.to_string()).into(),
    }
}

/// Reads a default that was declared as a literal, through the rules of the field's type.
pub fn literal<T: Input>(json: &str) -> Result<T, Violations> {
    Reading::stored().json(json).map_err(violations_of)
}

/// `FromStr` for a value that prints as one piece of text.
pub fn parse_text<T: Input>(text: &str) -> Result<T, Violations> {
    let from = serde::de::value::StrDeserializer::<serde_json::Error>::new(text);
    Reading::api().lenient().from(from).map_err(violations_of)
}

/// `FromStr` for a value that prints as JSON.
pub fn parse_json<T: Input>(text: &str) -> Result<T, Violations> {
    Reading::api().json(text).map_err(violations_of)
}

/// `FromStr` for a value around one field, which may print either way.
pub fn parse_printed<T: Input>(text: &str) -> Result<T, Violations> {
    if text.starts_with(['{', '[']) {
        parse_json(text).or_else(|found| parse_text(text).map_err(|_| found))
    } else {
        parse_text(text)
    }
}

/// `Display` as API JSON, with no quotes around a lone string.
pub fn display_json(value: &impl Output, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match Writing::api().tree(value) {
        Ok(Json::String(text)) => f.pad(&text),
        Ok(tree) => fmt::Display::fmt(&tree, f),
        Err(error) => write!(f, "<{error}>"),
    }
}

/// Hashes so that `0.0` and `-0.0`, which are equal, hash alike. NaN is refused on the way in.
pub fn hash_float(float: impl Into<f64>, state: &mut impl Hasher) {
    (float.into() + 0.0).to_bits().hash(state);
}

/// A builder's slot that has been filled.
#[diagnostic::on_unimplemented(
    message = "the required field `{Self}` has not been set",
    label = "call the builder's method of that name before `build()`",
    note = "to make the field optional, give it an `Option` type or `#[input(default)]`"
)]
pub trait Given<T> {
    /// What it was filled with.
    fn given(self) -> T;
}

#[diagnostic::do_not_recommend]
impl<T> Given<T> for (T,) {
    fn given(self) -> T {
        self.0
    }
}
