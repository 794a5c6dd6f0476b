//! Reading input in one pass that finds every problem.

mod collection;
mod digits;
mod record;
mod scalar;
mod tagged;
mod tree;
mod visit;

use std::fmt;

use chrono::{DateTime, SubsecRound, Utc};
use serde::{Deserializer, de};

pub(crate) use self::collection::{Entries, repeated_key};
pub use self::record::{Record, Slot, read_fields};
pub use self::scalar::Scalar;
pub use self::tagged::{Rest, Tagged, read_tagged, read_variant};
use crate::stored::as_stored;
use crate::{Input, SealError, Sealer, Violation, Violations};

/// The deepest nesting of lists and objects that is read.
pub const MAX_DEPTH: usize = 64;

pub(crate) type JsonText<'a> = serde_json::Deserializer<serde_json::de::StrRead<'a>>;

/// Why input gave no value.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReadError {
    /// The syntax is wrong or the nesting too deep. The message has the position.
    #[error("{0}")]
    Malformed(String),
    /// The input is well formed and breaks rules.
    #[error(transparent)]
    Invalid(#[from] Violations),
    /// A stored secret could not be opened.
    #[error(transparent)]
    Sealed(#[from] SealError),
}

/// How input is to be read, and what has been found wrong with it so far.
///
/// ```
/// # use ladework_model::Reading;
/// assert!(Reading::api().json::<Vec<u8>>(r#"["7"]"#).is_err());
/// assert_eq!(Reading::api().lenient().json::<Vec<u8>>(r#"["7"]"#), Ok(vec![7]));
/// ```
#[expect(clippy::struct_excessive_bools, reason = "each is a switch of its own")]
pub struct Reading<'a> {
    stored: bool,
    lenient: bool,
    ignores_unknown: bool,
    now: Option<DateTime<Utc>>,
    pub(crate) sealer: Option<&'a dyn Sealer>,
    /// A violation starts with an empty pointer and gains a segment as each level returns, so
    /// valid input never pays for pointers.
    pub(crate) violations: Violations,
    pub(crate) seal_error: Option<SealError>,
    /// Inside a secret, a key that the caller chose is part of it, and stays out of pointers.
    pub(crate) in_secret: bool,
    depth: usize,
    /// The depth at which lenient reading last met blank text.
    blank_at: Option<usize>,
    /// A hash of the path to the value being read.
    place: u64,
    /// The places whose fields were sent under a name other than their own.
    spellings: Vec<(u64, &'static str)>,
    /// How many more searches of `spellings` may be made. Input that repeats a bad field has its
    /// violations withdrawn each time, so their cap alone would not bound the work.
    searches_left: usize,
}

impl<'a> Reading<'a> {
    fn new(stored: bool) -> Self {
        Self {
            stored,
            lenient: false,
            ignores_unknown: false,
            now: None,
            sealer: None,
            violations: Violations::new(),
            seal_error: None,
            in_secret: false,
            depth: 0,
            blank_at: None,
            place: 1,
            spellings: Vec::new(),
            searches_left: 16 * crate::MAX_VIOLATIONS,
        }
    }

    /// The form that callers send: mapped names, casts, and no unknown fields.
    pub fn api() -> Self {
        Self::new(false)
    }

    /// The form of rows and queues: own names, no casts, sealed secrets. The same rules apply.
    /// A field that is not there under its own name is looked for under its aliases. Fields that the
    /// type no longer has are passed over.
    pub fn stored() -> Self {
        Self::new(true)
    }

    /// Reads numbers, booleans, dates and enums from text, and blank text as null, as forms, query
    /// strings and CSV need.
    #[must_use]
    pub fn lenient(mut self) -> Self {
        self.lenient = true;
        self
    }

    /// Passes over unknown fields at every depth, as if each type had `input(allow_unknown)`.
    #[must_use]
    pub fn ignoring_unknown(mut self) -> Self {
        self.ignores_unknown = true;
        self
    }

    /// Sets what `default = now` means. Without it, such a field is required.
    #[must_use]
    pub fn at(mut self, now: DateTime<Utc>) -> Self {
        self.now = Some(now.trunc_subsecs(6));
        self
    }

    /// Opens stored secrets with `sealer`.
    #[must_use]
    pub fn sealer(mut self, sealer: &'a dyn Sealer) -> Self {
        self.sealer = Some(sealer);
        self
    }

    /// Whether this is the stored form.
    pub fn is_stored(&self) -> bool {
        self.stored
    }

    /// Whether text may stand for other types.
    pub fn is_lenient(&self) -> bool {
        self.lenient
    }

    /// The time given to [`at`](Self::at).
    pub fn now(&self) -> Option<DateTime<Utc>> {
        self.now
    }

    /// Reads a whole JSON document, which may start with a byte order mark.
    pub fn json<T: Input>(&self, text: &str) -> Result<T, ReadError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let mut from = serde_json::Deserializer::from_str(text);
        let mut reading = self.fresh();
        let read = reading.whole(&mut from).and_then(|value| from.end().map(|()| value));
        reading.conclude(read)
    }

    /// Reads from any self-describing serde format, or from a `&serde_json::Value`.
    pub fn from<'de, T: Input, D: Deserializer<'de>>(&self, from: D) -> Result<T, ReadError> {
        let mut reading = self.fresh();
        let read = reading.whole(from);
        reading.conclude(read)
    }

    /// As [`from`](Self::from), with the format's own error type, for a `Deserialize` impl.
    pub fn deserialize<'de, T: Input, D: Deserializer<'de>>(&self, from: D) -> Result<T, D::Error> {
        let mut reading = self.fresh();
        let value = reading.whole(from)?;
        reading.conclude(Ok::<_, D::Error>(value)).map_err(de::Error::custom)
    }

    fn whole<'de, T: Input, D: Deserializer<'de>>(
        &mut self,
        from: D,
    ) -> Result<Option<T>, D::Error> {
        if self.stored { as_stored(|| T::read(from, self)) } else { T::read(from, self) }
    }

    fn fresh(&self) -> Self {
        let Self { lenient, ignores_unknown, now, sealer, .. } = *self;
        Self { lenient, ignores_unknown, now, sealer, ..Self::new(self.stored) }
    }

    fn conclude<T>(&mut self, read: Result<Option<T>, impl fmt::Display>) -> Result<T, ReadError> {
        match read {
            Ok(Some(value)) if self.violations.is_empty() => Ok(value),
            Ok(_) => {
                if self.violations.is_empty() {
                    self.violations.push(Violation::new("invalid", "is not valid"));
                }
                Err(ReadError::Invalid(std::mem::take(&mut self.violations)))
            }
            Err(error) => Err(match self.seal_error.take() {
                Some(error) => ReadError::Sealed(error),
                None => ReadError::Malformed(error.to_string()),
            }),
        }
    }

    /// Reads a `W` and converts it: the short way to implement [`Input`] by hand.
    pub fn via<'de, W: Input, T, E: Into<Violations>, D: Deserializer<'de>>(
        &mut self,
        from: D,
        convert: impl FnOnce(W) -> Result<T, E>,
    ) -> Result<Option<T>, D::Error> {
        Ok(W::read(from, self)?.and_then(|wire| self.accept(convert(wire))))
    }

    /// Gives the value, or records the violations.
    #[inline]
    pub fn accept<T>(&mut self, result: Result<T, impl Into<Violations>>) -> Option<T> {
        result.map_err(|violations| self.report(violations)).ok()
    }

    /// Records violations of the value being read. Their pointers start at that value and use the
    /// fields' own names; they come out with the names that the caller sent.
    #[cold]
    pub fn report(&mut self, violations: impl Into<Violations>) {
        self.respell(violations.into());
    }

    fn respell(&mut self, violations: Violations) {
        for violation in violations {
            if self.violations.is_full() {
                return;
            }
            let (mut place, mut pointer) = (self.place, String::new());
            for segment in violation.pointer().split('/').skip(1) {
                place = step(place, place_of(segment));
                self.searches_left = self.searches_left.saturating_sub(1);
                let spellings = if self.searches_left > 0 { &self.spellings[..] } else { &[] };
                let sent = spellings.iter().rev().find(|(at, _)| *at == place);
                pointer.push('/');
                match sent {
                    Some((_, name)) => pointer += &crate::violation::escaped(name),
                    None => pointer += segment,
                }
            }
            self.violations.push(violation.at(pointer));
        }
    }

    /// Runs `read` one step further in, and files what it finds under `segment`.
    #[inline]
    fn within<T>(
        &mut self,
        place: u64,
        segment: &dyn fmt::Display,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (outer, mark) = (self.place, self.violations.len());
        self.place = step(outer, place);
        let value = read(self);
        self.place = outer;
        if self.violations.len() > mark {
            self.nest(mark, segment);
        }
        value
    }

    #[cold]
    fn nest(&mut self, mark: usize, segment: &dyn fmt::Display) {
        let segment = crate::excerpt(&segment.to_string());
        self.violations.list.iter_mut().skip(mark).for_each(|violation| violation.nest(&segment));
    }

    /// A key that the caller chose, as a pointer may show it.
    fn shown<'k>(&self, key: &'k str) -> &'k str {
        if self.in_secret { crate::REDACTED } else { key }
    }

    /// Runs `read` inside a list or an object.
    #[inline]
    fn deeper<T, E: de::Error>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        if self.depth >= MAX_DEPTH {
            return Err(E::custom(format_args!("nested more than {MAX_DEPTH} levels deep")));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }
}

impl fmt::Debug for Reading<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut reading = f.debug_struct("Reading");
        reading.field("stored", &self.stored).field("lenient", &self.lenient);
        reading.finish_non_exhaustive()
    }
}

/// A pointer segment as a number: a list index as itself, a name by FNV-1a.
pub(crate) fn place_of(segment: &str) -> u64 {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    segment.parse().unwrap_or_else(|_| segment.bytes().fold(0xcbf2_9ce4_8422_2325, mix))
}

#[inline]
fn step(outer: u64, place: u64) -> u64 {
    (outer.rotate_left(23) ^ place).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
