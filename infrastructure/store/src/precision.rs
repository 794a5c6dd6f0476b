//! Columns whose types, as a migration wrote them, would treat a value as another.

use crate::driver::quoted;
use crate::layout::{Layout, MappingError, RowChanges, TableLayout};
use crate::{Cell, CellType, Database, Engine, Error};

/// Each column whose type has a modifier: its name, and its type.
const POSTGRES_NARROW: &str = "
    SELECT attname::text, format_type(atttypid, atttypmod) FROM pg_attribute
    WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped AND atttypmod >= 0";

/// What a save has to do about such columns of one aggregate. Usually nothing.
#[derive(Debug, Default)]
pub(crate) struct Precision {
    narrow: Vec<Narrow>,
    /// The root's unique decimals that SQLite compares as text, having no index by value.
    as_text: Vec<usize>,
}

/// `numeric(10,2)`, `timestamp(0) with time zone` or `character varying(8)`.
#[derive(Debug)]
struct Narrow {
    /// The child table, or none for the root.
    child: Option<usize>,
    column: usize,
    declared: String,
    /// The decimals, or the characters, that it keeps.
    keeps: i32,
}

impl Precision {
    pub(crate) async fn read(database: &Database, layout: &Layout) -> Result<Self, Error> {
        if database.engine() == Engine::Sqlite {
            return Ok(Self {
                narrow: Vec::new(),
                as_text: as_text(database, &layout.root).await?,
            });
        }
        let children = layout.children.iter().enumerate().map(|(at, table)| (Some(at), table));
        let mut narrow = Vec::new();
        for (child, table) in std::iter::once((None, &layout.root)).chain(children) {
            for row in database.query(POSTGRES_NARROW, &[quoted(&table.name).into()]).await? {
                let (name, declared): (String, String) = (row.get(0)?, row.get(1)?);
                let column = table.columns.iter().position(|column| column.name == name);
                let last = declared.rsplit_once(')').and_then(|it| it.0.rsplit(['(', ',']).next());
                if let (Some(column), Some(Ok(keeps))) = (column, last.map(str::parse)) {
                    narrow.push(Narrow { child, column, declared, keeps });
                }
            }
        }
        Ok(Self { narrow, as_text: Vec::new() })
    }

    /// Refuses a cell that its column would change, and spells a unique decimal in one way.
    pub(crate) fn apply(
        &self,
        layout: &Layout,
        key: &str,
        changes: &mut RowChanges,
    ) -> Result<(), MappingError> {
        for (column, cell) in changes.cells.iter_mut().chain(changes.steps.iter_mut().flatten()) {
            if let (true, Cell::Text(digits)) = (self.as_text.contains(column), cell) {
                digits.truncate(shortest(digits).len());
            }
        }
        for narrow @ Narrow { child, column, declared, .. } in &self.narrow {
            let table = child.map_or(&layout.root, |child| &layout.children[child]);
            let own = changes.cells.iter().chain(changes.steps.iter().flatten());
            let own = own.filter(|(at, _)| child.is_none() && at == column).map(|(_, cell)| cell);
            let items = changes.children.iter().filter(|rows| Some(rows.table) == *child);
            let items = items.flat_map(|rows| &rows.rows).map(|(_, cells)| &cells[*column]);
            let mapped = &table.columns[*column];
            if own.chain(items).any(|cell| narrow.would_change(mapped.kind, cell)) {
                return Err(MappingError {
                    table: table.name.clone(),
                    key: key.to_owned(),
                    column: mapped.name.clone(),
                    reason: format!(
                        "is {declared}, which would not keep this value as it is; widen the \
                         column, or give the field a rule that fits it"
                    ),
                });
            }
        }
        Ok(())
    }
}

impl Narrow {
    fn would_change(&self, kind: CellType, cell: &Cell) -> bool {
        let keeps = self.keeps.unsigned_abs();
        match (kind, cell) {
            (CellType::Decimal, Cell::Text(digits)) => match shortest(digits).split_once('.') {
                Some((_, decimals)) => self.keeps < 0 || decimals.len() > keeps as usize,
                // A negative scale rounds to tens, hundreds and so on.
                None => {
                    self.keeps < 0
                        && shortest(digits).bytes().rev().take(keeps as usize).any(|it| it != b'0')
                }
            },
            (_, Cell::Timestamp(micros)) => micros % 10_i64.pow(6_u32.saturating_sub(keeps)) != 0,
            // PostgreSQL refuses a longer text, unless it can cut spaces off.
            (_, Cell::Text(text)) => text.chars().count() > keeps as usize,
            _ => false,
        }
    }
}

/// A decimal without the zeros at the end of its fraction.
fn shortest(digits: &str) -> &str {
    if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits }
}

/// Without the index that the DDL has, one spelling for each value does the same. That cannot be
/// started while a row has another, since a save of that very text would no longer collide with it.
async fn as_text(database: &Database, root: &TableLayout) -> Result<Vec<usize>, Error> {
    let mut found = Vec::new();
    for names in &root.unique {
        let decimals = root.columns.iter().enumerate();
        for (at, column) in
            decimals.filter(|(_, it)| it.kind == CellType::Decimal && names.contains(&it.name))
        {
            let index = crate::mapping::index_by_value(&root.name, names);
            let has_index = "SELECT 1 FROM sqlite_schema WHERE type = 'index' AND name = $1";
            if !database.query(has_index, &[index.into()]).await?.is_empty() {
                continue;
            }
            let (table, name) = (quoted(&root.name), quoted(&column.name));
            let padded = format!("SELECT 1 FROM {table} WHERE {name} LIKE '%.%0' LIMIT 1");
            if database.look_up(padded, Vec::new()).await?.is_empty() {
                found.push(at);
            } else {
                tracing::warn!(
                    "{table}.{name} is unique only as text, so 2.5 and 2.50 can both be stored; \
                     add the index that the table's DDL has"
                );
            }
        }
    }
    Ok(found)
}
