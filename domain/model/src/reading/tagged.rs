//! Reading enums: a bare name, or an object in which one field names the variant.

use std::marker::PhantomData;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess};

use super::record::{Filling, Record};
use super::visit::{Reader, Visit, WithText, skip_entries};
use super::{Reading, Scalar, place_of};
use crate::Violation;

/// Each variant's stored name, then its Rust name, then its aliases.
type Variants = &'static [&'static [&'static str]];

/// Reads the name of a variant and gives its index.
pub fn read_variant<'de, D: Deserializer<'de>>(
    variants: Variants,
    from: D,
    reading: &mut Reading<'_>,
) -> Result<Option<usize>, D::Error> {
    let lenient = reading.lenient;
    reading.text(from, |text| find_variant(variants, text, lenient))
}

fn find_variant(variants: Variants, text: &str, lenient: bool) -> Result<usize, Violation> {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|c| !matches!(c, ' ' | '_' | '-')).flat_map(char::to_lowercase)
    }
    let exact = |names: &&[&str]| names[0] == text || names[2..].contains(&text);
    let loose = |names: &&[&str]| names.iter().any(|name| letters(name).eq(letters(text.trim())));
    let found = variants.iter().position(exact);
    found.or_else(|| variants.iter().position(loose).filter(|_| lenient)).ok_or_else(|| {
        let names: Vec<_> = variants.iter().map(|names| names[0]).collect();
        Violation::stated("not_one_of", format!("must be one of {}", names.join(", ")))
    })
}

/// An enum whose variants have fields.
pub trait Tagged: Sized {
    /// The field that names the variant.
    const TAG: &'static str;
    /// Each variant's stored name, then its Rust name, then its aliases.
    const VARIANTS: Variants;

    /// Reads the variant at `index` from the rest of the object.
    fn read_rest<'de, A: MapAccess<'de>>(
        index: usize,
        rest: Rest<A>,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, A::Error>;
}

/// An object whose tag has been read.
pub struct Rest<A> {
    /// The entries that came before the tag, as JSON text.
    held: Vec<(String, String)>,
    entries: A,
}

impl<'de, A: MapAccess<'de>> Rest<A> {
    /// Reads the other fields.
    pub fn read<R: Record>(self, reading: &mut Reading<'_>) -> Result<Option<R::Values>, A::Error> {
        let mut filling = Filling::<R>::new(reading);
        for (key, json) in &self.held {
            let key = filling.key(key, reading);
            let from = &mut serde_json::Deserializer::from_str(json);
            filling.value(key, from, reading).map_err(de::Error::custom)?;
        }
        filling.finish(self.entries, reading)
    }
}

struct Tag<'r, 'a>(&'static str, Variants, &'r mut Reading<'a>);

impl<'de> DeserializeSeed<'de> for Tag<'_, '_> {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        self.2.within(place_of(self.0), &self.0, |reading| read_variant(self.1, from, reading))
    }
}

struct Held<'r, 'a>(&'r mut Reading<'a>);

impl<'de> DeserializeSeed<'de> for Held<'_, '_> {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<String, D::Error> {
        self.0.hold(from)
    }
}

struct Object<T>(PhantomData<T>);

impl<'de, T: Tagged> Reader<'de> for Object<T> {
    type Value = T;

    fn scalar(self, found: Scalar<'_>, reading: &mut Reading<'_>) -> Option<T> {
        reading.accept(Err(found.wrong_type("an object")))
    }

    fn object<A: MapAccess<'de>>(
        self,
        mut entries: A,
        reading: &mut Reading<'_>,
    ) -> Result<Option<T>, A::Error> {
        let mut held = Vec::new();
        let unless_tag = |key: &str| (key != T::TAG).then(|| key.to_owned());
        while let Some(key) = entries.next_key_seed(WithText(unless_tag))? {
            if let Some(key) = key {
                held.push((key, entries.next_value_seed(Held(reading))?));
                continue;
            }
            return match entries.next_value_seed(Tag(T::TAG, T::VARIANTS, reading))? {
                Some(index) => T::read_rest(index, Rest { held, entries }, reading),
                None => skip_entries(entries, reading).map(|()| None),
            };
        }
        Ok(reading.accept(Err(Violation::required().at(T::TAG))))
    }
}

/// Reads an object into the variant that its tag names.
pub fn read_tagged<'de, T: Tagged, D: Deserializer<'de>>(
    from: D,
    reading: &mut Reading<'_>,
) -> Result<Option<T>, D::Error> {
    from.deserialize_any(Visit(Object(PhantomData), reading))
}
