//! Says which field and which rule keep a row from loading.

use std::ops::Range;

use ladework_model::{Violation, Violations};

use super::Row;
use crate::cast::{CastError, Column};
use crate::layout::MappingError;

impl Row<'_> {
    /// The error of its load, with pointers from the aggregate, and without any secret.
    pub(in crate::mapping) fn explain(self, error: MappingError) -> Violations {
        // A cell of the wrong type, or one that does not decrypt. Neither is ever quoted.
        self.broken.into_inner().unwrap_or_else(|| Self::of_cell(error))
    }

    pub(in crate::mapping) fn of_cell(error: MappingError) -> Violations {
        Violation::new("unreadable", error.reason).at(error.column).into()
    }

    /// Of the cast that owns these columns of the root.
    pub(super) fn note_cast(&self, columns: &Range<usize>, error: &CastError) {
        let mut fields = self.tables.fields.iter();
        let field =
            fields.find(|(_, it)| it.child.is_none() && it.columns.contains(&columns.start));
        let pointer = field.map(|(name, _)| format!("/{name}")).unwrap_or_default();
        self.note(error.violations().under(&pointer), &self.tables.root.columns[columns.clone()]);
    }

    /// Of the cast for an item of a child table.
    pub(super) fn note_item(&self, child: usize, position: i64, error: &CastError) {
        let field = self.tables.fields.iter().find(|(_, source)| source.child == Some(child));
        let pointer = field.map(|(name, _)| format!("/{name}/{position}")).unwrap_or_default();
        self.note(error.violations().under(&pointer), &self.tables.children[child].columns);
    }

    /// Of a rule that may have looked at any field.
    pub(super) fn note_whole(&self, violations: Violations) {
        let tables = self.tables.children.iter().chain([&self.tables.root]);
        self.note(violations, tables.flat_map(|table| &table.columns));
    }

    /// The rules of a type that is not secret may quote it, although its column is encrypted.
    fn note<'c>(&self, violations: Violations, from: impl IntoIterator<Item = &'c Column>) {
        let is_encrypted = from.into_iter().any(|column| column.encrypted);
        self.broken.get_or_init(|| if is_encrypted { violations.concealed() } else { violations });
    }
}
