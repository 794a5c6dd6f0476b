//! The columns of a field, as terms that compare and sort alike on both databases.

use std::any::Any;

use chrono::DateTime;
use ladework_bus::Json;
use ladework_bus::ports::Operand;

use crate::driver::quoted;
use crate::key::KeyType;
use crate::layout::{Encoder, Mapping, TableLayout};
use crate::{Cell, CellType, Engine, Error};

/// A field that a list or a lookup names.
pub(crate) struct Compared<'a> {
    /// First those that only tell values apart, such as a currency, and then the numbers.
    pub(crate) terms: Vec<Term<'a>>,
    /// `None` for a column that is taken by itself.
    encoder: Option<&'a Encoder>,
    place: String,
}

pub(crate) struct Term<'a> {
    pub(crate) column: &'a str,
    pub(crate) kind: CellType,
    pub(crate) nullable: bool,
    /// Its place among the cells of its field.
    cell: usize,
}

impl<'a> Compared<'a> {
    /// The mapped field of this name, or else the column or the columns that are named after it.
    pub(crate) fn of(mapping: &'a dyn Mapping, name: &str) -> Result<Self, Error> {
        let table = &mapping.layout().root;
        let place = format!("table {}, {name}", table.name);
        let is_its = |column: &str| {
            column.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('_'))
        };
        let named = mapping.encoders().iter().find(|it| match it.field {
            Some(field) => field == name,
            None => table.columns[it.columns.clone()].iter().all(|column| is_its(&column.name)),
        });
        let alone = table.columns.iter().position(|column| column.name == name);
        let (columns, encoder) = match (named, alone) {
            (Some(state), _) if state.is_status => {
                (state.columns.start..state.columns.start + 1, None)
            }
            (Some(field), _) => (field.columns.clone(), Some(field)),
            (None, Some(index)) => (index..index + 1, None),
            (None, None) if name == "id" => {
                return Ok(Self { terms: vec![Term::key(table)], encoder: None, place });
            }
            (None, None) => {
                let advice =
                    "there is no such field or column; add a `write_only` column of that name";
                return Err(Error::Statement(format!("{place}: {advice}")));
            }
        };
        let columns = &table.columns[columns];
        if columns.iter().any(|it| it.encrypted || it.kind == CellType::Json) {
            return Err(Error::Statement(format!("{place}: JSON and secrets cannot be compared")));
        }
        let terms = columns.iter().enumerate();
        let mut terms: Vec<_> = terms
            .map(|(cell, it)| Term { column: &it.name, kind: it.kind, nullable: it.nullable, cell })
            .collect();
        terms.sort_by_key(Term::is_number);
        Ok(Self { terms, encoder, place })
    }

    pub(crate) fn require_sortable(self) -> Result<Self, Error> {
        if self.encoder.is_some_and(|it| it.has_optional_part) {
            let why = "a value with optional parts has no order; sort by one of its columns";
            return Err(Error::Statement(format!("{}: {why}", self.place)));
        }
        Ok(self)
    }

    /// A cell for each term, or `None` if no row can hold the value.
    pub(crate) fn cells(&self, value: &Operand) -> Result<Option<Vec<Cell>>, Error> {
        self.cells_of(&value.forms(), value.json())
    }

    /// As [`cells`](Self::cells), for a value as each type that the field may have, and as JSON.
    pub(super) fn cells_of(
        &self,
        forms: &[&dyn Any],
        json: &Json,
    ) -> Result<Option<Vec<Cell>>, Error> {
        let mistyped = || Error::Statement(format!("{}: it is kept as another type", self.place));
        let mut cells = vec![Cell::Null; self.terms.len()];
        let fits = if let Some(Encoder { encode, .. }) = self.encoder {
            forms.iter().find_map(|form| encode(*form, &mut cells)).ok_or_else(mistyped)?.is_ok()
        } else {
            cells[0] = plain(json, self.terms[0].kind).ok_or_else(mistyped)?;
            true
        };
        Ok(fits.then(|| self.terms.iter().map(|term| cells[term.cell].clone()).collect()))
    }

    /// As [`cells`](Self::cells), where a value that no row can hold has no place either.
    pub(super) fn bound(&self, value: &Operand) -> Result<Vec<Cell>, Error> {
        let unfit = || Error::Statement(format!("{}: its columns cannot hold a bound", self.place));
        self.cells(value)?.ok_or_else(unfit)
    }

    /// The condition that the field has no value.
    pub(super) fn is_missing(&self) -> String {
        let each = self.terms.iter().map(|term| format!("{} IS NULL", quoted(term.column)));
        each.collect::<Vec<_>>().join(" AND ")
    }
}

impl<'a> Term<'a> {
    pub(crate) fn key(table: &'a TableLayout) -> Self {
        Self { column: &table.key, kind: table.key_type.kind(), nullable: false, cell: 0 }
    }

    fn is_number(&self) -> bool {
        use CellType::{Decimal, Integer, Real, Timestamp};
        matches!(self.kind, Integer | Real | Decimal | Timestamp)
    }

    /// The column, to test for equality. A unique index on it applies.
    pub(crate) fn equated(&self, engine: Engine) -> String {
        self.by_value(&quoted(self.column), engine)
    }

    /// The column, to sort by or to bound. Text goes by its bytes, whatever the server's locale.
    pub(crate) fn sorted(&self, engine: Engine) -> String {
        let is_collated = (engine, self.kind) == (Engine::Postgres, CellType::Text);
        self.equated(engine) + if is_collated { r#" COLLATE "C""# } else { "" }
    }

    /// What to compare those with, for an expression that gives a cell.
    pub(crate) fn by_value(&self, cell: &str, engine: Engine) -> String {
        if (engine, self.kind) != (Engine::Sqlite, CellType::Decimal) {
            return cell.to_owned();
        }
        // SQLite keeps a decimal as text, and a float would lose digits. So this is the sign, the
        // length of the whole part and the digits, which count down below zero.
        let digits = format!("ltrim({cell}, '-')");
        let size = format!(
            "printf('%02d', instr({digits} || '.', '.') - 1) || rtrim(replace({digits}, '.', ''), '0')"
        );
        let down = ('0'..='9').zip("jihgfedcba".chars());
        let down = down.fold(size.clone(), |text, (digit, letter)| {
            format!("replace({text}, '{digit}', '{letter}')")
        });
        format!(
            "(CASE WHEN CAST({cell} AS REAL) < 0 THEN '0' || {down} || '~' ELSE '1' || {size} END)"
        )
    }
}

fn plain(json: &Json, kind: CellType) -> Option<Cell> {
    Some(match (kind, json) {
        (CellType::Text | CellType::Date | CellType::Decimal, Json::String(text)) => {
            text.as_str().into()
        }
        (CellType::Timestamp, Json::String(time)) => {
            DateTime::parse_from_rfc3339(time).ok()?.to_utc().into()
        }
        (CellType::Uuid, Json::String(text)) => KeyType::Uuid.cell(text),
        (CellType::Text, Json::Number(key)) => key.to_string().into(),
        (CellType::Integer, Json::Number(number)) => number.as_i64()?.into(),
        (CellType::Real, Json::Number(number)) => number.as_f64()?.into(),
        (CellType::Bool, Json::Bool(flag)) => (*flag).into(),
        _ => return None,
    })
}
