//! A collection as the rows of a child table.

use std::marker::PhantomData;

use ladework_model::__private::Fields;
use ladework_model::{Aggregate, Data, Id};

use super::{Cast, Parts, column, embedded, entity};
use crate::mapping::{Field, Storage, TableBuilder};

/// A `Vec` as rows of `table`, in order, with a column for each part of an item.
///
/// The rows carry the aggregate's key in a column named after it, such as `order_id`, and their
/// `position` from 0. A save writes the rows whose item changed.
///
/// In [`table!`](crate::table), the items can also be `#[entity]`s. By hand, that is
/// `Children::new(table, entity(""))`.
pub fn children<T: Data>(table: &str) -> Children<Parts<T>> {
    Children::new(table, embedded(""))
}

/// A list of other aggregates' ids as rows of `table`, in order, in a column such as `category_id`.
///
/// A query resolves them with `view.load_all(&ids)`: one read, however many there are. An
/// aggregate cannot be removed while it is in such a list.
pub fn references<B: Aggregate>(table: &str) -> Children<Parts<Id<B>>> {
    Children {
        refers_to: Some(B::NAME),
        ..Children::new(table, column(&format!("{}_id", B::NAME)))
    }
}

/// A child table. See [`children`] and [`references`].
#[derive(Debug)]
pub struct Children<C> {
    table: String,
    key: Option<String>,
    item: C,
    refers_to: Option<&'static str>,
}

impl<C: Cast> Children<C> {
    /// Rows of `table`, whose columns come from a cast for one item.
    pub fn new(table: &str, item: C) -> Self {
        Self { table: table.to_owned(), key: None, item, refers_to: None }
    }

    /// Names the column that holds the aggregate's key.
    #[must_use]
    pub fn key(self, column: &str) -> Self {
        Self { key: Some(column.to_owned()), ..self }
    }
}

impl<T: Data> Children<Parts<T>> {
    /// Keeps each item in a `uuid` column. See [`Parts::uuid`].
    pub fn uuid(self) -> Children<impl Cast<Value = T>> {
        let Self { table, key, item, refers_to } = self;
        Children { table, key, item: item.uuid(), refers_to }
    }
}

impl<C: Cast> Storage for Children<C> {
    type Value = Vec<C::Value>;

    fn attach<A: Aggregate>(
        self,
        table: &mut TableBuilder<A>,
        get: fn(&A) -> &Self::Value,
    ) -> Field<Self::Value> {
        let key = self.key.unwrap_or_else(|| format!("{}_id", A::NAME));
        table.add_children(&self.table, &key, self.item, self.refers_to, get)
    }
}

/// Lets `table!` choose the cast for a list's items: its own method is preferred, if it applies.
#[derive(Debug)]
pub struct Items<T>(PhantomData<T>);

impl<T> Items<T> {
    /// The items of the field that `get` reads.
    pub fn of<A>(_get: fn(&A) -> &Vec<T>) -> Self {
        Self(PhantomData)
    }
}

impl<T: Data> Items<T> {
    /// Rows of values.
    pub fn children(self, table: &str) -> Children<Parts<T>> {
        children(table)
    }
}

/// See [`Items`].
pub trait EntityItems<T: PartialEq + 'static> {
    /// Rows of entities.
    fn children(self, table: &str) -> Children<impl Cast<Value = T> + use<Self, T>>;
}

impl<T: Fields + PartialEq> EntityItems<T> for Items<T> {
    fn children(self, table: &str) -> Children<impl Cast<Value = T> + use<T>> {
        Children::new(table, entity(""))
    }
}
