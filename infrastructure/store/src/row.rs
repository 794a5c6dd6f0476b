//! A row of a query's result.

use chrono::{DateTime, Utc};
use uuid::Uuid;

use crate::{Cell, Error};

/// The cells of one row, in the order of the `SELECT`.
#[derive(Debug, Clone, PartialEq)]
pub struct Row(pub(crate) Vec<Cell>);

impl Row {
    /// The cell at `index`, from 0, as a `T`. Use an `Option` where it can be `NULL`.
    pub fn get<T: FromCell>(&self, index: usize) -> Result<T, Error> {
        convert(self.0.get(index).cloned(), index)
    }

    /// The cells as they are. SQLite gives booleans and times as integers, and UUIDs as bytes.
    pub fn into_cells(self) -> Vec<Cell> {
        self.0
    }

    /// As [`get`](Self::get), without a copy. `NULL` is left behind.
    pub(crate) fn take<T: FromCell>(&mut self, index: usize) -> Result<T, Error> {
        convert(self.0.get_mut(index).map(|cell| std::mem::replace(cell, Cell::Null)), index)
    }

    /// Removes the last cell.
    pub(crate) fn pop<T: FromCell>(&mut self) -> Result<T, Error> {
        convert(self.0.pop(), self.0.len())
    }
}

fn convert<T: FromCell>(cell: Option<Cell>, index: usize) -> Result<T, Error> {
    cell.and_then(T::from_cell).ok_or_else(|| {
        let wanted = std::any::type_name::<T>();
        Error::Statement(format!("column {index} of the result is missing, or is not a {wanted}"))
    })
}

/// A type that a [`Row`] can give, the same from both databases.
pub trait FromCell: Sized {
    /// `None` if the cell holds something else.
    fn from_cell(cell: Cell) -> Option<Self>;
}

macro_rules! from_cell {
    ($($type:ty { $($cell:pat => $value:expr,)* })*) => {$(
        impl FromCell for $type {
            fn from_cell(cell: Cell) -> Option<Self> {
                match cell {
                    $($cell => $value,)*
                    _ => None,
                }
            }
        }
    )*};
}

from_cell! {
    bool { Cell::Bool(value) => Some(value), Cell::Integer(value @ (0 | 1)) => Some(value == 1), }
    // PostgreSQL sums integers into a numeric, which comes as text.
    i64 { Cell::Integer(value) => Some(value), Cell::Text(digits) => digits.parse().ok(), }
    i128 { Cell::Integer(value) => Some(value.into()), Cell::Text(digits) => digits.parse().ok(), }
    u32 { Cell::Integer(value) => value.try_into().ok(), }
    usize { Cell::Integer(value) => value.try_into().ok(), }
    u64 { Cell::Integer(value) => value.try_into().ok(), Cell::Text(digits) => digits.parse().ok(), }
    f64 { Cell::Real(value) => Some(value), }
    String { Cell::Text(text) => Some(text), }
    Vec<u8> { Cell::Bytes(bytes) => Some(bytes), }
    Uuid { Cell::Uuid(id) => Some(id), Cell::Bytes(bytes) => Uuid::from_slice(&bytes).ok(), }
    DateTime<Utc> {
        Cell::Timestamp(micros) | Cell::Integer(micros) => DateTime::from_timestamp_micros(micros),
    }
}

impl FromCell for Cell {
    fn from_cell(cell: Cell) -> Option<Self> {
        Some(cell)
    }
}

impl<T: FromCell> FromCell for Option<T> {
    fn from_cell(cell: Cell) -> Option<Self> {
        match cell {
            Cell::Null => Some(None),
            other => T::from_cell(other).map(Some),
        }
    }
}
