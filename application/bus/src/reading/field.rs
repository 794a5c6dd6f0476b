//! A value that an aggregate has, by name.

use std::fmt;

use ladework_model::{State, States};

/// Names a field of an aggregate, for a lookup: `field!(Customer: email)`.
///
/// See [`UnitOfWork::find_by`](crate::UnitOfWork::find_by).
#[macro_export]
macro_rules! field {
    ($aggregate:ty: $name:ident $(= $get:expr)?) => {
        $crate::Field::<$aggregate, _>::new(::core::stringify!($name), |aggregate| {
            $crate::__peek!($aggregate, aggregate, $name $(= $get)?)
        })
    };
}

/// A copy of a field, or what a closure makes of the aggregate, as an `Option`.
#[doc(hidden)]
#[macro_export]
macro_rules! __peek {
    ($type:ty, $aggregate:ident, $name:ident) => {{
        #[allow(unused_imports)]
        use $crate::__reading::Plain as _;
        $crate::__reading::Peek($crate::__model::Entity::parts($aggregate).$name).value()
    }};
    ($type:ty, $aggregate:ident, $name:ident = $get:expr) => {{
        #[allow(unused_imports)]
        use $crate::__reading::Plain as _;
        let get: fn(&$type) -> _ = $get;
        $crate::__reading::Peek(&get($aggregate)).value()
    }};
}

/// A `T` that an `A` has, or may have. [`field!`](crate::field) makes one.
pub struct Field<A, T> {
    pub(crate) name: &'static str,
    pub(crate) get: fn(&A) -> Option<T>,
}

impl<A, T> Field<A, T> {
    /// What `get` reads. A store finds it in the field of this name, or else in the column.
    pub fn new(name: &'static str, get: fn(&A) -> Option<T>) -> Self {
        Self { name: name.trim_start_matches("r#"), get }
    }
}

impl<A, T> Clone for Field<A, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A, T> Copy for Field<A, T> {}

impl<A, T> fmt::Debug for Field<A, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// An inherent method is chosen before a trait's, which lets one macro read three kinds of field.
#[derive(Debug)]
pub struct Peek<T>(pub T);

impl<T: Clone> Peek<&Option<T>> {
    /// The value, if there is one.
    pub fn value(self) -> Option<T> {
        self.0.clone()
    }
}

impl<S: States> Peek<&State<S>> {
    /// The status.
    pub fn value(self) -> Option<S::Status> {
        Some(self.0.status())
    }
}

/// Any other field.
pub trait Plain<T> {
    /// The value.
    fn value(self) -> Option<T>;
}

impl<T: Clone> Plain<T> for Peek<&T> {
    fn value(self) -> Option<T> {
        Some(self.0.clone())
    }
}
