//! Reads an aggregate's fields from its stored rows.

mod broken;

use std::ops::Range;
use std::sync::OnceLock;
use std::{array, fmt, mem};

use ladework_model::{Aggregate, Id, Violations};

use super::definition::At;
use super::tables::{Source, Tables};
use crate::cast::{Cast, CastError};
use crate::cell::Cell;
use crate::layout::{MappingError, StoredRows};
use crate::secrets::Keyring;

/// A mapped field of type `T`, to be read from a [`Row`].
pub struct Field<T> {
    pub(super) source: Source,
    read: Reader<T>,
}

pub(super) type Reader<T> = Box<dyn Fn(&mut Row<'_>) -> Result<T, MappingError> + Send + Sync>;

impl<T> Field<T> {
    pub(super) fn new(
        source: Source,
        read: impl Fn(&mut Row<'_>) -> Result<T, MappingError> + Send + Sync + 'static,
    ) -> Self {
        Self { source, read: Box::new(read) }
    }
}

/// One stored aggregate, with its children, on its way to being restored.
pub struct Row<'a> {
    tables: &'a Tables,
    keys: &'a Keyring,
    stored: StoredRows,
    copies: Vec<Cell>,
    /// The rules that made its load fail.
    broken: OnceLock<Violations>,
}

impl<'a> Row<'a> {
    pub(super) fn open(
        tables: &'a Tables,
        mut stored: StoredRows,
        keys: &'a Keyring,
    ) -> Result<Self, MappingError> {
        At { table: &tables.root, key: &stored.key, position: None }
            .open(&mut stored.cells, keys)?;
        let copies = tables.copied.iter().map(|&index| stored.cells[index].clone()).collect();
        Ok(Self { tables, keys, stored, copies, broken: OnceLock::new() })
    }

    /// The aggregate's id, from the key column.
    pub fn id<A: Aggregate>(&self) -> Result<Id<A>, MappingError> {
        let key = self.stored.key.parse::<A::Key>();
        let key = key.inspect_err(|broken| self.note_whole(broken.clone().under("/id")));
        key.map(Id::new).map_err(|why| self.root().error(&self.tables.root.key, &why.to_string()))
    }

    /// Takes a field of this table out of the row. Read each field once.
    pub fn read<T>(&mut self, field: &Field<T>) -> Result<T, MappingError> {
        (field.read)(self)
    }

    /// The error for fields that are each valid, but together break an invariant. It names the
    /// columns of the field that the first violation points at.
    pub fn refuse(&self, violations: &Violations) -> MappingError {
        self.note_whole(violations.clone());
        let field = violations.iter().next().and_then(|first| first.pointer().split('/').nth(1));
        let source = self.tables.fields.iter().find(|(name, _)| Some(*name) == field);
        let Some((_, Source { child, columns })) = source else {
            return self.root().error("*", &violations.to_string());
        };
        let table = child.map_or(&self.tables.root, |child| &self.tables.children[child]);
        let names: Vec<_> = columns.iter().map(|&index| &*table.columns[index].name).collect();
        At { table, ..self.root() }.error(&names.join(", "), &violations.to_string())
    }

    pub(super) fn columns<C: Cast>(
        &mut self,
        cast: &C,
        columns: &Range<usize>,
    ) -> Result<C::Value, MappingError> {
        cast.read(&mut self.stored.cells[columns.clone()])
            .inspect_err(|error| self.note_cast(columns, error))
            .map_err(|error| self.root().cast_error(columns.clone(), error))
    }

    pub(super) fn children<C: Cast>(
        &mut self,
        item: &C,
        child: usize,
    ) -> Result<Vec<C::Value>, MappingError> {
        let table = &self.tables.children[child];
        let rows = mem::take(&mut self.stored.children[child]);
        let mut items = Vec::with_capacity(rows.len());
        for (mut cells, position) in rows.into_iter().zip(0..) {
            let at = At { table, key: &self.stored.key, position: Some(position) };
            at.open(&mut cells, self.keys)?;
            let read = item.read(&mut cells).inspect_err(|it| self.note_item(child, position, it));
            items.push(read.map_err(|error| at.cast_error(0..cells.len(), error))?);
        }
        Ok(items)
    }

    pub(super) fn derived<T, const N: usize>(
        &self,
        first_copy: usize,
        names: &str,
        derive: &impl Fn([&Cell; N]) -> Result<T, CastError>,
    ) -> Result<T, MappingError> {
        derive(array::from_fn(|index| &self.copies[first_copy + index])).map_err(|error| {
            self.note_whole(error.violations());
            self.root().error(error.column.as_deref().unwrap_or(names), &error.reason)
        })
    }

    fn root(&self) -> At<'_> {
        At { table: &self.tables.root, key: &self.stored.key, position: None }
    }
}

impl<T> fmt::Debug for Field<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Field").field("source", &self.source).finish_non_exhaustive()
    }
}

/// Leaves out the cells, which are decrypted.
impl fmt::Debug for Row<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let StoredRows { key, version, .. } = &self.stored;
        formatter
            .debug_struct("Row")
            .field("key", key)
            .field("version", version)
            .finish_non_exhaustive()
    }
}
