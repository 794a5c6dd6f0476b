//! An aggregate's tables, and which of their columns each field has.

use ladework_model::Machine;

use super::definition::Definition;
use crate::cast::hold;

/// All that is known of an aggregate's tables, short of its type.
#[derive(Debug)]
pub(super) struct Tables {
    pub(super) root: Definition,
    pub(super) children: Vec<Definition>,
    /// Where each field is kept, to name the columns when an invariant fails.
    pub(super) fields: Vec<(&'static str, Source)>,
    /// Root columns that derived fields read. They are copied, since casts move text out.
    pub(super) copied: Vec<usize>,
}

impl Tables {
    /// Ties the data of a flattened state, which are mapped as fields, to its status.
    pub(super) fn hold(&mut self, machine: &'static Machine) {
        let columns = |field: &str| {
            let (_, source) =
                self.fields.iter().find(|it| it.0 == field && it.1.child.is_none())?;
            Some(*source.columns.first()?..source.columns.last()? + 1)
        };
        let Some(status) = columns("status") else { return };
        let status = self.root.columns[status.start].name.clone();
        for datum in machine.data() {
            if let Some(columns) = columns(datum.name) {
                hold(&mut self.root.columns[columns], &status, datum);
            }
        }
    }
}

/// The columns that a field comes from.
#[derive(Debug, Clone)]
pub(super) struct Source {
    pub(super) child: Option<usize>,
    pub(super) columns: Vec<usize>,
}
