//! The promise that a value cannot change behind a shared reference.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

/// A type with no `Cell`, `Mutex` or atomic in it, at any depth.
///
/// The macros implement this after checking each field. An implementation by hand is a promise.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not known to be immutable, so it cannot be a field here",
    label = "this type could change after it was checked",
    note = "replace a `Cell`, `RefCell`, `Mutex` or atomic with the plain value, and change it through a `with_*` copy",
    note = "declare a type of your own with `#[value]` or `#[dto]`, or write `impl Immutable` for it if it has no interior mutability"
)]
pub trait Immutable {}

/// Compiles only for an immutable `T`.
pub const fn assert_immutable<T: Immutable + ?Sized>() {}

macro_rules! immutable {
    ($($type:ty),*) => { $(impl Immutable for $type {})* };
}

immutable!((), bool, char, str, String, f32, f64, serde_json::Value);
immutable!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
immutable!(chrono::NaiveDate, chrono::NaiveTime, chrono::DateTime<chrono::Utc>);
immutable!(chrono::NaiveDateTime, std::time::Duration);
#[cfg(feature = "decimal")]
immutable!(rust_decimal::Decimal);
#[cfg(feature = "uuid")]
immutable!(uuid::Uuid);

impl<T: Immutable + ?Sized> Immutable for &T {}
impl<T: Immutable + ?Sized> Immutable for Box<T> {}
impl<T: Immutable + ?Sized> Immutable for Arc<T> {}
impl<T: Immutable> Immutable for [T] {}
impl<T: Immutable> Immutable for Vec<T> {}
impl<T: Immutable> Immutable for Option<T> {}
impl<T: Immutable> Immutable for crate::Patch<T> {}
impl<T: Immutable> Immutable for BTreeSet<T> {}
impl<K: Immutable, V: Immutable> Immutable for BTreeMap<K, V> {}
impl<T: Immutable, H> Immutable for HashSet<T, H> {}
impl<K: Immutable, V: Immutable, H> Immutable for HashMap<K, V, H> {}
