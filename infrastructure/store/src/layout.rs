//! What a table mapping and a database engine know of each other.
//!
//! The engine writes the SQL and owns the key, `version` and `position` columns. The mapping turns
//! an aggregate into the remaining cells, and back.

use std::any::Any;
use std::ops::Range;

use ladework_model::Violations;

use crate::cast::CastError;
use crate::cell::{Cell, CellType, Engine};
use crate::key::KeyType;
use crate::secrets::Keyring;

/// The tables of one aggregate.
#[derive(Debug)]
pub(crate) struct Layout {
    /// Its primary key is `key`, and it has a `version` column (integer).
    pub(crate) root: TableLayout,
    /// In each, `key` names the root's row, and the primary key is that and `position` (from 0).
    pub(crate) children: Vec<TableLayout>,
}

#[derive(Debug)]
pub(crate) struct TableLayout {
    pub(crate) name: String,
    pub(crate) key: String,
    pub(crate) key_type: KeyType,
    /// Whether the column `tenant` leads its primary key and each of the `unique` sets.
    pub(crate) has_tenant: bool,
    /// Without the key, `version` and `position`. Cells come and go in this order.
    pub(crate) columns: Vec<ColumnLayout>,
    /// The sets of columns in which no two rows may agree.
    pub(crate) unique: Vec<Vec<String>>,
    pub(crate) indexes: Vec<IndexLayout>,
    /// In a list of references, the aggregate whose keys its one column holds.
    pub(crate) refers_to: Option<&'static str>,
}

/// A plain index. Where the table has tenants, the DDL puts that column first.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct IndexLayout {
    pub(crate) name: String,
    pub(crate) columns: Vec<IndexColumn>,
}

/// A column or an expression as `CREATE INDEX` takes it, with any collation or cast.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct IndexColumn {
    pub(crate) sqlite: String,
    pub(crate) postgres: String,
}

#[derive(Debug)]
pub(crate) struct ColumnLayout {
    pub(crate) name: String,
    pub(crate) kind: CellType,
    pub(crate) nullable: bool,
    /// Its cells are sealed text, which a key rotation must visit.
    pub(crate) encrypted: bool,
    /// For JSON, a digest of the fields inside.
    pub(crate) form: Option<String>,
}

/// An aggregate as it was read. SQLite's integers are already `Bool` or `Timestamp` where the
/// column says so; a cell of any other unexpected type is passed on for the mapping to refuse.
#[derive(Debug, Clone)]
pub(crate) struct StoredRows {
    pub(crate) key: String,
    pub(crate) version: i64,
    pub(crate) cells: Vec<Cell>,
    /// For each child table, its rows in order.
    pub(crate) children: Vec<Vec<Vec<Cell>>>,
}

impl StoredRows {
    /// What to write over these rows, given all the rows of the aggregate that replaces them.
    pub(crate) fn replaced_by(&self, mut whole: RowChanges) -> RowChanges {
        whole.cells.retain(|(column, cell)| self.cells[*column] != *cell);
        let mut written = std::mem::take(&mut whole.children);
        for table in 0..self.children.len() {
            let rows = written.iter_mut().find(|child| child.table == table);
            let rows = rows.map(|child| std::mem::take(&mut child.rows)).unwrap_or_default();
            let truncate = Some(rows.last().map_or(0, |(position, _)| position + 1));
            whole.children.push(ChildChanges { table, rows, truncate });
        }
        whole
    }
}

/// What a save must write.
#[derive(Debug, Default)]
pub(crate) struct RowChanges {
    /// Changed root columns by ascending index. Every column, for a new aggregate.
    pub(crate) cells: Vec<(usize, Cell)>,
    /// Further updates, applied in order after `cells`.
    ///
    /// One command can move a status several transitions on. The trigger that guards it must see
    /// each of them, with its data, so `cells` holds the first, and the others are here.
    pub(crate) steps: Vec<Vec<(usize, Cell)>>,
    /// Only the child tables that changed.
    pub(crate) children: Vec<ChildChanges>,
}

#[derive(Debug)]
pub(crate) struct ChildChanges {
    /// The index in [`Layout::children`].
    pub(crate) table: usize,
    /// New and changed rows, whole, with their positions.
    pub(crate) rows: Vec<(i64, Vec<Cell>)>,
    /// Rows from this position on are gone.
    pub(crate) truncate: Option<i64>,
}

/// Turns a value into the cells that a save would write for it, to compare rows with.
pub(crate) struct Encoder {
    /// `None` for columns that are only written.
    pub(crate) field: Option<&'static str>,
    /// Of the root table.
    pub(crate) columns: Range<usize>,
    /// Whether the first column is a status, and any others are what its states hold.
    pub(crate) is_status: bool,
    pub(crate) has_optional_part: bool,
    pub(crate) encode: Box<Encode>,
}

/// `None` for a value of another type than the field's.
type Encode = dyn Fn(&dyn Any, &mut [Cell]) -> Option<Result<(), CastError>> + Send + Sync;

/// A table mapping with its aggregate's type erased.
pub(crate) trait Mapping: Send + Sync + 'static {
    /// The aggregate's `NAME`.
    fn aggregate(&self) -> &'static str;

    fn layout(&self) -> &Layout;

    fn encoders(&self) -> &[Encoder];

    /// Gives each of its tables the column `tenant`.
    fn add_tenant(&mut self);

    /// The statements that create its tables.
    fn ddl(&self, engine: Engine) -> String;

    /// Builds the aggregate through its constructors. The box holds the aggregate's own type.
    fn restore(
        &self,
        rows: StoredRows,
        keys: &Keyring,
    ) -> Result<Box<dyn Any + Send + Sync>, MappingError>;

    /// As [`restore`](Self::restore), with an error that names fields and rules, and quotes no secret.
    fn examine(
        &self,
        rows: StoredRows,
        keys: &Keyring,
    ) -> Result<Box<dyn Any + Send + Sync>, Violations>;

    /// What differs between two states of the aggregate `key`, judged by value. For a repair, `before`
    /// is the [`StoredRows`] that did not load.
    fn changes(
        &self,
        key: &str,
        before: Option<&dyn Any>,
        after: &dyn Any,
        keys: &Keyring,
    ) -> Result<RowChanges, MappingError>;
}

/// A row that cannot become an aggregate, or an aggregate that cannot become a row.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("table {table}, key {key}, column {column}: {reason}")]
#[non_exhaustive]
pub struct MappingError {
    /// The table that holds the row.
    pub table: String,
    /// The aggregate's key.
    pub key: String,
    /// The column, or the columns of a rule that spans several.
    pub column: String,
    /// What is wrong.
    pub reason: String,
}
