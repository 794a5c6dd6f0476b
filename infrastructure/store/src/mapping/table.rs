//! An aggregate's mapping, and what the engines ask of it.

use std::any::Any;
use std::fmt;

use ladework_model::__private::{as_stored, on_the_way};
use ladework_model::{Aggregate, Describe, Violations};

use super::builder::TableBuilder;
use super::ddl;
use super::definition::Definition;
use super::row::{Reader, Row};
use super::save::Save;
use crate::cast::{Cast, key_column};
use crate::cell::{CellType, Engine};
use crate::driver::quoted;
use crate::key::KeyType;
use crate::layout::{
    Encoder, IndexColumn, IndexLayout, Layout, Mapping, MappingError, RowChanges, StoredRows,
};
use crate::secrets::Keyring;

/// How the aggregate `A` is kept, on either database. [`table!`](crate::table) makes one.
pub struct Table<A> {
    mapped: TableBuilder<A>,
    layout: Layout,
    restore: Reader<A>,
}

impl<A: Aggregate> Table<A> {
    /// Starts a mapping by hand, for an aggregate without `#[aggregate]` or a legacy table.
    ///
    /// The table has the aggregate's id in the column `key`, and a `version` column.
    /// The [module's page](super) has an example.
    pub fn builder(table: &str, key: &str) -> TableBuilder<A> {
        TableBuilder::new(table, key)
    }

    pub(super) fn new(mapped: TableBuilder<A>, restore: Reader<A>) -> Self {
        let root = mapped.tables.root.layout();
        let children = mapped.tables.children.iter().map(Definition::layout).collect();
        Self { mapped, layout: Layout { root, children }, restore }
    }

    /// Adds columns that each save keeps current and no load turns into a field: a search key, or
    /// a total for lists to show.
    ///
    /// # Panics
    /// If a column's name is taken.
    #[must_use]
    pub fn write_only<C: Cast>(
        mut self,
        cast: C,
        compute: impl Fn(&A) -> C::Value + Send + Sync + 'static,
    ) -> Self {
        self.mapped.add_write_only(cast, compute);
        Self::new(self.mapped, self.restore)
    }

    /// Lets no two aggregates agree in all of these columns. For one field, see [`Cast::unique`].
    ///
    /// # Panics
    /// If a column is not mapped, or is encrypted.
    #[must_use]
    pub fn unique(mut self, columns: &[&str]) -> Self {
        self.mapped.tables.root.add_unique(columns.iter().map(|&name| name.to_owned()).collect());
        Self::new(self.mapped, self.restore)
    }

    /// Declares an index on these columns, for SQL of your own. The next migration creates it.
    ///
    /// # Panics
    /// If a column is neither mapped nor the key, or another index of the table has the name.
    #[must_use]
    pub fn index(self, name: &str, columns: &[&str]) -> Self {
        let root = &self.mapped.tables.root;
        let columns = columns.iter().map(|&name| {
            let name =
                if name == root.key { name } else { &root.columns[root.index_of(name)].name };
            IndexColumn { sqlite: quoted(name), postgres: quoted(name) }
        });
        let index = IndexLayout { name: name.to_owned(), columns: columns.collect() };
        self.with_index(index)
    }

    pub(super) fn with_index(mut self, index: IndexLayout) -> Self {
        self.mapped.tables.root.add_index(index);
        Self::new(self.mapped, self.restore)
    }

    /// Keeps the key in a `uuid` or `bigint` column, here and in the child tables. The default is
    /// text. A key must print as the column's type does: as digits, or in lower case with hyphens.
    ///
    /// # Panics
    /// If `kind` is not [`Uuid`](CellType::Uuid), [`Integer`](CellType::Integer) or
    /// [`Text`](CellType::Text).
    #[must_use]
    pub fn key_type(mut self, kind: CellType) -> Self {
        let Some(key_type) = KeyType::of(kind) else {
            panic!(
                "table {}: a key is text, a UUID or an integer, not {kind:?}",
                self.layout.root.name
            )
        };
        let tables = &mut self.mapped.tables;
        for table in tables.children.iter_mut().chain([&mut tables.root]) {
            table.key_type = key_type;
        }
        Self::new(self.mapped, self.restore)
    }

    /// The statements that create the tables, with the constraints that follow from the rules.
    pub fn ddl(&self, engine: Engine) -> String {
        let tables = &self.mapped.tables;
        let all = std::iter::once(&self.layout.root).chain(&self.layout.children);
        let indexes: String = all.map(|table| ddl::indexes(table, engine)).collect();
        ddl::print(tables, &key_column(&tables.root.key, &A::Key::shape()), engine) + &indexes
    }

    fn own<'a>(&self, key: &str, aggregate: &'a dyn Any) -> Result<&'a A, MappingError> {
        let twice = || self.error(key, format!("two aggregate types are named {}", A::NAME));
        aggregate.downcast_ref().ok_or_else(twice)
    }

    fn error(&self, key: &str, reason: String) -> MappingError {
        let table = self.layout.root.name.clone();
        MappingError { table, key: key.to_owned(), column: "*".to_owned(), reason }
    }

    fn difference(
        &self,
        key: &str,
        before: Option<&A>,
        after: &A,
        keys: &Keyring,
    ) -> Result<RowChanges, MappingError> {
        let mut save = Save::new(&self.mapped.tables, key, keys);
        for writer in &self.mapped.writers {
            writer(before, after, &mut save)?;
        }
        Ok(save.changes)
    }
}

impl<A: Aggregate> Mapping for Table<A> {
    fn aggregate(&self) -> &'static str {
        A::NAME
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn encoders(&self) -> &[Encoder] {
        &self.mapped.encoders
    }

    fn add_tenant(&mut self) {
        let (tables, Layout { root, children }) = (&mut self.mapped.tables, &mut self.layout);
        tables.children.iter_mut().chain([&mut tables.root]).for_each(Definition::add_tenant);
        children.iter_mut().chain([root]).for_each(|table| table.has_tenant = true);
    }

    fn ddl(&self, engine: Engine) -> String {
        Self::ddl(self, engine)
    }

    fn restore(
        &self,
        rows: StoredRows,
        keys: &Keyring,
    ) -> Result<Box<dyn Any + Send + Sync>, MappingError> {
        let mut row = Row::open(&self.mapped.tables, rows, keys)?;
        Ok(Box::new(as_stored(|| (self.restore)(&mut row))?))
    }

    fn examine(
        &self,
        rows: StoredRows,
        keys: &Keyring,
    ) -> Result<Box<dyn Any + Send + Sync>, Violations> {
        let mut row = Row::open(&self.mapped.tables, rows, keys).map_err(Row::of_cell)?;
        let restored = as_stored(|| (self.restore)(&mut row));
        Ok(Box::new(restored.map_err(|error| row.explain(error))?))
    }

    fn changes(
        &self,
        key: &str,
        before: Option<&dyn Any>,
        after: &dyn Any,
        keys: &Keyring,
    ) -> Result<RowChanges, MappingError> {
        let root = &self.layout.root;
        if before.is_none() && !root.key_type.holds(key) {
            let reason = format!("the key must print as a value of type {:?}", root.key_type);
            return Err(MappingError { column: root.key.clone(), ..self.error(key, reason) });
        }
        if let Some(stored) = before.and_then(<dyn Any>::downcast_ref::<StoredRows>) {
            return Ok(stored.replaced_by(self.difference(
                key,
                None,
                self.own(key, after)?,
                keys,
            )?));
        }
        let before = before.map(|before| self.own(key, before)).transpose()?;
        let after = self.own(key, after)?;
        let passed = before.map(|before| on_the_way(before, after)).transpose();
        let passed = passed.map_err(|why| self.error(key, why.to_string()))?.unwrap_or_default();
        let mut changes = self.difference(key, before, passed.first().unwrap_or(after), keys)?;
        for (from, to) in passed.iter().zip(passed.iter().skip(1).chain([after])) {
            changes.steps.push(self.difference(key, Some(from), to, keys)?.cells);
        }
        Ok(changes)
    }
}

impl<A> fmt::Debug for Table<A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Table").field("layout", &self.layout).finish_non_exhaustive()
    }
}

impl<A: Aggregate> TableBuilder<A> {
    /// Finishes the table with the function that builds the aggregate from a row.
    pub fn build(
        mut self,
        restore: impl Fn(&mut Row<'_>) -> Result<A, MappingError> + Send + Sync + 'static,
    ) -> Table<A> {
        if let Some(machine) = A::__flattened() {
            self.tables.hold(machine);
        }
        Table::new(self, Box::new(restore))
    }
}
