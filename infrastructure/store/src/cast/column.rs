//! The description of one column.

use ladework_model::{Datum, Machine};

use crate::cell::{Cell, CellType, Engine};

/// A column that a [`Cast`](super::Cast) needs. It is `NOT NULL` unless made nullable.
#[derive(Debug, Clone)]
pub struct Column {
    pub(crate) name: String,
    pub(crate) kind: CellType,
    pub(crate) nullable: bool,
    pub(crate) encrypted: bool,
    pub(crate) unique: bool,
    /// Conditions for one engine, or for both, in which `{}` stands for the column.
    pub(crate) checks: Vec<(Option<Engine>, String)>,
    /// Set if the column is part of an optional value, and another column tells if that is there.
    pub(crate) part_of: Option<Presence>,
    /// The transitions that a trigger allows.
    pub(crate) guard: Option<&'static Machine>,
    /// Set if the column is `NULL` exactly when a state's datum is not there.
    pub(crate) holding: Option<Holding>,
    /// For JSON, a digest of the fields inside.
    pub(crate) form: Option<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Holding {
    /// The column of the status.
    pub(crate) status: String,
    pub(crate) datum: &'static Datum,
}

#[derive(Debug, Clone)]
pub(crate) struct Presence {
    /// The column that is `NULL` exactly when the optional value is `None`.
    pub(crate) witness: String,
    /// Whether this part has a value whenever the whole has.
    pub(crate) required: bool,
}

impl Column {
    /// A column with no rule beyond its type.
    pub fn new(name: impl Into<String>, kind: CellType) -> Self {
        Self {
            name: name.into(),
            kind,
            nullable: false,
            encrypted: false,
            unique: false,
            checks: Vec::new(),
            part_of: None,
            guard: None,
            holding: None,
            form: None,
        }
    }

    /// Allows `NULL`.
    #[must_use]
    pub fn nullable(self) -> Self {
        Self { nullable: true, ..self }
    }

    /// Makes this a text column that the table encrypts, bound to its row and its name. The cast
    /// writes and reads plain [`Cell::Text`]. Checks do not apply to ciphertext, and are dropped.
    #[must_use]
    pub fn encrypted(self) -> Self {
        Self { encrypted: true, kind: CellType::Text, ..self }
    }

    /// Adds a CHECK constraint to the printed DDL. `{}` stands for the column: `"{} >= 0"`.
    #[must_use]
    pub fn check(mut self, condition: impl Into<String>) -> Self {
        self.checks.push((None, condition.into()));
        self
    }

    /// As [`check`](Self::check), for one database only.
    #[must_use]
    pub fn check_on(mut self, engine: Engine, condition: impl Into<String>) -> Self {
        self.checks.push((Some(engine), condition.into()));
        self
    }

    /// Says what is wrong with a cell in this column, without quoting it.
    pub(crate) fn misfit(&self, cell: &Cell) -> Option<String> {
        use CellType as Type;
        match (self.kind, cell) {
            (_, Cell::Null) => (!self.nullable).then(|| "must not be NULL".to_owned()),
            (Type::Text | Type::Date | Type::Decimal | Type::Json, Cell::Text(_))
            | (Type::Integer, Cell::Integer(_))
            | (Type::Timestamp, Cell::Timestamp(_))
            | (Type::Bool, Cell::Bool(_))
            | (Type::Real, Cell::Real(_))
            | (Type::Bytes, Cell::Bytes(_))
            | (Type::Uuid, Cell::Uuid(_)) => None,
            (kind, _) => Some(format!("must hold a value of type {kind:?}")),
        }
    }
}

/// Lets the columns of a value hold `None`, as `NULL` in all of them.
///
/// If a present value can be all `NULL` too, a column named `marker` is appended to tell the two
/// apart. Returns the index of the column that witnesses presence.
pub(super) fn make_optional(columns: &mut Vec<Column>, marker: impl FnOnce() -> String) -> usize {
    let witness = columns.iter().position(|column| !column.nullable).unwrap_or_else(|| {
        columns.push(Column::new(marker(), CellType::Bool).check("{}"));
        columns.len() - 1
    });
    let name = columns[witness].name.clone();
    for (index, column) in columns.iter_mut().enumerate() {
        if index != witness && column.part_of.is_none() {
            column.part_of = Some(Presence { witness: name.clone(), required: !column.nullable });
        }
        column.nullable = true;
    }
    witness
}

pub(super) fn all_null(cells: &[Cell]) -> bool {
    cells.iter().all(|cell| matches!(cell, Cell::Null))
}
