//! Walks over the stored aggregates of one kind, in all tenants.

use ladework_bus::Subject;
use ladework_model::{Violation, Violations};

use super::PAGE;
use crate::driver::quoted;
use crate::layout::{Mapping, StoredRows, TableLayout};
use crate::{Cell, Database, Error, FromCell, Row};

pub(super) struct Pages<'a> {
    database: &'a Database,
    mapping: &'a dyn Mapping,
    /// The primary key of the last row that was read.
    after: Vec<Cell>,
}

/// An aggregate's rows, or why they do not even fit together.
pub(super) type Stored = (Subject, Result<StoredRows, Violations>);

impl<'a> Pages<'a> {
    pub(super) fn new(database: &'a Database, mapping: &'a dyn Mapping) -> Self {
        Self { database, mapping, after: Vec::new() }
    }

    /// Each page is a read of its own, so that nothing is held between two.
    pub(super) async fn next(&mut self) -> Result<Option<Vec<Stored>>, Error> {
        let root = &self.mapping.layout().root;
        let key = identity(root, "");
        let start = match self.after.len() {
            0 => String::new(),
            1 => format!("WHERE {key} > $1"),
            _ => format!("WHERE ({key}) > ($1, $2)"),
        };
        let sql =
            format!("SELECT {key} FROM {} {start} ORDER BY {key} LIMIT {PAGE}", quoted(&root.name));
        let keys = self.database.look_up(sql, self.after.clone()).await?;
        let Some(last) = keys.last() else { return Ok(None) };
        self.after = last.clone().into_cells();

        let subjects: Vec<_> = keys.into_iter().map(|row| subject(self.mapping, row)).collect();
        let loader = &self.database.0.aggregates[self.mapping.aggregate()].0;
        let rows = loader.rows(self.database, &subjects.iter().collect::<Vec<_>>()).await?;
        let stored = subjects.into_iter().zip(rows).filter_map(|(subject, rows)| {
            let rows = rows?.map_err(|error| {
                let message = format!("{} in {}", error.reason, error.table);
                Violation::new("unreadable", message).at(error.column).into()
            });
            Some((subject, rows))
        });
        Ok(Some(stored.collect()))
    }
}

/// The first aggregates that agree with another in all of these columns.
pub(super) async fn twins(
    database: &Database,
    mapping: &dyn Mapping,
    columns: &[String],
) -> Result<Vec<Subject>, Error> {
    const MOST: usize = 10_000;
    let root = &mapping.layout().root;
    let columns = root.after_tenant(columns.iter().map(String::as_str));
    let columns = columns.into_iter().map(quoted).collect::<Vec<_>>().join(", ");
    let (table, key) = (quoted(&root.name), identity(root, "t."));
    let sql = format!(
        "SELECT {key} FROM {table} AS t
         WHERE ({columns}) IN (SELECT {columns} FROM {table} GROUP BY {columns} HAVING count(*) > 1)
         ORDER BY {key} LIMIT {MOST}"
    );
    Ok(database.query(&sql, &[]).await?.into_iter().map(|row| subject(mapping, row)).collect())
}

fn identity(root: &TableLayout, prefix: &str) -> String {
    let columns = root.after_tenant([root.key.as_str()]).into_iter();
    columns.map(|name| format!("{prefix}{}", quoted(name))).collect::<Vec<_>>().join(", ")
}

fn subject(mapping: &dyn Mapping, row: Row) -> Subject {
    let mut cells = row.into_cells();
    let key = cells.pop().and_then(|key| mapping.layout().root.key_type.text(key));
    let tenant = cells.pop().and_then(String::from_cell).filter(|name| !name.is_empty());
    Subject::new(mapping.aggregate(), key.unwrap_or_default()).within(tenant.as_deref())
}
