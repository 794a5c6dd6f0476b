//! Reads any number of aggregates with one statement per table.

mod gather;
mod selected;

use std::sync::Arc;
use std::time::Instant;

use ladework_bus::ports::{Loaded, Snapshot};
use ladework_bus::{Fault, Subject};

use self::gather::Gathering;
use crate::driver::{Read, quoted};
use crate::layout::{Mapping, StoredRows, TableLayout};
use crate::{Cell, CellType, Database, Engine, Error, FromCell, MappingError, Row, tenants};

pub(crate) struct Loader {
    mapping: Arc<dyn Mapping>,
    /// The root's, then each child table's.
    statements: Arc<[String]>,
    gathering: Gathering<Subject>,
}

impl Loader {
    pub(crate) fn new(mapping: Arc<dyn Mapping>, engine: Engine) -> Self {
        let layout = mapping.layout();
        let root = select(&layout.root, "version", engine);
        let children = layout.children.iter().map(|child| select(child, "position", engine));
        let statements = std::iter::once(root).chain(children).collect();
        Self { statements, mapping, gathering: Gathering::new() }
    }

    pub(crate) async fn load(
        &self,
        database: &Database,
        keys: &[&Subject],
    ) -> Result<Vec<Loaded>, Error> {
        let [key] = keys else { return self.read(database, keys).await };
        // PostgreSQL would refuse the whole read, and no row has such a key.
        if key.key().contains('\0') {
            return Ok(vec![Ok(None)]);
        }
        let read = |keys: Vec<Subject>| async move {
            self.read(database, &keys.iter().collect::<Vec<_>>()).await
        };
        Ok(vec![self.gathering.load(key, read).await])
    }

    async fn read(&self, database: &Database, keys: &[&Subject]) -> Result<Vec<Loaded>, Error> {
        let read_at = Some(Instant::now());
        let restore = |(rows, subject): (Option<Assembled>, &&Subject)| {
            rows.map(|rows| self.restore(database, subject, rows, read_at)).transpose()
        };
        Ok(self.rows(database, keys).await?.into_iter().zip(keys).map(restore).collect())
    }

    fn restore(
        &self,
        database: &Database,
        subject: &Subject,
        rows: Assembled,
        read_at: Option<Instant>,
    ) -> Result<Snapshot, Fault> {
        let rows = rows.map_err(Fault::new)?;
        let (version, keys) = (rows.version, database.0.keys.within(subject.tenant()));
        let state = self.mapping.restore(rows, &keys).map_err(Fault::new)?;
        let mut snapshot = Snapshot::new(state.into(), version);
        snapshot.read_at = read_at;
        Ok(snapshot)
    }

    /// The rows of each aggregate that exists, before any rule has seen them.
    pub(crate) async fn rows(
        &self,
        database: &Database,
        keys: &[&Subject],
    ) -> Result<Vec<Option<Assembled>>, Error> {
        let layout = self.mapping.layout();
        let read = Read::by_index(
            self.statements.clone(),
            vec![tenants::subjects(keys, layout.root.key_type, layout.root.has_tenant)],
        );
        let read = Read { brief: keys.len() <= 4, ..read };
        let mut tables = database.read(read).await?.into_iter();

        let mut found: Vec<Option<Found>> = keys.iter().map(|_| None).collect();
        for row in tables.next().unwrap_or_default() {
            let (index, version, cells) = split::<usize>(row, &layout.root)?;
            let children = layout.children.iter().map(|_| Vec::new()).collect();
            found[index] = Some(Found { version, cells, children });
        }
        for (table, (child, rows)) in layout.children.iter().zip(tables).enumerate() {
            for row in rows {
                let (index, position, cells) = split::<usize>(row, child)?;
                if let Some(parent) = &mut found[index] {
                    parent.children[table].push((position, cells));
                }
            }
        }
        Ok(found.into_iter().zip(keys).map(|(it, key)| Some(self.assemble(key, it?))).collect())
    }

    fn assemble(&self, subject: &Subject, found: Found) -> Assembled {
        let (layout, key) = (self.mapping.layout(), subject.key());
        let broken = |table: &TableLayout, column: &str, reason: &str| MappingError {
            table: table.name.clone(),
            key: key.to_owned(),
            column: column.to_owned(),
            reason: reason.to_owned(),
        };
        let version = found.version.filter(|version| (0..i64::MAX / 2).contains(version));
        let version = version.ok_or_else(|| broken(&layout.root, "version", "must be a count"))?;
        let children = found.children.into_iter().zip(&layout.children).map(|(mut rows, table)| {
            rows.sort_by_key(|(position, _)| *position);
            // A save addresses rows by their place in the list.
            if !rows.iter().zip(0..).all(|((position, _), place)| *position == Some(place)) {
                return Err(broken(table, "position", "must count from 0 without a gap"));
            }
            Ok(rows.into_iter().map(|(_, cells)| cells).collect())
        });
        let children = children.collect::<Result<_, _>>()?;
        Ok(StoredRows { key: key.to_owned(), version, cells: found.cells, children })
    }
}

type Assembled = Result<StoredRows, MappingError>;

type Counted = (Option<i64>, Vec<Cell>);

struct Found {
    version: Option<i64>,
    cells: Vec<Cell>,
    children: Vec<Vec<Counted>>,
}

/// The mapped columns, then the version or position, then the index of the key in `$1`.
fn select(table: &TableLayout, counter: &str, engine: Engine) -> String {
    format!(
        "SELECT {}t.{counter}, list.key FROM {} CROSS JOIN {} AS t WHERE {}{}",
        columns(table),
        table.listed_subjects("$1", engine),
        quoted(&table.name),
        engine.looked_up(&format!("t.{}", quoted(&table.key)), table.key_type.listed(engine)),
        table.and_same_tenant("t", "list", engine),
    )
}

fn columns(table: &TableLayout) -> String {
    table
        .columns
        .iter()
        .flat_map(|column| ["t.".to_owned(), quoted(&column.name), ", ".to_owned()])
        .collect()
}

/// Takes whose row it is, and then its version or position, off the end.
fn split<T: FromCell>(
    mut row: Row,
    table: &TableLayout,
) -> Result<(T, Option<i64>, Vec<Cell>), Error> {
    let index = row.pop()?;
    let counter = row.pop().ok();
    let mut cells = row.into_cells();
    for (cell, column) in cells.iter_mut().zip(&table.columns) {
        match (column.kind, &*cell) {
            (CellType::Bool, Cell::Integer(flag @ (0 | 1))) => *cell = Cell::Bool(*flag == 1),
            (CellType::Timestamp, Cell::Integer(micros)) => *cell = Cell::Timestamp(*micros),
            (CellType::Uuid, Cell::Bytes(bytes)) => {
                if let Ok(id) = uuid::Uuid::from_slice(bytes) {
                    *cell = Cell::Uuid(id);
                }
            }
            _ => {}
        }
    }
    Ok((index, counter, cells))
}
