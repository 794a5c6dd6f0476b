use chrono::{Datelike, NaiveDate, Weekday};
use ladework_model::prelude::*;

use super::{EndDate, StartDate, TimeZone, Timestamp};

/// A run of whole days in a time zone, both ends included.
///
/// # Examples
///
/// ```
/// use ladework_values::DateRange;
///
/// let now = "2022-10-17T09:30:00Z".parse()?;
/// let october = DateRange::this_month(now, "Europe/Amsterdam".parse()?)?;
/// assert_eq!(october.days(), 31);
/// assert_eq!(october.begins_at().to_string(), "2022-09-30T22:00:00Z");
/// assert_eq!(october.ends_at().to_string(), "2022-10-31T22:59:59.999999Z");
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(check = Self::is_in_order)]
pub struct DateRange {
    /// The first day.
    start: StartDate,
    /// The last day, which counts whole.
    end: EndDate,
    /// Where the days are counted. UTC if left out.
    #[input(default)]
    time_zone: TimeZone,
}

impl DateRange {
    /// The week, from Monday to Sunday, that `now` falls in.
    pub fn this_week(now: Timestamp, zone: TimeZone) -> Result<Self, Violations> {
        Self::this_week_from(Weekday::Mon, now, zone)
    }

    /// The seven days from `first` on that `now` falls in.
    pub fn this_week_from(
        first: Weekday,
        now: Timestamp,
        zone: TimeZone,
    ) -> Result<Self, Violations> {
        let days = zone.date(now).week(first).days();
        Self::of_days(*days.start(), *days.end(), zone)
    }

    /// The month that `now` falls in.
    pub fn this_month(now: Timestamp, zone: TimeZone) -> Result<Self, Violations> {
        let today = zone.date(now);
        let day = |number| today.with_day(number).unwrap_or(today);
        Self::of_days(day(1), day(today.num_days_in_month().into()), zone)
    }

    /// Its first instant.
    pub fn begins_at(&self) -> Timestamp {
        self.start().begins_in(self.time_zone())
    }

    /// Its last microsecond.
    pub fn ends_at(&self) -> Timestamp {
        self.end().ends_in(self.time_zone())
    }

    /// Whether `instant` falls in it.
    pub fn contains(&self, instant: Timestamp) -> bool {
        (self.begins_at()..=self.ends_at()).contains(&instant)
    }

    /// How many days of the calendar it has, however many hours those have.
    pub fn days(&self) -> u32 {
        self.end().get().num_days_from_ce().abs_diff(self.start().get().num_days_from_ce()) + 1
    }

    fn of_days(first: NaiveDate, last: NaiveDate, zone: TimeZone) -> Result<Self, Violations> {
        Self::new(StartDate::new(first)?, EndDate::new(last)?, zone)
    }

    fn is_in_order(&self) -> Result<(), Violation> {
        self.end().not_before(self.start()).map_err(|violation| violation.at("/end"))
    }
}
