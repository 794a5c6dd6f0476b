//! The traits that the macros implement, and that can be implemented by hand.

use std::fmt::Debug;

use serde::{Deserializer, Serializer};

use crate::{Immutable, Presence, Reading, Shape, Violations, Writing};

/// A type that can say what it looks like. Schemas, forms, importers and columns all start here.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no shape",
    note = "declare it with `#[value]` or `#[dto]`, or implement `Describe` by hand"
)]
pub trait Describe {
    /// The type's structure, rules and documentation. It is built on each call.
    fn shape() -> Shape;
}

/// A type that is read through its rules.
///
/// ```
/// use ladework_model::{Deserializer, Input, Reading, Violation};
///
/// #[derive(Debug)]
/// struct Even(u32);
///
/// impl Input for Even {
///     fn read<'de, D: Deserializer<'de>>(from: D, reading: &mut Reading<'_>) -> Result<Option<Self>, D::Error> {
///         reading.via(from, |number: u32| match number % 2 {
///             0 => Ok(Even(number)),
///             _ => Err(Violation::new("odd", "must be even")),
///         })
///     }
/// }
///
/// let error = Reading::api().json::<Vec<Even>>("[2, 3]").unwrap_err();
/// assert_eq!(error.to_string(), "/1: must be even");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read as input",
    note = "declare it with `#[value]` or `#[dto]`, or implement `Input` by hand"
)]
pub trait Input: Sized {
    /// Consumes one value. `Ok(None)` means that violations were recorded in `reading`, which goes
    /// on. `Err` is for input that cannot be read any further.
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error>;

    /// What a field of this type holds when it was left out. `None` makes the field required.
    fn absent() -> Option<Self> {
        None
    }

    /// Holds a value that was made in code to what [`read`](Self::read) demands: no NUL in text,
    /// no NaN, whole microseconds. Constructors call it on each field. A type that guards its own
    /// construction has nothing to do here.
    fn admit(&mut self) -> Result<(), Violations> {
        Ok(())
    }
}

/// A type that is written in its API form or its stored form.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written as output",
    note = "declare it with `#[value]` or `#[dto]`, or implement `Output` by hand"
)]
pub trait Output {
    /// Writes the value in the form that `writing` asks for.
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error>;

    /// Whether there is a value. An absent field is left out of the output.
    fn presence(&self) -> Presence {
        Presence::Present
    }
}

/// Everything that a message, a reply, an event or one of their fields must be.
pub trait Data:
    Input + Output + Describe + Immutable + Clone + Debug + PartialEq + Send + Sync + 'static
{
}

impl<T> Data for T where
    T: Input + Output + Describe + Immutable + Clone + Debug + PartialEq + Send + Sync + 'static
{
}

/// Implements serde's `Serialize` and `Deserialize` in the API form, for a type whose [`Input`]
/// and [`Output`] are written by hand: `impl_serde!(Money);`
#[macro_export]
macro_rules! impl_serde {
    ($type:ty) => {
        impl $crate::__private::serde::Serialize for $type {
            fn serialize<S: $crate::Serializer>(
                &self,
                to: S,
            ) -> ::core::result::Result<S::Ok, S::Error> {
                $crate::Output::write(self, to, &$crate::Writing::api())
            }
        }

        impl<'de> $crate::__private::serde::Deserialize<'de> for $type {
            fn deserialize<D: $crate::Deserializer<'de>>(
                from: D,
            ) -> ::core::result::Result<Self, D::Error> {
                $crate::Reading::api().deserialize(from)
            }
        }
    };
}
