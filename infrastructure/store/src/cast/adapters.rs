//! Casts that wrap another.

use std::marker::PhantomData;

use super::column::{all_null, make_optional};
use super::{Cast, CastError, Column};
use crate::cell::{Cell, CellType};
use crate::key::canonical_uuid;

pub(super) struct Unique<C>(pub(super) C);

impl<C: Cast> Cast for Unique<C> {
    type Value = C::Value;

    fn columns(&self) -> Vec<Column> {
        self.0.columns().into_iter().map(|column| Column { unique: true, ..column }).collect()
    }

    fn write(&self, value: &C::Value, cells: &mut [Cell]) -> Result<(), CastError> {
        self.0.write(value, cells)
    }

    fn read(&self, cells: &mut [Cell]) -> Result<C::Value, CastError> {
        self.0.read(cells)
    }
}

pub(super) struct Optional<C> {
    inner: C,
    columns: Vec<Column>,
    /// How many columns are the inner cast's. One more is the marker of presence.
    width: usize,
}

impl<C: Cast> Optional<C> {
    pub(super) fn new(inner: C) -> Self {
        let mut columns = inner.columns();
        let width = columns.len();
        let first = columns.first().map(|column| column.name.clone()).unwrap_or_default();
        make_optional(&mut columns, || format!("{first}_present"));
        Self { inner, columns, width }
    }
}

impl<C: Cast> Cast for Optional<C> {
    type Value = Option<C::Value>;

    fn columns(&self) -> Vec<Column> {
        self.columns.clone()
    }

    fn write(&self, value: &Self::Value, cells: &mut [Cell]) -> Result<(), CastError> {
        let Some(value) = value else { return Ok(()) };
        let (own, marker) = cells.split_at_mut(self.width);
        marker.fill(Cell::Bool(true));
        self.inner.write(value, own)
    }

    fn read(&self, cells: &mut [Cell]) -> Result<Self::Value, CastError> {
        if all_null(cells) {
            return Ok(None);
        }
        self.inner.read(&mut cells[..self.width]).map(Some)
    }
}

pub(super) struct AsUuid<C> {
    inner: C,
    column: Column,
}

impl<C: Cast> AsUuid<C> {
    pub(super) fn new(inner: C) -> Self {
        let column = match &inner.columns()[..] {
            [text] if text.kind == CellType::Text && !text.encrypted => {
                Column { kind: CellType::Uuid, checks: Vec::new(), ..text.clone() }
            }
            _ => panic!("{} does not fit a uuid column", std::any::type_name::<C::Value>()),
        };
        Self { inner, column }
    }
}

impl<C: Cast> Cast for AsUuid<C> {
    type Value = C::Value;

    fn columns(&self) -> Vec<Column> {
        vec![self.column.clone()]
    }

    fn write(&self, value: &C::Value, cells: &mut [Cell]) -> Result<(), CastError> {
        self.inner.write(value, cells)?;
        if let Cell::Text(text) = &cells[0] {
            let misspelled = || CastError::new("must be a UUID, in lower case and with hyphens");
            cells[0] = canonical_uuid(text).ok_or_else(misspelled)?.into();
        }
        Ok(())
    }

    fn read(&self, cells: &mut [Cell]) -> Result<C::Value, CastError> {
        if let Cell::Uuid(id) = cells[0] {
            cells[0] = id.to_string().into();
        }
        self.inner.read(cells)
    }
}

pub(super) struct Converted<C, T, W, R> {
    pub(super) inner: C,
    pub(super) write: W,
    pub(super) read: R,
    pub(super) value: PhantomData<fn() -> T>,
}

impl<C, T, W, R> Cast for Converted<C, T, W, R>
where
    C: Cast,
    T: PartialEq + 'static,
    W: Fn(&T) -> Result<C::Value, CastError> + Send + Sync + 'static,
    R: Fn(C::Value) -> Result<T, CastError> + Send + Sync + 'static,
{
    type Value = T;

    fn columns(&self) -> Vec<Column> {
        self.inner.columns()
    }

    fn write(&self, value: &T, cells: &mut [Cell]) -> Result<(), CastError> {
        self.inner.write(&(self.write)(value)?, cells)
    }

    fn read(&self, cells: &mut [Cell]) -> Result<T, CastError> {
        (self.read)(self.inner.read(cells)?)
    }
}
