//! Works out what a save must write.

use std::ops::Range;

use super::definition::At;
use super::guard;
use super::tables::Tables;
use crate::cast::Cast;
use crate::cell::Cell;
use crate::layout::{ChildChanges, MappingError, RowChanges};
use crate::secrets::Keyring;

pub(super) struct Save<'a> {
    tables: &'a Tables,
    key: &'a str,
    keys: &'a Keyring,
    /// One field's new cells, then its old ones. Reused from field to field.
    scratch: Vec<Cell>,
    pub(super) changes: RowChanges,
}

impl<'a> Save<'a> {
    pub(super) fn new(tables: &'a Tables, key: &'a str, keys: &'a Keyring) -> Self {
        Self { tables, key, keys, scratch: Vec::new(), changes: RowChanges::default() }
    }

    /// Adds those of a field's columns that differ. Cells are compared before they are encrypted.
    pub(super) fn columns<C: Cast>(
        &mut self,
        cast: &C,
        columns: &Range<usize>,
        before: Option<&C::Value>,
        after: &C::Value,
    ) -> Result<(), MappingError> {
        if before == Some(after) {
            return Ok(());
        }
        let at = At { table: &self.tables.root, key: self.key, position: None };
        self.scratch.clear();
        self.scratch.resize(2 * columns.len(), Cell::Null);
        let (new, old) = self.scratch.split_at_mut(columns.len());
        cast.write(after, new)
            .and_then(|()| before.map_or(Ok(()), |before| cast.write(before, old)))
            .map_err(|error| at.cast_error(columns.clone(), error))?;

        for ((index, new), old) in columns.clone().zip(new).zip(old) {
            if before.is_some() && new == old {
                continue;
            }
            let mut cell = std::mem::replace(new, Cell::Null);
            at.seal(index, &mut cell, self.keys)?;
            // A bare status does not remember its steps. A `State` comes here one step at a time.
            if let (Some(machine), Cell::Text(from), Cell::Text(to)) =
                (at.table.columns[index].guard, &*old, &cell)
                && let Some((first, rest)) = guard::detour(machine, from, to).split_first()
            {
                self.changes.steps.extend(rest.iter().map(|&state| vec![(index, state.into())]));
                cell = (*first).into();
            }
            self.changes.cells.push((index, cell));
        }
        Ok(())
    }

    /// Adds the rows whose item differs from the one that was at its position.
    pub(super) fn children<C: Cast>(
        &mut self,
        item: &C,
        child: usize,
        before: &[C::Value],
        after: &[C::Value],
    ) -> Result<(), MappingError> {
        let table = &self.tables.children[child];
        let mut rows = Vec::new();
        let mut end = 0;
        for (index, value) in after.iter().enumerate() {
            if before.get(index) != Some(value) {
                let at = At { table, key: self.key, position: Some(end) };
                let mut cells = vec![Cell::Null; table.columns.len()];
                item.write(value, &mut cells)
                    .map_err(|error| at.cast_error(0..cells.len(), error))?;
                for (index, cell) in cells.iter_mut().enumerate() {
                    at.seal(index, cell, self.keys)?;
                }
                rows.push((end, cells));
            }
            end += 1;
        }
        let truncate = (after.len() < before.len()).then_some(end);
        if !rows.is_empty() || truncate.is_some() {
            self.changes.children.push(ChildChanges { table: child, rows, truncate });
        }
        Ok(())
    }
}
