//! A value as one column for each of its parts.

mod plan;
mod read;
mod write;

use std::marker::PhantomData;

use ladework_model::shape::{Form, Kind};
use ladework_model::{Data, ReadError, Status};

use self::plan::Plan;
use super::adapters::AsUuid;
use super::stored::{reading, writing};
use super::{Cast, CastError, Column};
use crate::cell::Cell;

/// One column of the value's own type: text, a number, a timestamp and so on, which SQL can filter
/// and sort by. `None` is `NULL`. A secret is encrypted.
pub fn column<T: Data>(name: &str) -> Parts<T> {
    Parts::new(Options { name: name.to_owned(), single: true, ..Options::default() })
}

/// A column for each part of the value, at any depth: with the prefix `price_`, money is
/// `price_amount` and `price_currency`. A part that is a collection is JSON, and a secret part is
/// encrypted.
///
/// `None` is `NULL` in every column. Where a present value can be all `NULL` too, one more column,
/// `<prefix>present`, tells them apart.
pub fn embedded<T: Data>(prefix: &str) -> Parts<T> {
    let name = prefix.strip_suffix('_').unwrap_or(prefix).to_owned();
    Parts::new(Options { name, ..Options::default() })
}

/// The cast that [`column()`] and [`embedded`] make.
#[derive(Debug)]
pub struct Parts<T> {
    options: Options,
    plan: Plan,
    value: PhantomData<fn() -> T>,
}

#[derive(Debug, Default)]
struct Options {
    name: String,
    /// Whether there is to be one column, called `name` itself.
    single: bool,
    guarded: bool,
    /// Parts that have no column, by their dotted path.
    fixed: Vec<(String, Cell)>,
    renamed: Vec<(String, String)>,
}

impl<T: Data> Parts<T> {
    fn new(options: Options) -> Self {
        let plan = Plan::new(&T::shape().in_form(Form::Columns), &options);
        Self { options, plan, value: PhantomData }
    }

    /// Leaves out a part that is always the same: `column("price").fixed("currency", &USD)` keeps
    /// only the amount. Saving a value with anything else in that part is an error.
    ///
    /// A part at depth has a dotted path, such as `net.currency`.
    ///
    /// # Panics
    /// If the value has no such part, or `value` is not one plain column's worth.
    #[must_use]
    pub fn fixed<V: Data>(mut self, part: &str, value: &V) -> Self {
        let (cast, mut cell) = (column::<V>(part), [Cell::Null]);
        let plain = matches!(&cast.columns()[..], [column] if !column.encrypted);
        assert!(
            plain && cast.write(value, &mut cell).is_ok(),
            "{part} cannot be fixed to {value:?}"
        );
        let [cell] = cell;
        self.options.fixed.push((part.to_owned(), cell));
        Self::new(self.options)
    }

    /// Gives one of the columns another name.
    ///
    /// # Panics
    /// If there is no such column.
    #[must_use]
    pub fn rename(mut self, column: &str, to: &str) -> Self {
        self.options.renamed.push((column.to_owned(), to.to_owned()));
        Self::new(self.options)
    }

    /// Keeps a UUID, or an id whose key is one, in a `uuid` column. Without this it is text.
    ///
    /// # Panics
    /// If the value is not one column of plain text.
    pub fn uuid(self) -> impl Cast<Value = T> {
        AsUuid::new(self)
    }

    /// Adds to the printed DDL a trigger that refuses an update which the status's table does not
    /// allow. A save that moves the status several transitions on then writes each in turn.
    #[must_use]
    pub fn guarded(mut self) -> Self
    where
        T: Status,
    {
        self.options.guarded = true;
        Self::new(self.options)
    }
}

impl<T: Data> Cast for Parts<T> {
    type Value = T;

    fn columns(&self) -> Vec<Column> {
        let mut columns = self.plan.columns.clone();
        assert!(
            !self.options.single || columns.len() == 1,
            "{} has {} parts, which do not fit the one column {}; use `embedded` or `json`",
            std::any::type_name::<T>(),
            columns.len(),
            self.options.name
        );
        if let (true, Kind::Enum { machine, .. }) = (self.options.guarded, T::shape().kind) {
            columns[0].guard = machine;
        }
        columns
    }

    fn write(&self, value: &T, cells: &mut [Cell]) -> Result<(), CastError> {
        write::into_cells(&writing().of(value), &self.plan.root, cells)
    }

    fn read(&self, cells: &mut [Cell]) -> Result<T, CastError> {
        let root = &self.plan.root;
        let read = match root.json(cells) {
            Some(json) => reading().json(json),
            None => reading().from(read::Cells { node: root, cells }),
        };
        read.map_err(|error| {
            let columns = match &error {
                ReadError::Invalid(violations) => {
                    violations.iter().next().map(|first| root.at(first.pointer()))
                }
                _ => root.malformed(cells),
            };
            let columns =
                columns.filter(|node| !node.columns.is_empty()).unwrap_or(root).columns.clone();
            let names: Vec<_> = self.plan.columns[columns].iter().map(|it| &*it.name).collect();
            CastError::from(error).in_column(names.join(", "))
        })
    }
}
