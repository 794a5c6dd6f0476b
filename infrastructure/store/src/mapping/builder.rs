//! Puts a table together, field by field.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use ladework_model::Aggregate;

use super::definition::Definition;
use super::row::Field;
use super::save::Save;
use super::tables::{Source, Tables};
use crate::cast::{Cast, CastError};
use crate::cell::Cell;
use crate::layout::{Encoder, MappingError};

/// A way to keep a field: any [`Cast`], a child table, or a field derived from others.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not say how to store a field",
    note = "use a cast from `ladework_store::cast`, or implement `Cast`"
)]
pub trait Storage {
    /// The field's type.
    type Value: 'static;

    /// Adds the field that `get` reads to `table`. [`TableBuilder::field`] calls this.
    fn attach<A: Aggregate>(
        self,
        table: &mut TableBuilder<A>,
        get: fn(&A) -> &Self::Value,
    ) -> Field<Self::Value>;
}

impl<C: Cast> Storage for C {
    type Value = C::Value;

    fn attach<A: Aggregate>(
        self,
        table: &mut TableBuilder<A>,
        get: fn(&A) -> &C::Value,
    ) -> Field<C::Value> {
        let columns = table.tables.root.add(self.columns());
        let cast = Arc::new(self);
        table.add_encoder(Arc::clone(&cast), columns.clone());
        table.writers.push(Box::new({
            let (cast, columns) = (Arc::clone(&cast), columns.clone());
            move |before, after, save| save.columns(&*cast, &columns, before.map(get), get(after))
        }));
        let source = Source { child: None, columns: columns.clone().collect() };
        Field::new(source, move |row| row.columns(&*cast, &columns))
    }
}

/// Adds to a save what changed in one field, between an aggregate as loaded and as it is now.
type Writer<A> =
    Box<dyn Fn(Option<&A>, &A, &mut Save<'_>) -> Result<(), MappingError> + Send + Sync>;

/// A [`Table`](crate::Table) in the making. See [`Table::builder`](crate::Table::builder).
pub struct TableBuilder<A> {
    pub(super) tables: Tables,
    pub(super) writers: Vec<Writer<A>>,
    pub(super) encoders: Vec<Encoder>,
}

impl<A: Aggregate> TableBuilder<A> {
    pub(super) fn new(table: &str, key: &str) -> Self {
        let root = Definition::new(table, key, "version");
        let tables = Tables { root, children: Vec::new(), fields: Vec::new(), copied: Vec::new() };
        Self { tables, writers: Vec::new(), encoders: Vec::new() }
    }

    /// Maps the field `name`, which `get` reads. Pass the result to [`Row::read`](super::Row::read).
    ///
    /// # Panics
    /// If the mapping contradicts itself, such as with two columns of one name.
    pub fn field<S: Storage>(
        &mut self,
        name: &'static str,
        storage: S,
        get: fn(&A) -> &S::Value,
    ) -> Field<S::Value> {
        let earlier = self.encoders.len();
        let field = storage.attach(self, get);
        self.encoders[earlier..].iter_mut().for_each(|it| it.field = Some(name));
        self.tables.fields.push((name, field.source.clone()));
        field
    }

    pub(crate) fn add_children<C: Cast>(
        &mut self,
        table: &str,
        key: &str,
        item: C,
        refers_to: Option<&'static str>,
        get: fn(&A) -> &Vec<C::Value>,
    ) -> Field<Vec<C::Value>> {
        let mut definition = Definition::new(table, key, "position");
        definition.refers_to = refers_to;
        let columns = definition.add(item.columns());
        assert!(
            definition.columns.iter().all(|column| !column.unique && column.guard.is_none()),
            "table {table}: a child's column cannot be unique or guarded, since items change rows"
        );
        let child = self.tables.children.len();
        self.tables.children.push(definition);
        let item = Arc::new(item);
        self.writers.push(Box::new({
            let item = Arc::clone(&item);
            move |before, after, save| {
                save.children(&*item, child, before.map_or(&[], |before| get(before)), get(after))
            }
        }));
        let source = Source { child: Some(child), columns: columns.collect() };
        Field::new(source, move |row| row.children(&*item, child))
    }

    pub(crate) fn add_derived<T, const N: usize>(
        &mut self,
        sources: [&str; N],
        derive: impl Fn([&Cell; N]) -> Result<T, CastError> + Send + Sync + 'static,
    ) -> Field<T> {
        let columns = sources.map(|name| self.tables.root.index_of(name));
        let first_copy = self.tables.copied.len();
        self.tables.copied.extend(columns);
        let names = sources.join(", ");
        let source = Source { child: None, columns: columns.into() };
        Field::new(source, move |row| row.derived(first_copy, &names, &derive))
    }

    pub(super) fn add_write_only<C: Cast>(
        &mut self,
        cast: C,
        compute: impl Fn(&A) -> C::Value + Send + Sync + 'static,
    ) {
        let columns: Range<usize> = self.tables.root.add(cast.columns());
        let cast = Arc::new(cast);
        self.add_encoder(Arc::clone(&cast), columns.clone());
        self.writers.push(Box::new(move |before, after, save| {
            save.columns(&*cast, &columns, before.map(&compute).as_ref(), &compute(after))
        }));
    }

    fn add_encoder<C: Cast>(&mut self, cast: Arc<C>, columns: Range<usize>) {
        let own = &self.tables.root.columns[columns.clone()];
        // An optional value has one column that is `NULL` by itself: the witness of the rest.
        let loose = own
            .iter()
            .filter(|it| it.nullable && !it.part_of.as_ref().is_some_and(|it| it.required));
        self.encoders.push(Encoder {
            field: None,
            is_status: own.first().is_some_and(|first| first.guard.is_some()),
            has_optional_part: loose.count() > usize::from(own.iter().all(|it| it.nullable)),
            encode: Box::new(move |value, cells| Some(cast.write(value.downcast_ref()?, cells))),
            columns,
        });
    }
}

impl<A> fmt::Debug for TableBuilder<A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tables.fmt(formatter)
    }
}
