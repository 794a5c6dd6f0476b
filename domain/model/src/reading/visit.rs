//! The one serde visitor. It takes any type, so a wrong type is a violation and not the end.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{Reading, Scalar};

/// The name under which `serde_json` hands over a value's own text. Other formats see a newtype.
pub(super) const RAW_JSON: &str = "$serde_json::private::RawValue";

/// What to do with each sort of value. A list or object that is not wanted is passed over, and
/// then shown to `scalar`.
pub(super) trait Reader<'de>: Sized {
    type Value;

    fn scalar(self, found: Scalar<'_>, reading: &mut Reading<'_>) -> Option<Self::Value>;

    fn list<A: SeqAccess<'de>>(
        self,
        mut items: A,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self::Value>, A::Error> {
        while items.next_element_seed(Visit(Skip, reading))?.is_some() {}
        Ok(self.scalar(Scalar::List, reading))
    }

    fn object<A: MapAccess<'de>>(
        self,
        entries: A,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self::Value>, A::Error> {
        skip_entries(entries, reading)?;
        Ok(self.scalar(Scalar::Object, reading))
    }
}

/// Passes over a value, within the nesting limit.
pub(super) struct Skip;

impl Reader<'_> for Skip {
    type Value = ();

    fn scalar(self, _: Scalar<'_>, _: &mut Reading<'_>) -> Option<()> {
        Some(())
    }
}

pub(super) fn skip_entries<'de, A: MapAccess<'de>>(
    mut entries: A,
    reading: &mut Reading<'_>,
) -> Result<(), A::Error> {
    while entries.next_key::<de::IgnoredAny>()?.is_some() {
        entries.next_value_seed(Visit(Skip, reading))?;
    }
    Ok(())
}

pub(super) struct Visit<'r, 'a, R>(pub(super) R, pub(super) &'r mut Reading<'a>);

impl<'de, R: Reader<'de>> DeserializeSeed<'de> for Visit<'_, '_, R> {
    type Value = Option<R::Value>;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        from.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident($($value:ident: $type:ty)?) => $scalar:expr;)*) => {$(
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<Self::Value, E> {
            Ok(self.0.scalar($scalar, self.1))
        }
    )*};
}

impl<'de, R: Reader<'de>> Visitor<'de> for Visit<'_, '_, R> {
    type Value = Option<R::Value>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("null, a boolean, a number, text, a list or an object")
    }

    scalars! {
        visit_unit() => Scalar::Null;
        visit_none() => Scalar::Null;
        visit_bool(value: bool) => Scalar::Bool(value);
        visit_i64(value: i64) => Scalar::Integer(value.into());
        visit_u64(value: u64) => Scalar::Integer(value.into());
        visit_i128(value: i128) => Scalar::Integer(value);
        visit_u128(value: u128) => Scalar::Integer(value.try_into().unwrap_or(i128::MAX));
        visit_f64(value: f64) => Scalar::Float(value);
        visit_bytes(value: &[u8]) => str::from_utf8(value).map_or(Scalar::Bytes, Scalar::Text);
    }

    #[inline]
    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        self.1.note_blank(text);
        Ok(self.0.scalar(Scalar::Text(text), self.1))
    }

    fn visit_some<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        from.deserialize_any(self)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        from.deserialize_any(self)
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
        self.1.deeper(|reading| self.0.list(items, reading))
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<Self::Value, A::Error> {
        self.1.deeper(|reading| self.0.object(entries, reading))
    }
}

/// Looks at a key, or other text, without copying it.
pub(super) struct WithText<F>(pub(super) F);

impl<'de, T, F: FnOnce(&str) -> T> DeserializeSeed<'de> for WithText<F> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<T, D::Error> {
        from.deserialize_any(self)
    }
}

impl<T, F: FnOnce(&str) -> T> Visitor<'_> for WithText<F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a field name")
    }

    #[inline]
    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        Ok(self.0(text))
    }

    // Binary formats keep the type of a map's keys.
    fn visit_i64<E: de::Error>(self, number: i64) -> Result<T, E> {
        Ok(self.0(&number.to_string()))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<T, E> {
        Ok(self.0(&number.to_string()))
    }

    fn visit_bool<E: de::Error>(self, flag: bool) -> Result<T, E> {
        Ok(self.0(&flag.to_string()))
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<T, E> {
        Ok(self.0(&String::from_utf8_lossy(bytes)))
    }
}
