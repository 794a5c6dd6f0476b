//! Text, UUIDs, `()` and free JSON.

use std::convert::Infallible;

use serde::{Deserializer, Serialize, Serializer, ser};

use crate::shape::Rule;
use crate::{
    Describe, Input, Json, Output, Presence, Reading, Scalar, Shape, Violations, Writing, rules,
};

super::describe!(String => Text, str => Text, () => Unit, Json => Any);

impl Input for String {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        reading.text(from, |text| Ok::<_, Infallible>(text.to_owned()))
    }

    #[inline]
    fn admit(&mut self) -> Result<(), Violations> {
        Ok(rules::no_nul(self)?)
    }
}

impl Output for str {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        if writing.is_stored() && rules::no_nul(self).is_err() {
            return Err(ser::Error::custom("text that contains NUL cannot be stored"));
        }
        to.serialize_str(self)
    }
}

impl Output for String {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        self.as_str().write(to, writing)
    }
}

impl Describe for char {
    fn shape() -> Shape {
        String::shape().rule(Rule::MinChars(1)).rule(Rule::MaxChars(1))
    }
}

impl Input for char {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        let read =
            reading.text(from, |text| rules::chars(text, 1, 1).map(|()| text.chars().next()));
        read.map(Option::flatten)
    }

    fn admit(&mut self) -> Result<(), Violations> {
        Ok(rules::no_nul(self.encode_utf8(&mut [0; 4]))?)
    }
}

impl Output for char {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        self.encode_utf8(&mut [0; 4]).write(to, writing)
    }
}

impl Input for () {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        reading.scalar(from, |found| match found {
            Scalar::Null => Ok(()),
            other => Err(other.wrong_type("null")),
        })
    }
}

impl Output for () {
    fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
        to.serialize_unit()
    }
}

impl Input for Json {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        let Some(mut tree) = reading.exact_tree(from)? else { return Ok(None) };
        Ok(reading.accept(tree.admit().map(|()| tree)))
    }

    fn admit(&mut self) -> Result<(), Violations> {
        match self {
            Self::String(text) => text.admit(),
            Self::Array(items) => items.admit(),
            Self::Object(entries) => entries.iter_mut().try_for_each(|(key, value)| {
                rules::no_nul(key)?;
                value.admit().map_err(|found| super::collection::under_key(found, key))
            }),
            _ => Ok(()),
        }
    }
}

impl Output for Json {
    fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
        self.serialize(to)
    }

    fn presence(&self) -> Presence {
        if self.is_null() { Presence::Null } else { Presence::Present }
    }
}

#[cfg(feature = "uuid")]
mod uuid {
    use serde::{Deserializer, Serializer};
    use uuid::Uuid;

    use crate::shape::Rule;
    use crate::{Describe, Input, Output, Reading, Shape, Violation, Writing};

    impl Describe for Uuid {
        fn shape() -> Shape {
            String::shape().rule(Rule::Format("uuid")).generator(|dice| {
                Self::from_u64_pair(dice.throw(), dice.throw()).to_string().into()
            })
        }
    }

    impl Input for Uuid {
        fn read<'de, D: Deserializer<'de>>(
            from: D,
            reading: &mut Reading<'_>,
        ) -> Result<Option<Self>, D::Error> {
            let invalid = || Violation::new("invalid_uuid", "must be a UUID, with its hyphens");
            let lenient = reading.is_lenient();
            reading.text(from, |text| {
                let is_spelled = lenient || text.len() == uuid::fmt::Hyphenated::LENGTH;
                Self::try_parse(text.trim()).ok().filter(|_| is_spelled).ok_or_else(invalid)
            })
        }
    }

    impl Output for Uuid {
        fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
            to.serialize_str(self.hyphenated().encode_lower(&mut Self::encode_buffer()))
        }
    }
}
