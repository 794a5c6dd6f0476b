//! Catches what a value's own writer puts out, in cells.

use std::fmt::Display;

use serde::ser::{Impossible, SerializeMap, SerializeStruct};
use serde::{Serialize, Serializer};

use super::plan::{Held, Node};
use crate::cast::CastError;
use crate::cell::{Cell, CellType};

pub(super) fn into_cells<T: Serialize + ?Sized>(
    value: &T,
    node: &Node,
    cells: &mut [Cell],
) -> Result<(), CastError> {
    let Held::Json { nullable } = node.held else {
        return value.serialize(Sink { node, cells, next: 0 }).map_err(|Failed(error)| error);
    };
    let json = serde_json::to_string(value).map_err(CastError::new)?;
    if !(nullable && json == "null") {
        cells[node.columns.start] = Cell::Text(json);
    }
    Ok(())
}

/// Keeps serde's trait off the public error type.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct Failed(#[from] CastError);

impl serde::ser::Error for Failed {
    fn custom<T: Display>(reason: T) -> Self {
        Self(CastError::new(reason))
    }
}

fn unlike_shape() -> Failed {
    Failed(CastError::new("the value is not written as its shape describes it"))
}

fn shown(cell: &Cell) -> String {
    match cell {
        Cell::Text(text) => format!("{text:?}"),
        Cell::Integer(number) => number.to_string(),
        other => format!("{other:?}"),
    }
}

struct Sink<'a> {
    node: &'a Node,
    cells: &'a mut [Cell],
    /// In a record, the part that is expected next.
    next: usize,
}

impl Sink<'_> {
    fn put(self, cell: Cell) -> Result<(), Failed> {
        let cell = match (&self.node.held, cell) {
            (Held::Scalar(CellType::Timestamp), Cell::Integer(micros)) => Cell::Timestamp(micros),
            (Held::Scalar(_), cell) => cell,
            (Held::Optional { .. }, Cell::Null) => return Ok(()),
            (Held::Fixed(Cell::Timestamp(fixed)), Cell::Integer(it)) if *fixed == it => {
                return Ok(());
            }
            (Held::Fixed(fixed), cell) if *fixed == cell => return Ok(()),
            (Held::Fixed(fixed), cell) => {
                let (fixed, cell) = (shown(fixed), shown(&cell));
                let reason = format!("a part that is fixed to {fixed} cannot be {cell}");
                return Err(CastError::new(reason).into());
            }
            _ => return Err(unlike_shape()),
        };
        self.cells[self.node.columns.start] = cell;
        Ok(())
    }

    fn record(self) -> Result<Self, Failed> {
        match &self.node.held {
            Held::Record(_) => {}
            Held::Optional { record, witness } if record.columns.contains(witness) => {}
            Held::Optional { witness, .. } => self.cells[*witness] = Cell::Bool(true),
            _ => return Err(unlike_shape()),
        }
        Ok(self)
    }

    fn seek(&mut self, name: &str) -> Result<(), Failed> {
        let parts = self.node.parts();
        if parts.get(self.next).is_none_or(|(expected, _)| *expected != name) {
            self.next = parts.iter().position(|(own, _)| *own == name).ok_or_else(unlike_shape)?;
        }
        Ok(())
    }
}

impl SerializeStruct for Sink<'_> {
    type Ok = ();
    type Error = Failed;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<(), Failed> {
        self.seek(name)?;
        self.serialize_value(value)
    }

    fn end(self) -> Result<(), Failed> {
        Ok(())
    }
}

impl SerializeMap for Sink<'_> {
    type Ok = ();
    type Error = Failed;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Failed> {
        let key = serde_json::to_value(key).map_err(CastError::new)?;
        self.seek(key.as_str().ok_or_else(unlike_shape)?)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Failed> {
        let (_, part) = self.node.parts().get(self.next).ok_or_else(unlike_shape)?;
        self.next += 1;
        Ok(into_cells(value, part, self.cells)?)
    }

    fn end(self) -> Result<(), Failed> {
        Ok(())
    }
}

macro_rules! scalars {
    ($($method:ident($($argument:tt: $type:ty),*) => $cell:expr;)*) => {$(
        fn $method(self $(, $argument: $type)*) -> Result<(), Failed> {
            self.put($cell)
        }
    )*};
}

/// The plan holds whatever is written in these ways as JSON, so they never get here.
macro_rules! never {
    ($($method:ident($($type:ty),*) -> $compound:ident;)*) => {$(
        type $compound = Impossible<(), Failed>;

        fn $method(self $(, _: $type)*) -> Result<Self::$compound, Failed> {
            Err(unlike_shape())
        }
    )*};
}

type Name = &'static str;

impl Serializer for Sink<'_> {
    type Ok = ();
    type Error = Failed;
    type SerializeStruct = Self;
    type SerializeMap = Self;

    scalars! {
        serialize_bool(value: bool) => Cell::Bool(value);
        serialize_i8(value: i8) => Cell::Integer(value.into());
        serialize_i16(value: i16) => Cell::Integer(value.into());
        serialize_i32(value: i32) => Cell::Integer(value.into());
        serialize_i64(value: i64) => Cell::Integer(value);
        serialize_u8(value: u8) => Cell::Integer(value.into());
        serialize_u16(value: u16) => Cell::Integer(value.into());
        serialize_u32(value: u32) => Cell::Integer(value.into());
        serialize_u64(value: u64) => Cell::Integer(value.try_into().map_err(|_| {
            CastError::new("is too large for a column, which holds a signed 64-bit integer")
        })?);
        serialize_f32(value: f32) => Cell::Real(value.into());
        serialize_f64(value: f64) => Cell::Real(value);
        serialize_char(value: char) => Cell::Text(value.into());
        serialize_str(value: &str) => Cell::Text(value.to_owned());
        serialize_bytes(value: &[u8]) => Cell::Bytes(value.to_owned());
        serialize_none() => Cell::Null;
        serialize_unit() => Cell::Null;
        serialize_unit_struct(_: Name) => Cell::Null;
        serialize_unit_variant(_: Name, _: u32, variant: Name) => Cell::Text(variant.to_owned());
    }

    never! {
        serialize_seq(Option<usize>) -> SerializeSeq;
        serialize_tuple(usize) -> SerializeTuple;
        serialize_tuple_struct(Name, usize) -> SerializeTupleStruct;
        serialize_tuple_variant(Name, u32, Name, usize) -> SerializeTupleVariant;
        serialize_struct_variant(Name, u32, Name, usize) -> SerializeStructVariant;
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<(), Failed> {
        self.put(Cell::Text(value.to_string()))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Failed> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: Name,
        value: &T,
    ) -> Result<(), Failed> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        _: Name,
        _: &T,
    ) -> Result<(), Failed> {
        Err(unlike_shape())
    }

    fn serialize_struct(self, _: Name, _: usize) -> Result<Self, Failed> {
        self.record()
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self, Failed> {
        self.record()
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
