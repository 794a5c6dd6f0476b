//! Cells to PostgreSQL's values and back.

use std::fmt::Write;

use bytes::{BufMut, BytesMut};
use chrono::NaiveDate;
use tokio_postgres::types::{Format, FromSql, IsNull, ToSql, Type, to_sql_checked};

use super::errors::describe;
use crate::{Cell, CellType, Error, Row};

type Failed = Box<dyn std::error::Error + Sync + Send>;

/// PostgreSQL counts from 2000-01-01.
const EPOCH_MICROS: i64 = 946_684_800_000_000;
const EPOCH_DAYS: i32 = 10_957;

/// Keeps the driver's traits out of [`Cell`]'s public API.
#[derive(Debug)]
pub(super) struct Bound<'a>(pub(super) &'a Cell);

/// A cell that is a parameter by itself, and not an item of an array.
#[derive(Debug)]
pub(super) struct Parameter<'a>(&'a Cell);

impl<'a> Parameter<'a> {
    pub(super) fn all(cells: &'a [Cell]) -> Vec<Self> {
        cells.iter().map(Self).collect()
    }
}

impl ToSql for Parameter<'_> {
    fn to_sql(&self, wanted: &Type, out: &mut BytesMut) -> Result<IsNull, Failed> {
        let is_text = matches!(self.0, Cell::Text(_));
        Bound(self.0).to_sql(if is_text { &Type::TEXT } else { wanted }, out)
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    fn encode_format(&self, _: &Type) -> Format {
        if matches!(self.0, Cell::Text(_)) { Format::Text } else { Format::Binary }
    }

    to_sql_checked!();
}

/// Text is sent without a type, as a literal is, so that it can also be a date, a decimal or JSON.
pub(super) fn type_of(cell: &Cell) -> Type {
    match cell {
        Cell::Null | Cell::Text(_) => Type::UNKNOWN,
        Cell::Bool(_) => Type::BOOL,
        Cell::Integer(_) => Type::INT8,
        Cell::Real(_) => Type::FLOAT8,
        Cell::Bytes(_) => Type::BYTEA,
        Cell::Timestamp(_) => Type::TIMESTAMPTZ,
        Cell::Uuid(_) => Type::UUID,
    }
}

/// The type that one such cell is sent as, and the type of an array of them.
pub(super) fn sent_as(kind: CellType) -> (Type, Type) {
    match kind {
        CellType::Bool => (Type::BOOL, Type::BOOL_ARRAY),
        CellType::Integer => (Type::INT8, Type::INT8_ARRAY),
        CellType::Real => (Type::FLOAT8, Type::FLOAT8_ARRAY),
        CellType::Bytes => (Type::BYTEA, Type::BYTEA_ARRAY),
        CellType::Timestamp => (Type::TIMESTAMPTZ, Type::TIMESTAMPTZ_ARRAY),
        CellType::Uuid => (Type::UUID, Type::UUID_ARRAY),
        CellType::Text | CellType::Date | CellType::Decimal | CellType::Json => {
            (Type::TEXT, Type::TEXT_ARRAY)
        }
    }
}

impl ToSql for Bound<'_> {
    fn to_sql(&self, wanted: &Type, out: &mut BytesMut) -> Result<IsNull, Failed> {
        match (self.0, wanted) {
            (Cell::Null, _) => return Ok(IsNull::Yes),
            (Cell::Text(text), &Type::TEXT) => out.put_slice(text.as_bytes()),
            (Cell::Bool(flag), &Type::BOOL) => out.put_u8((*flag).into()),
            (Cell::Integer(number), &Type::INT8) => out.put_i64(*number),
            (Cell::Real(number), &Type::FLOAT8) => out.put_f64(*number),
            (Cell::Bytes(bytes), &Type::BYTEA) => out.put_slice(bytes),
            (Cell::Timestamp(micros), &Type::TIMESTAMPTZ) => {
                out.put_i64(micros.saturating_sub(EPOCH_MICROS));
            }
            (Cell::Uuid(id), &Type::UUID) => out.put_slice(id.as_bytes()),
            (cell, _) => return Err(format!("a {} is not a {wanted}", type_of(cell)).into()),
        }
        Ok(IsNull::No)
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    to_sql_checked!();
}

struct Received(Cell);

impl FromSql<'_> for Received {
    fn from_sql(kind: &Type, raw: &[u8]) -> Result<Self, Failed> {
        let text = |bytes| str::from_utf8(bytes).map(Cell::from);
        Ok(Self(match *kind {
            Type::TEXT | Type::VARCHAR | Type::BPCHAR | Type::NAME | Type::JSON => text(raw)?,
            Type::INT8 => Cell::Integer(i64::from_sql(kind, raw)?),
            Type::INT4 => Cell::Integer(i32::from_sql(kind, raw)?.into()),
            Type::INT2 => Cell::Integer(i16::from_sql(kind, raw)?.into()),
            Type::UUID => Cell::Uuid(uuid::Uuid::from_slice(raw)?),
            Type::TIMESTAMPTZ | Type::TIMESTAMP => {
                Cell::Timestamp(i64::from_sql(kind, raw)?.saturating_add(EPOCH_MICROS))
            }
            Type::BOOL => Cell::Bool(bool::from_sql(kind, raw)?),
            Type::FLOAT8 => Cell::Real(f64::from_sql(kind, raw)?),
            Type::FLOAT4 => Cell::Real(f32::from_sql(kind, raw)?.into()),
            Type::BYTEA => Cell::Bytes(raw.to_vec()),
            // After a byte that gives the version of the format.
            Type::JSONB => text(raw.get(1..).unwrap_or_default())?,
            Type::NUMERIC => Cell::Text(numeric(raw).ok_or("a numeric is cut short")?),
            Type::DATE => {
                let days = i32::from_sql(kind, raw)?.saturating_add(EPOCH_DAYS);
                let date = NaiveDate::from_epoch_days(days);
                Cell::Text(date.map_or_else(|| "infinity".to_owned(), |date| date.to_string()))
            }
            Type::VOID => Cell::Null,
            _ => return Err(format!("the type {kind} has no cell; cast it to text").into()),
        }))
    }

    fn from_sql_null(_: &Type) -> Result<Self, Failed> {
        Ok(Self(Cell::Null))
    }

    fn accepts(_: &Type) -> bool {
        true
    }
}

/// Every digit of a numeric, which comes as a count, a weight, a sign, a scale and then digits in
/// base 10,000. Decimal crates would round past 28 digits.
fn numeric(raw: &[u8]) -> Option<String> {
    let words: Vec<i16> = raw.as_chunks().0.iter().map(|pair| i16::from_be_bytes(*pair)).collect();
    let [_, weight, sign, scale, digits @ ..] = words.as_slice() else { return None };
    let mut text = match sign {
        0 => String::new(),
        0x4000 => "-".to_owned(),
        _ => return Some("NaN".to_owned()),
    };
    let at = |power: i16| {
        let index = usize::try_from(i32::from(*weight) - i32::from(power)).ok();
        index.and_then(|index| digits.get(index)).copied().unwrap_or(0)
    };
    let highest = (*weight).max(0);
    write!(text, "{}", at(highest)).ok()?;
    (0..highest).rev().try_for_each(|power| write!(text, "{:04}", at(power))).ok()?;
    if *scale > 0 {
        text.push('.');
        let length = text.len() + usize::from(scale.unsigned_abs());
        (1..=scale / 4 + 1).try_for_each(|power| write!(text, "{:04}", at(-power))).ok()?;
        text.truncate(length);
    }
    Some(text)
}

pub(super) fn row(row: &tokio_postgres::Row) -> Result<Row, Error> {
    let mut cells = Vec::with_capacity(row.len());
    for index in 0..row.len() {
        let received = row.try_get::<_, Received>(index);
        cells.push(received.map_err(|error| Error::Statement(describe(&error)))?.0);
    }
    Ok(Row(cells))
}
