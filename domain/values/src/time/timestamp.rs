use std::fmt;
use std::str::FromStr;

use chrono::{DateTime, NaiveDate, SecondsFormat, TimeDelta, Utc};
use ladework_model::{
    Describe, Deserializer, Immutable, Input, Output, ReadError, Reading, Serializer, Shape,
    Violation, Violations, Writing, impl_serde,
};
use serde::de::value::{Error, StrDeserializer};

/// An instant, to the microsecond, in the years 0000 to 9999.
///
/// In JSON it is RFC 3339 text, printed in UTC with `Z`. In a column it is microseconds since 1970.
///
/// ```
/// use ladework_values::Timestamp;
///
/// let noon: Timestamp = "2024-05-17T12:00:00+02:00".parse()?;
/// assert_eq!(noon.to_string(), "2024-05-17T10:00:00Z");
/// assert!(noon < "2024-05-17T10:00:00.000001Z".parse()?);
/// # Ok::<(), ladework_model::Violations>(())
/// ```
// Written by hand so that a clock's reading converts without a `Result`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Timestamp(DateTime<Utc>);

impl Timestamp {
    /// The first instant of the year 0000.
    pub const MIN: Self = Self(DateTime::from_timestamp_micros(-62_167_219_200_000_000).unwrap());
    /// The last microsecond of the year 9999.
    pub const MAX: Self = Self(DateTime::from_timestamp_micros(253_402_300_799_999_999).unwrap());

    /// From chrono's instant, whose digits past the microsecond are dropped.
    pub fn new(mut instant: DateTime<Utc>) -> Result<Self, Violations> {
        instant.admit().map(|()| Self(instant))
    }

    /// From microseconds since 1970.
    pub fn from_unix_micros(micros: i64) -> Result<Self, Violations> {
        Self::new(DateTime::from_timestamp_micros(micros).unwrap_or(DateTime::<Utc>::MAX_UTC))
    }

    /// As [`from_unix_micros`](Self::from_unix_micros), but stopping at the first and last instant.
    pub(super) fn nearest(micros: i64) -> Self {
        let micros = micros.clamp(Self::MIN.unix_micros(), Self::MAX.unix_micros());
        DateTime::from_timestamp_micros(micros).map_or(Self::MAX, Self)
    }

    /// Microseconds since 1970.
    pub const fn unix_micros(self) -> i64 {
        self.0.timestamp_micros()
    }

    /// As chrono's instant.
    pub const fn to_datetime(self) -> DateTime<Utc> {
        self.0
    }

    /// The day that it falls on in UTC.
    pub fn date(self) -> NaiveDate {
        self.0.date_naive()
    }

    /// So much later, or earlier if `delta` is negative. `None` past the year 0000 or 9999.
    pub fn checked_add(self, delta: TimeDelta) -> Option<Self> {
        Self::new(self.0.checked_add_signed(delta)?).ok()
    }

    /// How long after `earlier` it is.
    pub fn since(self, earlier: Self) -> TimeDelta {
        self.0.signed_duration_since(earlier.0)
    }
}

/// For a clock's reading. One outside the years 0000 to 9999 becomes [`MIN`](Timestamp::MIN) or
/// [`MAX`](Timestamp::MAX); use [`Timestamp::new`] to refuse it.
impl From<DateTime<Utc>> for Timestamp {
    fn from(instant: DateTime<Utc>) -> Self {
        // Counting microseconds folds chrono's leap second into the second after it.
        Self::nearest(instant.timestamp_micros())
    }
}

impl From<Timestamp> for DateTime<Utc> {
    fn from(timestamp: Timestamp) -> Self {
        timestamp.0
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.to_rfc3339_opts(SecondsFormat::AutoSi, true))
    }
}

impl fmt::Debug for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Timestamp({self})")
    }
}

/// Reads RFC 3339 and nothing looser: text without an offset names no instant.
impl FromStr for Timestamp {
    type Err = Violations;

    fn from_str(text: &str) -> Result<Self, Violations> {
        Reading::api().from(StrDeserializer::<Error>::new(text)).map_err(|error| match error {
            ReadError::Invalid(violations) => violations,
            other => Violation::new("invalid_timestamp", other.to_string()).into(),
        })
    }
}

impl Input for Timestamp {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        Ok(DateTime::<Utc>::read(from, reading)?.map(Self))
    }
}

impl Output for Timestamp {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        self.0.write(to, writing)
    }
}

impl Describe for Timestamp {
    fn shape() -> Shape {
        DateTime::<Utc>::shape()
            .named("Timestamp", "An instant in RFC 3339 form, kept to the microsecond.")
            .example("2024-05-17T09:30:00Z")
    }
}

impl Immutable for Timestamp {}
impl_serde!(Timestamp);
