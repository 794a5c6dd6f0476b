//! One table's columns, and what happens to every cell on its way in and out.

use std::ops::Range;

use crate::cast::{CastError, Column};
use crate::cell::Cell;
use crate::driver::quoted;
use crate::key::KeyType;
use crate::layout::{ColumnLayout, IndexLayout, MappingError, TableLayout};
use crate::secrets::{Keyring, Place};
use crate::tenants;

/// PostgreSQL silently cuts a longer name.
const MAX_NAME_BYTES: usize = 63;

#[derive(Debug)]
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) key: String,
    pub(super) key_type: KeyType,
    /// The column that the engine keeps beside the key: `version` or `position`.
    pub(super) counter: &'static str,
    pub(super) has_tenant: bool,
    pub(super) columns: Vec<Column>,
    pub(super) unique: Vec<Vec<String>>,
    indexes: Vec<IndexLayout>,
    pub(super) refers_to: Option<&'static str>,
    optional_parts: Vec<OptionalPart>,
}

/// A column's `part_of`, by index.
#[derive(Debug)]
struct OptionalPart {
    column: usize,
    witness: usize,
    required: bool,
}

/// Which row cells belong to.
#[derive(Clone, Copy)]
pub(super) struct At<'a> {
    pub(super) table: &'a Definition,
    pub(super) key: &'a str,
    /// For a child's row.
    pub(super) position: Option<i64>,
}

impl Definition {
    pub(super) fn new(name: &str, key: &str, counter: &'static str) -> Self {
        let (name, key) = (name.to_owned(), key.to_owned());
        let table = Self {
            name,
            key,
            key_type: KeyType::Text,
            counter,
            has_tenant: false,
            columns: Vec::new(),
            unique: Vec::new(),
            indexes: Vec::new(),
            refers_to: None,
            optional_parts: Vec::new(),
        };
        table.require_usable(&table.name);
        table.require_usable(&table.key);
        table
    }

    /// Appends one field's columns, and returns where they are.
    pub(super) fn add(&mut self, columns: Vec<Column>) -> Range<usize> {
        let start = self.columns.len();
        let unique = columns.iter().filter(|column| column.unique);
        let unique: Vec<_> = unique.map(|column| column.name.clone()).collect();
        for column in columns {
            let name = column.name.as_str();
            self.require_usable(name);
            let others = self.columns.iter().map(|column| column.name.as_str());
            // SQLite's names ignore case, quoted or not.
            let taken =
                others.chain([&self.key, self.counter]).any(|n| n.eq_ignore_ascii_case(name));
            assert!(!taken, "table {}: two columns are named {name}; rename one", self.name);
            self.columns.push(column);
        }
        for column in start..self.columns.len() {
            if let Some(presence) = &self.columns[column].part_of {
                let (witness, required) = (self.index_of(&presence.witness), presence.required);
                self.optional_parts.push(OptionalPart { column, witness, required });
            }
        }
        if !unique.is_empty() {
            self.add_unique(unique);
        }
        start..self.columns.len()
    }

    pub(super) fn add_unique(&mut self, names: Vec<String>) {
        assert!(!names.is_empty(), "table {}: a unique constraint needs a column", self.name);
        for name in &names {
            assert!(
                !self.columns[self.index_of(name)].encrypted,
                "table {}: {name} cannot be unique, since equal secrets encrypt differently",
                self.name
            );
        }
        self.unique.push(names);
    }

    /// Declaring the same index again changes nothing.
    pub(super) fn add_index(&mut self, index: IndexLayout) {
        self.require_usable(&index.name);
        assert!(!index.columns.is_empty(), "table {}: an index needs a column", self.name);
        match self.indexes.iter().find(|it| it.name == index.name) {
            Some(it) => assert!(*it == index, "two indexes are named {}; rename one", it.name),
            None => self.indexes.push(index),
        }
    }

    pub(super) fn add_tenant(&mut self) {
        let mut names = self.columns.iter().map(|column| &column.name).chain([&self.key]);
        let taken = names.any(|name| name.eq_ignore_ascii_case(tenants::COLUMN));
        assert!(
            !taken,
            "table {}: the store keeps the column tenant itself; rename yours",
            self.name
        );
        self.has_tenant = true;
    }

    /// A list of these columns for SQL, after the tenant's if there is one.
    pub(super) fn per_tenant(&self, columns: impl IntoIterator<Item = String>) -> String {
        let tenant = self.has_tenant.then(|| quoted(tenants::COLUMN));
        tenant.into_iter().chain(columns).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn index_of(&self, name: &str) -> usize {
        self.columns.iter().position(|column| column.name == name).unwrap_or_else(|| {
            let known = self.names(0..self.columns.len());
            panic!("table {}: no column {name} is mapped so far, only: {known}", self.name)
        })
    }

    pub(super) fn names(&self, columns: Range<usize>) -> String {
        let names: Vec<_> = self.columns[columns].iter().map(|column| &*column.name).collect();
        names.join(", ")
    }

    pub(super) fn layout(&self) -> TableLayout {
        let columns = self.columns.iter().map(|column| ColumnLayout {
            name: column.name.clone(),
            kind: column.kind,
            nullable: column.nullable,
            encrypted: column.encrypted,
            form: column.form.clone(),
        });
        let (name, key, unique) = (self.name.clone(), self.key.clone(), self.unique.clone());
        let (key_type, refers_to) = (self.key_type, self.refers_to);
        TableLayout {
            name,
            key,
            key_type,
            has_tenant: self.has_tenant,
            columns: columns.collect(),
            unique,
            indexes: self.indexes.clone(),
            refers_to,
        }
    }

    fn require_usable(&self, name: &str) {
        assert!(
            (1..=MAX_NAME_BYTES).contains(&name.len()) && !name.contains(char::is_control),
            "table {}: the name {name:?} must be 1 to {MAX_NAME_BYTES} bytes of printable text",
            self.name
        );
    }
}

impl<'a> At<'a> {
    /// Checks a whole row against its columns, and decrypts it.
    pub(super) fn open(self, cells: &mut [Cell], keys: &Keyring) -> Result<(), MappingError> {
        for &OptionalPart { column, witness, required } in &self.table.optional_parts {
            let (null, set) = match (&cells[column], &cells[witness]) {
                (Cell::Null, Cell::Null) => continue,
                (Cell::Null, _) if required => (column, witness),
                (_, Cell::Null) => (witness, column),
                _ => continue,
            };
            let reason = format!("must not be NULL while {} is set", self.table.columns[set].name);
            return Err(self.error(&self.table.columns[null].name, &reason));
        }
        for (cell, column) in cells.iter_mut().zip(&self.table.columns) {
            if let Some(reason) = column.misfit(cell) {
                return Err(self.error(&column.name, &reason));
            }
            if let (true, Cell::Text(text)) = (column.encrypted, cell) {
                *text = keys
                    .open_for(self.place(column), text)
                    .map_err(|error| self.error(&column.name, &error.to_string()))?;
            }
        }
        Ok(())
    }

    /// Checks what a cast wrote against its column, and encrypts it.
    pub(super) fn seal(
        self,
        index: usize,
        cell: &mut Cell,
        keys: &Keyring,
    ) -> Result<(), MappingError> {
        let column = &self.table.columns[index];
        if let Some(reason) = column.misfit(cell) {
            return Err(self.error(&column.name, &reason));
        }
        if let (true, Cell::Text(text)) = (column.encrypted, cell) {
            *text = keys
                .seal_for(self.place(column), text)
                .map_err(|error| self.error(&column.name, &error.to_string()))?;
        }
        Ok(())
    }

    /// Locates the failure of the cast that owns `columns`.
    pub(super) fn cast_error(self, columns: Range<usize>, error: CastError) -> MappingError {
        self.error(&error.column.unwrap_or_else(|| self.table.names(columns)), &error.reason)
    }

    pub(super) fn error(self, column: &str, reason: &str) -> MappingError {
        MappingError {
            table: self.table.name.clone(),
            key: self.key.to_owned(),
            column: column.to_owned(),
            reason: match self.position {
                Some(position) => format!("{reason} (in the row at position {position})"),
                None => reason.to_owned(),
            },
        }
    }

    fn place(self, column: &'a Column) -> Place<'a> {
        let Self { table, key, position } = self;
        Place::Column { table: &table.name, key, position, column: &column.name }
    }
}
