//! `Input`, `Output` and `Describe` for the types that fields are made of.

mod collection;
#[cfg(feature = "decimal")]
mod decimal;
mod duration;
mod keyed;
mod local_time;
mod number;
mod text;
mod time;

pub(crate) use self::time::year_out_of_range;

/// Implements `Describe` for types whose shape is a bare kind.
macro_rules! describe {
    ($($type:ty => $kind:ident),*) => {$(
        impl crate::Describe for $type {
            fn shape() -> crate::Shape {
                crate::Shape::new(crate::shape::Kind::$kind)
            }
        }
    )*};
}

use describe;
