//! How one field becomes columns, and back.
//!
//! | Cast | Keeps a field as |
//! |---|---|
//! | [`column()`] | one column of the value's own type |
//! | [`embedded`] | a column for each part, with a prefix; nested and optional too |
//! | [`json`] | one JSON column; also for a collection |
//! | [`tagged`] | a column for the variant, and JSON for its fields |
//! | [`encrypted`] | one column of ciphertext |
//! | [`children`], [`references`] | rows of a child table, in order |
//! | [`state`] | a guarded column for the status, and columns for each datum |
//! | [`entity`] | a column for each field of an `#[entity]` |
//! | [`derived`] | nothing: it is worked out from other columns on load |
//! | [`text`], [`serde_json`](serde_json()) | one column, for a type from another crate |
//!
//! For anything else, adapt one of these with [`Cast::convert`], or implement [`Cast`].

mod adapters;
mod children;
mod column;
mod derived;
mod error;
mod fields;
mod foreign;
mod json;
mod parts;
mod rules;
mod state;
mod stored;
mod tagged;

pub use children::{Children, children, references};
#[doc(hidden)]
pub use children::{EntityItems as __EntityItems, Items as __Items};
pub use column::Column;
pub(crate) use column::Holding;
pub use derived::derived;
pub use error::CastError;
pub use fields::entity;
pub(crate) use fields::usual;
pub use foreign::{serde_json, text};
pub use json::{Json, encrypted, json};
pub use parts::{Parts, column, embedded};
pub(crate) use rules::key_column;
pub(crate) use state::hold;
pub use state::state;
pub use tagged::tagged;

use crate::cell::Cell;

/// Turns a value into cells, and cells into a checked value.
///
/// A cast is a type of its own, so the value needs no storage trait and can come from any crate.
///
/// ```
/// use std::time::Duration;
///
/// use ladework_store::cast::{Cast, CastError, Column};
/// use ladework_store::{Cell, CellType};
///
/// struct Seconds(&'static str);
///
/// impl Cast for Seconds {
///     type Value = Duration;
///
///     fn columns(&self) -> Vec<Column> {
///         vec![Column::new(self.0, CellType::Integer).check("{} >= 0")]
///     }
///
///     fn write(&self, value: &Duration, cells: &mut [Cell]) -> Result<(), CastError> {
///         cells[0] = Cell::Integer(value.as_secs().try_into().map_err(CastError::new)?);
///         Ok(())
///     }
///
///     fn read(&self, cells: &mut [Cell]) -> Result<Duration, CastError> {
///         let [Cell::Integer(seconds)] = *cells else { return Err(CastError::new("not a number")) };
///         seconds.try_into().map(Duration::from_secs).map_err(CastError::new)
///     }
/// }
///
/// let timeout = Seconds("timeout").optional();
/// assert_eq!(timeout.read(&mut [Cell::Integer(90)])?, Some(Duration::from_secs(90)));
/// assert_eq!(timeout.read(&mut [Cell::Null])?, None);
/// assert!(timeout.read(&mut [Cell::Integer(-1)]).is_err());
/// # Ok::<(), CastError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a cast",
    note = "use one from `ladework_store::cast`, such as `column`, `embedded` or `json`"
)]
pub trait Cast: Send + Sync + 'static {
    /// The field's type. A save skips a field whose value is equal to the one loaded.
    type Value: PartialEq + 'static;

    /// The columns, in the order of the cells. Asked when the table is built.
    fn columns(&self) -> Vec<Column>;

    /// Fills `cells`, which holds a [`Cell::Null`] for each column.
    fn write(&self, value: &Self::Value, cells: &mut [Cell]) -> Result<(), CastError>;

    /// Builds the value, and may move text out of `cells` to do so. A table has already decrypted
    /// each cell and checked it against its column's type.
    fn read(&self, cells: &mut [Cell]) -> Result<Self::Value, CastError>;

    /// Lets no two aggregates have the same value. The command that collides is rejected with
    /// `already_exists`. Any number may have `None`.
    fn unique(self) -> impl Cast<Value = Self::Value>
    where
        Self: Sized,
    {
        adapters::Unique(self)
    }

    /// Stores an `Option` of the value, with `None` as `NULL` in every column.
    ///
    /// The casts for the model's types take an `Option` as they are; this is for the others.
    fn optional(self) -> impl Cast<Value = Option<Self::Value>>
    where
        Self: Sized,
    {
        adapters::Optional::new(self)
    }

    /// Stores another type by way of this cast's.
    ///
    /// ```
    /// use std::net::Ipv4Addr;
    ///
    /// use ladework_store::Cell;
    /// use ladework_store::cast::{Cast, CastError, column};
    ///
    /// let address = column("address")
    ///     .convert(|address: &Ipv4Addr| Ok(address.to_bits()), |bits| Ok(Ipv4Addr::from_bits(bits)));
    /// assert_eq!(address.read(&mut [Cell::Integer(0x7f00_0001)])?, Ipv4Addr::LOCALHOST);
    /// # Ok::<(), CastError>(())
    /// ```
    fn convert<T, W, R>(self, write: W, read: R) -> impl Cast<Value = T>
    where
        Self: Sized,
        T: PartialEq + 'static,
        W: Fn(&T) -> Result<Self::Value, CastError> + Send + Sync + 'static,
        R: Fn(Self::Value) -> Result<T, CastError> + Send + Sync + 'static,
    {
        adapters::Converted { inner: self, write, read, value: std::marker::PhantomData }
    }
}
