//! The only module that resolves zones, and the only one that names jiff.

use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use chrono::{DateTime, Days, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};
use jiff::tz::{AmbiguousOffset, Offset, TimeZoneDatabase};
use ladework_model::shape::{Kind, Rule};
use ladework_model::{Describe, Shape, Violation, Violations};

use super::Timestamp;
use crate::text_value::text_value;

/// An IANA time zone such as `Europe/Amsterdam`, or a fixed offset such as `+05:30`.
///
/// The database is compiled in, so every machine gives the same answer and none is read from disk.
/// The default is UTC.
///
/// ```
/// use ladework_values::TimeZone;
///
/// let zone: TimeZone = "asia/tokyo".parse()?;
/// let evening = "2024-02-29T20:00:00Z".parse()?;
/// assert_eq!(zone.name(), "Asia/Tokyo");
/// assert_eq!(zone.local(evening).to_rfc3339(), "2024-03-01T05:00:00+09:00");
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[derive(Clone)]
pub struct TimeZone {
    name: Arc<str>,
    rules: jiff::tz::TimeZone,
}

impl TimeZone {
    /// Its name, spelled as in the IANA database.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What clocks in the zone show at `instant`.
    pub fn local(&self, instant: Timestamp) -> DateTime<FixedOffset> {
        let instant = instant.to_datetime();
        let seconds = self.rules.to_offset(nearest(instant.timestamp())).seconds();
        FixedOffset::east_opt(seconds)
            .map_or(instant.fixed_offset(), |offset| instant.with_timezone(&offset))
    }

    /// The day that `instant` falls on in the zone.
    pub fn date(&self, instant: Timestamp) -> NaiveDate {
        self.local(instant).date_naive()
    }

    /// The instant at which clocks in the zone show `clock`.
    ///
    /// A reading that was repeated means its first time. One that was skipped is read as if the
    /// clocks had not yet gone forward.
    pub fn instant(&self, clock: NaiveDateTime) -> Result<Timestamp, Violations> {
        let (AmbiguousOffset::Unambiguous { offset }
        | AmbiguousOffset::Gap { before: offset, .. }
        | AmbiguousOffset::Fold { before: offset, .. }) = self.offsets(clock);
        Timestamp::from_unix_micros(micros_at(clock, offset))
    }

    /// The first instant of `day`, in microseconds since 1970.
    pub(super) fn start_of(&self, day: NaiveDate) -> i64 {
        let midnight = day.and_time(NaiveTime::MIN);
        match self.offsets(midnight) {
            AmbiguousOffset::Unambiguous { offset }
            | AmbiguousOffset::Fold { before: offset, .. } => micros_at(midnight, offset),
            // The day starts when the clocks jump, and the jump may start before midnight.
            AmbiguousOffset::Gap { before, after } => {
                let earlier = nearest(micros_at(midnight, after) / 1_000_000);
                let jump = self.rules.following(earlier).next();
                jump.map_or(micros_at(midnight, before), |jump| jump.timestamp().as_microsecond())
            }
        }
    }

    /// The last microsecond of `day`. Counting back from the next day, no instant is in neither.
    pub(super) fn end_of(&self, day: NaiveDate) -> i64 {
        self.start_of(day.checked_add_days(Days::new(1)).unwrap_or(day)) - 1
    }

    fn offsets(&self, clock: NaiveDateTime) -> AmbiguousOffset {
        let clock = Offset::UTC.to_datetime(nearest(clock.and_utc().timestamp()));
        self.rules.to_ambiguous_timestamp(clock).offset()
    }

    fn fixed(text: &str) -> Option<Self> {
        let offset: FixedOffset = text.parse().ok()?;
        let name = offset.to_string();
        let rules = Offset::from_seconds(offset.local_minus_utc()).ok()?.to_time_zone();
        // chrono ignores what follows an offset, so only its own spelling is taken.
        (name == text).then(|| Self { name: name.into(), rules })
    }

    fn named(text: &str) -> Option<Self> {
        let rules = TimeZoneDatabase::bundled().get(text).ok()?;
        Some(Self { name: rules.iana_name()?.into(), rules })
    }
}

/// jiff's instants stop a day short of the end of 9999. No zone changes its offset on that day.
fn nearest(unix_seconds: i64) -> jiff::Timestamp {
    let end = if unix_seconds < 0 { jiff::Timestamp::MIN } else { jiff::Timestamp::MAX };
    jiff::Timestamp::from_second(unix_seconds).unwrap_or(end)
}

fn micros_at(clock: NaiveDateTime, offset: Offset) -> i64 {
    let utc = clock.checked_sub_signed(TimeDelta::seconds(offset.seconds().into()));
    utc.unwrap_or(clock).and_utc().timestamp_micros()
}

impl Default for TimeZone {
    fn default() -> Self {
        Self { name: "UTC".into(), rules: jiff::tz::TimeZone::UTC }
    }
}

impl FromStr for TimeZone {
    type Err = Violations;

    fn from_str(text: &str) -> Result<Self, Violations> {
        let text = text.trim();
        Self::fixed(text).or_else(|| Self::named(text)).ok_or_else(|| {
            let message = "must be a time zone such as Europe/Amsterdam, UTC or +05:30";
            Violation::new("unknown_time_zone", message).into()
        })
    }
}

impl PartialEq for TimeZone {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for TimeZone {}

impl Hash for TimeZone {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl Describe for TimeZone {
    fn shape() -> Shape {
        // Between them: no offset, half hours, days without a midnight, and a day that was skipped.
        const AWKWARD: &[&str] = &[
            "UTC",
            "-03:30",
            "Europe/Amsterdam",
            "America/Sao_Paulo",
            "America/Havana",
            "Australia/Lord_Howe",
            "Pacific/Apia",
        ];
        Shape::new(Kind::Text)
            .named("TimeZone", "An IANA time zone, or a fixed offset such as +05:30.")
            .rule(Rule::Normalized("time_zone"))
            .rule(Rule::Custom("time_zone"))
            .example("Europe/Amsterdam")
            .generator(|dice| dice.pick(AWKWARD).into())
    }
}

text_value!(TimeZone, name);
