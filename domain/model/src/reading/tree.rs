//! Reading a value whose type is not known yet.

use serde::de::{Deserializer, MapAccess, SeqAccess};

use super::digits::too_many_digits;
use super::visit::{RAW_JSON, Reader, Visit, WithText};
use super::{Reading, Scalar};
use crate::Json;

/// Builds a tree. If `raw` is given and the format offers the value's own text, that goes there.
struct Tree<'r> {
    raw: Option<&'r mut Option<String>>,
}

impl<'de> Reader<'de> for Tree<'_> {
    type Value = Json;

    fn scalar(self, found: Scalar<'_>, reading: &mut Reading<'_>) -> Option<Json> {
        Some(match found {
            Scalar::Bool(value) => value.into(),
            Scalar::Integer(value) => {
                let number = serde_json::Number::from_i128(value);
                reading.accept(number.ok_or_else(|| too_many_digits(&value.to_string())))?.into()
            }
            Scalar::Float(value) => value.into(),
            Scalar::Text(text) => text.into(),
            _ => Json::Null,
        })
    }

    fn list<A: SeqAccess<'de>>(
        self,
        mut items: A,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Json>, A::Error> {
        let mut list = Vec::new();
        while let Some(item) = items.next_element_seed(Visit(Tree { raw: None }, reading))? {
            list.extend(item);
        }
        Ok(Some(list.into()))
    }

    fn object<A: MapAccess<'de>>(
        mut self,
        mut entries: A,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Json>, A::Error> {
        let mut object = serde_json::Map::new();
        while let Some(key) = entries.next_key_seed(WithText(str::to_owned))? {
            if let Some(raw) = self.raw.take().filter(|_| key == RAW_JSON) {
                *raw = Some(entries.next_value()?);
                break;
            }
            let value = entries.next_value_seed(Visit(Tree { raw: None }, reading))?;
            object.insert(key, value.unwrap_or_default());
        }
        Ok(Some(object.into()))
    }
}

impl Reading<'_> {
    pub(crate) fn tree<'de, D: Deserializer<'de>>(&mut self, from: D) -> Result<Json, D::Error> {
        Ok(from.deserialize_any(Visit(Tree { raw: None }, self))?.unwrap_or_default())
    }

    /// Keeps the next value as JSON text, to be read later. Numbers from JSON keep their digits.
    pub(crate) fn hold<'de, D: Deserializer<'de>>(&mut self, from: D) -> Result<String, D::Error> {
        if !from.is_human_readable() {
            return Ok(self.tree(from)?.to_string());
        }
        let mut raw = None;
        let visit = Visit(Tree { raw: Some(&mut raw) }, self);
        let tree = from.deserialize_newtype_struct(RAW_JSON, visit)?;
        Ok(raw.unwrap_or_else(|| tree.unwrap_or_default().to_string()))
    }
}
