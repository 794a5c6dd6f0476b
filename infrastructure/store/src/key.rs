//! The type of a key column. Outside the database every key is text.

use uuid::Uuid;

use crate::{Cell, CellType, Engine, FromCell};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum KeyType {
    #[default]
    Text,
    Uuid,
    Integer,
}

impl KeyType {
    pub(crate) fn of(kind: CellType) -> Option<Self> {
        [Self::Text, Self::Uuid, Self::Integer].into_iter().find(|it| it.kind() == kind)
    }

    pub(crate) fn kind(self) -> CellType {
        match self {
            Self::Text => CellType::Text,
            Self::Uuid => CellType::Uuid,
            Self::Integer => CellType::Integer,
        }
    }

    /// The key as its column holds it, or `NULL` if no row can have it. Only one spelling of a
    /// value counts, or two subjects would stand for one row.
    pub(crate) fn cell(self, key: &str) -> Cell {
        match self {
            Self::Text => key.into(),
            Self::Uuid => canonical_uuid(key).into(),
            Self::Integer => key.parse::<i64>().ok().filter(|it| it.to_string() == key).into(),
        }
    }

    pub(crate) fn holds(self, key: &str) -> bool {
        self == Self::Text || self.cell(key) != Cell::Null
    }

    /// The key in a cell that was read from its column.
    pub(crate) fn text(self, cell: Cell) -> Option<String> {
        match self {
            Self::Text => String::from_cell(cell),
            Self::Uuid => Uuid::from_cell(cell).map(|id| id.to_string()),
            Self::Integer => i64::from_cell(cell).map(|number| number.to_string()),
        }
    }

    /// The expression for a key in a list of [`subjects`](crate::tenants::subjects).
    pub(crate) fn listed(self, engine: Engine) -> &'static str {
        match self {
            Self::Text => "list.value",
            Self::Uuid => engine.pick("unhex(list.value, '-')", "list.value::uuid"),
            Self::Integer => "CAST(list.value AS bigint)",
        }
    }
}

pub(crate) fn canonical_uuid(text: &str) -> Option<Uuid> {
    let is_spelled = |id: &Uuid| id.hyphenated().encode_lower(&mut Uuid::encode_buffer()) == text;
    Uuid::try_parse(text).ok().filter(is_spelled)
}
