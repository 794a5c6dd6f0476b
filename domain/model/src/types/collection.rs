//! Optional values, lists and boxes.

use serde::{Deserializer, Serializer};

use crate::shape::Kind;
use crate::{
    Describe, Input, Output, Patch, Presence, Reading, Shape, Violations, Writing, excerpt, rules,
};

pub(super) fn under_key(mut violations: Violations, key: &str) -> Violations {
    violations.list.iter_mut().for_each(|violation| violation.nest(&excerpt(key)));
    violations
}

impl<T: Describe> Describe for Option<T> {
    fn shape() -> Shape {
        Shape::new(Kind::Optional(Box::new(T::shape())))
    }
}

impl<T: Input> Input for Option<T> {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        Ok(reading.nullable(from)?.and_then(Patch::into_option))
    }

    fn absent() -> Option<Self> {
        Some(None)
    }

    fn admit(&mut self) -> Result<(), Violations> {
        self.as_mut().map_or(Ok(()), T::admit)
    }
}

impl<T: Output> Output for Option<T> {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        match self {
            Some(value) => to.serialize_some(&writing.of(value)),
            None => to.serialize_none(),
        }
    }

    fn presence(&self) -> Presence {
        if self.is_some() { Presence::Present } else { Presence::Null }
    }
}

impl<T: Describe> Describe for Patch<T> {
    fn shape() -> Shape {
        Shape::new(Kind::Patch(Box::new(T::shape())))
    }
}

impl<T: Input> Input for Patch<T> {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        reading.nullable(from)
    }

    fn absent() -> Option<Self> {
        Some(Self::Absent)
    }

    fn admit(&mut self) -> Result<(), Violations> {
        self.value_mut().map_or(Ok(()), T::admit)
    }
}

impl<T: Output> Output for Patch<T> {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        self.value().write(to, writing)
    }

    fn presence(&self) -> Presence {
        if self.is_absent() { Presence::Absent } else { self.value().presence() }
    }
}

impl<T: Describe> Describe for Vec<T> {
    fn shape() -> Shape {
        Shape::new(Kind::List(Box::new(T::shape())))
    }
}

impl<T: Input> Input for Vec<T> {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        reading.list(from)
    }

    fn admit(&mut self) -> Result<(), Violations> {
        rules::each(self, T::admit)
    }
}

impl<T: Output> Output for [T] {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.iter().map(|item| writing.of(item)))
    }
}

impl<T: Output> Output for Vec<T> {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        self.as_slice().write(to, writing)
    }
}

impl<T: Describe> Describe for Box<T> {
    fn shape() -> Shape {
        T::shape()
    }
}

impl<T: Input> Input for Box<T> {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        Ok(T::read(from, reading)?.map(Self::new))
    }

    fn absent() -> Option<Self> {
        T::absent().map(Self::new)
    }

    fn admit(&mut self) -> Result<(), Violations> {
        T::admit(self)
    }
}

macro_rules! write_through {
    ($($pointer:ty),*) => {$(
        impl<T: Output + ?Sized> Output for $pointer {
            fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
                T::write(self, to, writing)
            }

            fn presence(&self) -> Presence {
                T::presence(self)
            }
        }
    )*};
}

write_through!(&T, Box<T>);
