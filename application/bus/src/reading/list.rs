//! A list of aggregates, declared once for every store.

use ladework_model::{Aggregate, Data, Id};

use super::field::Field;
use super::filter::Filter;
use crate::Fault;
use crate::ports::{AnyField, Condition, Projection};

/// Declares how the aggregates of one kind can be filtered, searched and sorted.
///
/// ```
/// use ladework_bus::prelude::*;
///
/// #[value(chars = 1..=20)]
/// pub struct Code(String);
///
/// #[aggregate(key = Code)]
/// pub struct Book {
///     id: Id<Book>,
///     title: String,
///     shelf: Option<Code>,
///     year: u16,
///     is_lent: bool,
///     events: Events,
/// }
///
/// list! {
///     /// The library's books.
///     pub struct Books of Book {
///         filter { is_lent: bool }
///         index { shelf: Code }
///         order { year: u16, title: String }
///         search { title }
///     }
/// }
///
/// async fn newest_at_hand(view: &View, words: Option<&str>) -> Outcome<Page<Book>> {
///     let books = Books::all().is_lent(Some(false)).year(Filter::range(1990..)).search(words);
///     view.list(books.sorted_by(|books| books.year).descending(), 20, None).await
/// }
/// # fn main() {}
/// ```
///
/// Each section can be left out, and they come in this order. Each field of the first three becomes
/// a method that takes a [`Filter`].
///
/// | Section | Its fields |
/// |---|---|
/// | `filter` | Are tested while the list is walked. For what most aggregates pass, or what changes often |
/// | `index` | Lead an index, so that a rare value is found at once |
/// | `order` | Can be sorted by, and have an index. The first is the default, and the id breaks ties |
/// | `search` | Are searched for a text, in any case. The registry needs [`searchable`](crate::Registry::searchable) |
///
/// The type of an optional field is written without its `Option`, and that of a `State` is its
/// status. `name: Type = |aggregate| ..` declares a value that the table keeps in the column `name`.
#[macro_export]
macro_rules! list {
    (
        $(#[$meta:meta])*
        $vis:vis struct $name:ident of $aggregate:ty {
            $(filter { $($filter:ident: $filter_type:ty $(= $filter_get:expr)?),+ $(,)? })?
            $(index { $($index:ident: $index_type:ty $(= $index_get:expr)?),+ $(,)? })?
            $(order { $($order:ident: $order_type:ty $(= $order_get:expr)?),+ $(,)? })?
            $(search { $($search:ident $(= $search_get:expr)?),+ $(,)? })?
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone)]
        #[must_use]
        #[allow(dead_code)]
        $vis struct $name {
            __criteria: $crate::__reading::Criteria,
            $($(
                #[doc = "An order, for `sorted_by`."]
                $vis $order: $crate::Sort,
            )+)?
        }

        #[allow(dead_code, clippy::wrong_self_convention)]
        impl $name {
            $($($crate::list!(@filter $vis $aggregate, $filter: $filter_type $(= $filter_get)?);)+)?
            $($($crate::list!(@filter $vis $aggregate, $index: $index_type $(= $index_get)?);)+)?
            $($($crate::list!(@filter $vis $aggregate, $order: $order_type $(= $order_get)?);)+)?
            $(
                #[doc = ::core::concat!("Only those that hold this text in", $(" `", ::core::stringify!($search), "`",)+ ".")]
                $vis fn search(mut self, text: ::core::option::Option<&str>) -> Self {
                    self.__criteria.search(text);
                    self
                }
            )?
        }

        impl $crate::List for $name {
            type Of = $aggregate;

            fn all() -> Self {
                Self {
                    __criteria: ::core::default::Default::default(),
                    $($($order: $crate::Sort::__new(::core::stringify!($order)),)+)?
                }
            }

            fn __criteria(&mut self) -> &mut $crate::__reading::Criteria {
                &mut self.__criteria
            }

            fn declaration() -> $crate::ports::Declaration {
                $crate::ports::Declaration::__new(
                    ::core::stringify!($name),
                    ::std::vec![$($($crate::list!(@field $aggregate, $filter: $filter_type $(= $filter_get)?)),+)?],
                    ::std::vec![$($($crate::list!(@field $aggregate, $index: $index_type $(= $index_get)?)),+)?],
                    ::std::vec![$($($crate::list!(@field $aggregate, $order: $order_type $(= $order_get)?)),+)?],
                )$(.__search::<$aggregate>(&[$(::core::stringify!($search)),+], |aggregate| {
                    ::std::vec![$(
                        $crate::__peek!($aggregate, aggregate, $search $(= $search_get)?)
                            .map(|text| ::std::string::ToString::to_string(&text))
                    ),+]
                }))?
            }
        }
    };
    (@field $aggregate:ty, $name:ident: $type:ty $(= $get:expr)?) => {
        $crate::ports::AnyField::of::<$aggregate, $type>($crate::field!($aggregate: $name $(= $get)?))
    };
    (@filter $vis:vis $aggregate:ty, $name:ident: $type:ty $(= $get:expr)?) => {
        #[doc = ::core::concat!("Only those whose `", ::core::stringify!($name), "` passes.")]
        $vis fn $name(mut self, filter: impl ::core::convert::Into<$crate::Filter<$type>>) -> Self {
            self.__criteria.filter($crate::field!($aggregate: $name $(= $get)?), filter.into());
            self
        }
    };
}

/// Some aggregates of one kind, in an order. [`list!`](crate::list) declares one, and
/// [`View::list`](crate::View::list) reads it.
pub trait List: Clone + Send + Sync {
    /// What it lists.
    type Of: Aggregate;

    /// Every one, in the first of its orders.
    fn all() -> Self;

    /// Its fields, for stores.
    fn declaration() -> Declaration;

    #[doc(hidden)]
    fn __criteria(&mut self) -> &mut Criteria;

    /// In another of its orders, as in `.sorted_by(|books| books.year)`. A missing value comes first.
    #[must_use]
    fn sorted_by(mut self, order: impl FnOnce(&Self) -> Sort) -> Self {
        self.__criteria().order = Some(order(&self).0);
        self
    }

    /// The other way round.
    #[must_use]
    fn descending(mut self) -> Self {
        self.__criteria().is_descending = true;
        self
    }

    /// From behind this aggregate on, for an API whose cursors are ids. Unless the list is in the
    /// order of its ids, that aggregate must still exist.
    #[must_use]
    fn after_id(mut self, id: Option<&Id<Self::Of>>) -> Self {
        self.__criteria().after_id = id.map(ToString::to_string);
        self
    }
}

/// One of the orders of a [`List`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sort(&'static str);

impl Sort {
    #[doc(hidden)]
    pub fn __new(field: &'static str) -> Self {
        Self(field.trim_start_matches("r#"))
    }
}

/// What has been asked of a list so far.
#[derive(Debug, Clone, Default)]
pub struct Criteria {
    pub(crate) conditions: Vec<Result<Condition, Fault>>,
    pub(crate) search: Option<String>,
    pub(crate) order: Option<&'static str>,
    pub(crate) is_descending: bool,
    pub(crate) after_id: Option<String>,
}

impl Criteria {
    /// Adds a condition, unless the filter lets everything pass.
    pub fn filter<A: Aggregate, T: Data>(&mut self, field: Field<A, T>, filter: Filter<T>) {
        let condition = |test| Condition { field: AnyField::of(field), test };
        self.conditions.extend(filter.test().transpose().map(|test| test.map(condition)));
    }

    /// Every text holds the empty one.
    pub fn search(&mut self, text: Option<&str>) {
        self.search = text.filter(|text| !text.is_empty()).map(str::to_uppercase);
    }
}

/// The fields of a [`List`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Declaration {
    /// The name of the list's type.
    pub name: &'static str,
    /// Those that it only filters by.
    pub filters: Vec<AnyField>,
    /// Those whose filter should have an index.
    pub indexed: Vec<AnyField>,
    /// Those that it sorts by.
    pub orders: Vec<AnyField>,
    /// The text that it searches.
    pub search: Option<Projection>,
}

impl Declaration {
    #[doc(hidden)]
    pub fn __new(
        name: &'static str,
        filters: Vec<AnyField>,
        indexed: Vec<AnyField>,
        orders: Vec<AnyField>,
    ) -> Self {
        Self { name, filters, indexed, orders, search: None }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn __search<A: Aggregate>(
        self,
        names: &[&str],
        texts: fn(&A) -> Vec<Option<String>>,
    ) -> Self {
        let name = format!("{}_search_{}", A::NAME, names.join("_"));
        Self { search: Some(super::projection::searched(name, texts)), ..self }
    }
}
