//! Sets and maps. The hashed ones are written in a fixed order, so that equal values give equal text.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};

use serde::{Deserializer, Serializer};

use super::collection::under_key;
use crate::reading::{Entries, repeated_key};
use crate::shape::{Kind, Rule};
use crate::{Describe, Input, Output, Reading, Shape, Violations, Writing};

/// `items`, in the order of the JSON text of their keys.
fn in_order<I, K: Output>(items: impl Iterator<Item = I>, key: impl Fn(&I) -> K) -> Vec<I> {
    let mut items: Vec<_> = items.collect();
    items.sort_by_cached_key(|item| Writing::stored().json(&key(item)).ok());
    items
}

macro_rules! set {
    ($set:ty, [$($bound:tt)*], [$($hasher:ident)?], |$this:ident| $items:expr) => {
        impl<T: Describe $(, $hasher)?> Describe for $set {
            fn shape() -> Shape {
                Vec::<T>::shape().rule(Rule::Normalized("dedup")).rule(Rule::Unique)
            }
        }

        impl<T: Input + $($bound)* $(, $hasher: BuildHasher + Default)?> Input for $set {
            fn read<'de, D: Deserializer<'de>>(
                from: D,
                reading: &mut Reading<'_>,
            ) -> Result<Option<Self>, D::Error> {
                Ok(reading.list::<T, D>(from)?.map(Self::from_iter))
            }

            fn admit(&mut self) -> Result<(), Violations> {
                let mut items = Vec::from_iter(std::mem::take(self));
                let admitted = items.admit();
                self.extend(items);
                admitted
            }
        }

        impl<T: Output $(, $hasher)?> Output for $set {
            fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
                let $this = self;
                to.collect_seq($items.map(|item| writing.of(item)))
            }
        }
    };
}

set!(BTreeSet<T>, [Ord], [], |set| set.iter());
set!(HashSet<T, H>, [Eq + Hash], [H], |set| in_order(set.iter(), |item| *item).into_iter());

macro_rules! map {
    ($map:ty, [$($bound:tt)*], [$($hasher:ident)?], |$this:ident| $entries:expr) => {
        impl<K: Describe, V: Describe $(, $hasher)?> Describe for $map {
            fn shape() -> Shape {
                Shape::new(Kind::Map { key: Box::new(K::shape()), value: Box::new(V::shape()) })
            }
        }

        impl<K: Input + $($bound)*, V: Input $(, $hasher: BuildHasher + Default)?> Entries for $map {
            type Key = K;
            type Value = V;

            fn add(&mut self, key: K, value: V) -> bool {
                self.insert(key, value).is_none()
            }
        }

        impl<K, V: Input $(, $hasher: BuildHasher + Default)?> Input for $map
        where
            K: Input + ToString + $($bound)*,
        {
            fn read<'de, D: Deserializer<'de>>(
                from: D,
                reading: &mut Reading<'_>,
            ) -> Result<Option<Self>, D::Error> {
                reading.map(from)
            }

            fn admit(&mut self) -> Result<(), Violations> {
                let mut found = Violations::new();
                for (mut key, mut value) in std::mem::take(self) {
                    let admitted = key.admit().and_then(|()| value.admit()).and_then(|()| {
                        if self.contains_key(&key) { Err(repeated_key().into()) } else { Ok(()) }
                    });
                    if let Err(violations) = admitted {
                        found.extend(under_key(violations, &key.to_string()));
                    }
                    self.insert(key, value);
                }
                found.into_result()
            }
        }

        impl<K: Output, V: Output $(, $hasher)?> Output for $map {
            fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
                let $this = self;
                to.collect_map($entries.map(|(key, value)| (writing.of(key), writing.of(value))))
            }
        }
    };
}

map!(BTreeMap<K, V>, [Ord], [], |map| map.iter());
map!(HashMap<K, V, H>, [Eq + Hash], [H], |map| in_order(map.iter(), |entry| entry.0).into_iter());
