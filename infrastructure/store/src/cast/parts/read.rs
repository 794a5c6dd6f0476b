//! Presents cells to a value's own reader, so that every rule runs.

use std::{mem, slice};

use serde::de::value::{Error, StrDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Error as _, MapAccess, Visitor};

use super::plan::{Held, Node};
use crate::cell::Cell;

pub(super) struct Cells<'a> {
    pub(super) node: &'a Node,
    pub(super) cells: &'a mut [Cell],
}

impl Cells<'_> {
    fn is_none(&self) -> bool {
        match &self.node.held {
            Held::Scalar(_) => matches!(self.cells[self.node.columns.start], Cell::Null),
            Held::Optional { witness, .. } => matches!(self.cells[*witness], Cell::Null),
            Held::Fixed(cell) => matches!(cell, Cell::Null),
            Held::Record(_) | Held::Json { .. } => false,
        }
    }
}

impl<'de> Deserializer<'de> for Cells<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let cell = match &self.node.held {
            Held::Scalar(_) => mem::replace(&mut self.cells[self.node.columns.start], Cell::Null),
            Held::Fixed(cell) => cell.clone(),
            _ if self.is_none() => Cell::Null,
            _ => {
                let parts = self.node.parts().iter();
                return visitor.visit_map(Record { parts, next: self.node, cells: self.cells });
            }
        };
        match cell {
            Cell::Null => visitor.visit_unit(),
            Cell::Bool(value) => visitor.visit_bool(value),
            Cell::Integer(value) | Cell::Timestamp(value) => visitor.visit_i64(value),
            Cell::Real(value) => visitor.visit_f64(value),
            Cell::Text(text) => visitor.visit_string(text),
            Cell::Bytes(bytes) => visitor.visit_byte_buf(bytes),
            Cell::Uuid(uuid) => visitor.visit_string(uuid.to_string()),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.is_none() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

struct Record<'a> {
    parts: slice::Iter<'a, (&'static str, Node)>,
    /// The part whose name was handed over last.
    next: &'a Node,
    cells: &'a mut [Cell],
}

impl<'de> MapAccess<'de> for Record<'_> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        key: K,
    ) -> Result<Option<K::Value>, Error> {
        let Some((name, node)) = self.parts.next() else { return Ok(None) };
        self.next = node;
        key.deserialize(StrDeserializer::new(name)).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, value: V) -> Result<V::Value, Error> {
        match self.next.json(self.cells) {
            // From a reader, since the text does not live for `'de`.
            Some(json) => {
                let mut from = serde_json::Deserializer::from_reader(json.as_bytes());
                let value = value.deserialize(&mut from).and_then(|it| from.end().map(|()| it));
                value.map_err(Error::custom)
            }
            None => value.deserialize(Cells { node: self.next, cells: self.cells }),
        }
    }
}
