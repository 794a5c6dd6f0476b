//! Sums and rows that are derived from aggregates, in their own commits.

use std::fmt::{self, Write};
use std::sync::Arc;

use ladework_model::{Aggregate, Data, Reading};

use super::amounts;
use super::parts::{self, Part, PartKind, rank_text, stored};
use crate::ports::{Entry, Projection, ProjectionKind};
use crate::{Fault, Json, Subject};

/// An index of PostgreSQL takes not much more than twice this.
const LONGEST_KEY: usize = 1024;

/// Counts and adds up a `V` for each `K`, over all aggregates `A`.
///
/// ```
/// use ladework_bus::prelude::*;
/// use ladework_bus::{Registry, Sum};
///
/// #[value(chars = 1..=20)]
/// pub struct Code(String);
///
/// #[aggregate(key = Code)]
/// pub struct Book {
///     id: Id<Book>,
///     year: u16,
///     pages: u32,
///     events: Events,
/// }
///
/// const PAGES_BY_YEAR: Sums<Book, u16, u64> =
///     Sums::new("pages_by_year", |book| vec![(book.year(), book.pages().into())]);
///
/// async fn of_the_nineties(view: &View) -> Outcome<Vec<Sum<u16, u64>>> {
///     view.sums(&PAGES_BY_YEAR, 1990..2000).await
/// }
///
/// # struct Library;
/// # fn main() {
/// let registry = Registry::<Library>::standard().projection(&PAGES_BY_YEAR);
/// # }
/// ```
///
/// The integers and decimals in a `V` are added, to twelve places. Its other parts keep sums apart,
/// so money has one for each currency. With `()` it only counts.
pub struct Sums<A, K, V>(pub(crate) Definition<A, K, V>);

/// Keeps any number of rows `R` for each aggregate `A`, in the order of a key `K`.
///
/// It is declared and registered as [`Sums`] are, and read with [`View::rows`](crate::View::rows).
pub struct Rows<A, K, R>(pub(crate) Definition<A, K, R>);

/// What the aggregates come to under one key.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sum<K, V> {
    /// The key.
    pub key: K,
    /// How many values were added.
    pub count: u64,
    /// Their sum.
    pub total: V,
}

pub(crate) struct Definition<A, K, V> {
    pub(crate) name: &'static str,
    version: u32,
    project: fn(&A) -> Vec<(K, V)>,
}

macro_rules! projection {
    ($($kind:ident),*) => {$(
        impl<A, K, V> $kind<A, K, V> {
            /// `project` gives an aggregate's share, and must depend on nothing else. The name is
            /// the one that is stored, and that `projections rebuild` takes.
            pub const fn new(name: &'static str, project: fn(&A) -> Vec<(K, V)>) -> Self {
                Self(Definition { name, version: 1, project })
            }

            /// Raise it from 1 whenever the function changes, and what is stored is built anew.
            /// A change of the types is noticed without it.
            #[must_use]
            pub const fn version(self, version: u32) -> Self {
                Self(Definition { version, ..self.0 })
            }
        }

        impl<A: Aggregate, K: Data, V: Data> From<&$kind<A, K, V>> for Projection {
            /// # Panics
            /// If a key has no order, or a sum's value cannot be added exactly.
            fn from(typed: &$kind<A, K, V>) -> Self {
                let erased = typed.0.erase(ProjectionKind::$kind);
                erased.unwrap_or_else(|why| panic!("the projection {}: {why}", typed.0.name))
            }
        }

        impl<A, K, V> fmt::Debug for $kind<A, K, V> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{} {}", stringify!($kind), self.0.name)
            }
        }
    )*};
}

projection!(Sums, Rows);

impl<A: Aggregate, K: Data, V: Data> Definition<A, K, V> {
    fn erase(&self, kind: ProjectionKind) -> Result<Projection, Fault> {
        let summed = (kind == ProjectionKind::Sums).then(parts::of::<V>).transpose()?;
        let is_inexact = |it: &Part| it.kind == PartKind::Float || is_added(it) && it.is_optional;
        if summed.iter().any(|parts| parts.iter().any(is_inexact)) {
            return Err(Fault::new("a float or an optional number cannot be added exactly"));
        }
        if V::shape().has_secret() {
            return Err(Fault::new("it would keep a secret in the open"));
        }
        let encoder = Encoder { key: parts::of::<K>()?, summed };
        let types = format!("{kind:?} {} {:?} {}", A::NAME, encoder.key, outline(&V::shape()));
        let version = format!("{}.{}", self.version, &blake3::hash(types.as_bytes()).to_hex()[..8]);
        let encode = move |subject: &Subject, share: &Vec<(K, V)>| {
            let each = share.iter().zip(0..);
            each.map(|((key, value), nth)| {
                encoder.entry(subject, stored(key)?, stored(value)?, nth)
            })
            .collect()
        };
        Ok(Projection::new(self.name.to_owned(), version, kind, self.project, encode))
    }

    /// The key and the value of a row, or of a sum with its numbers put back.
    pub(crate) fn read(&self, entry: &Entry) -> Result<(K, V), Fault> {
        let broken =
            |why: &dyn fmt::Display| Fault::new(format!("the projection {}: {why}", self.name));
        let (key, mut value): (Json, Json) =
            serde_json::from_str(&entry.data).map_err(|why| broken(&why))?;
        if !entry.amounts.is_empty() {
            for (part, amount) in
                parts::of::<V>()?.iter().filter(|it| is_added(it)).zip(&entry.amounts)
            {
                part.within_mut(&mut value)
                    .into_iter()
                    .for_each(|it| *it = amounts::to_json(*amount, part.kind));
            }
        }
        let key = Reading::stored().from(&key).map_err(|why| broken(&why))?;
        Ok((key, Reading::stored().from(&value).map_err(|why| broken(&why))?))
    }
}

struct Encoder {
    key: Arc<[Part]>,
    /// The parts of a sum's value.
    summed: Option<Arc<[Part]>>,
}

impl Encoder {
    fn entry(
        &self,
        subject: &Subject,
        key: Json,
        mut value: Json,
        nth: u32,
    ) -> Result<Entry, Fault> {
        let mut entry =
            Entry::new(rank_key(subject.tenant(), &self.key, &key) + "/", String::new());
        match &self.summed {
            None => {
                rank_text(subject.key(), &mut entry.key);
                let _ = write!(entry.key, "{nth:08x}");
            }
            Some(parts) => {
                for part in &**parts {
                    if !is_added(part) {
                        part.rank(&value, &mut entry.key);
                    } else if let Some(number) = part.within_mut(&mut value) {
                        entry.amounts.push(amounts::from_json(&number.take())?);
                    }
                }
            }
        }
        if entry.key.len() > LONGEST_KEY {
            return Err(Fault::new(format_args!("a key is past the limit of {LONGEST_KEY} bytes")));
        }
        entry.data = serde_json::to_string(&(key, value)).map_err(Fault::new)?;
        Ok(entry)
    }
}

/// The entries of this key begin with it and a `/`. So it is below them all, and with a `0` above.
pub(crate) fn rank_key(tenant: Option<&str>, parts: &[Part], key: &Json) -> String {
    let mut rank = String::with_capacity(48);
    rank.extend([tenant.unwrap_or_default(), "/"]);
    for part in parts {
        part.rank(key, &mut rank);
    }
    rank
}

fn is_added(part: &Part) -> bool {
    matches!(part.kind, PartKind::Integer | PartKind::Decimal)
}

/// The names of a value's fields, at every depth.
fn outline(shape: &ladework_model::Shape) -> String {
    let fields = shape.present().fields().iter();
    let fields = fields.map(|field| format!("{}{}", field.name, outline(&field.shape)));
    format!("({})", fields.collect::<Vec<_>>().join(" "))
}

/// The text that a list searches: its fields in upper case, a line each.
pub(super) fn searched<A: Aggregate>(
    name: String,
    texts: fn(&A) -> Vec<Option<String>>,
) -> Projection {
    let encode = |_: &Subject, texts: &Vec<Option<String>>| {
        let lines: Vec<_> = texts.iter().flatten().map(|text| text.to_uppercase()).collect();
        Ok(vec![Entry::new(String::new(), lines.join("\n"))])
    };
    Projection::new(name, "1".to_owned(), ProjectionKind::Text, texts, encode)
}
