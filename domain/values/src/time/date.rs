use chrono::NaiveDate;
use ladework_model::{Violation, value};

#[cfg(feature = "zones")]
use super::{TimeZone, Timestamp};

/// The first day of a period, from its first instant.
///
/// # Examples
///
/// ```
/// use ladework_values::StartDate;
///
/// let start: StartDate = "2014-10-19".parse()?;
/// # #[cfg(feature = "zones")] {
/// // São Paulo had no midnight that day.
/// let zone = "America/Sao_Paulo".parse()?;
/// assert_eq!(start.begins_in(&zone), "2014-10-19T01:00:00-02:00".parse()?);
/// # }
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(copy, ordered, example = "2022-10-01")]
pub struct StartDate(NaiveDate);

/// The last day of a period, which counts whole.
///
/// # Examples
///
/// ```
/// use ladework_values::EndDate;
///
/// let end: EndDate = "2022-10-31".parse()?;
/// assert!(end.not_before("2022-11-01".parse()?).is_err());
/// # #[cfg(feature = "zones")]
/// assert_eq!(end.ends_in(&"UTC".parse()?).to_string(), "2022-10-31T23:59:59.999999Z");
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(copy, ordered, example = "2022-10-31")]
pub struct EndDate(NaiveDate);

#[cfg(feature = "zones")]
impl StartDate {
    /// The day's first instant in `zone`, or [`Timestamp::MIN`] if that is later.
    pub fn begins_in(self, zone: &TimeZone) -> Timestamp {
        Timestamp::nearest(zone.start_of(self.get()))
    }
}

impl EndDate {
    /// The day's last microsecond in `zone`, or [`Timestamp::MAX`] if that is earlier.
    #[cfg(feature = "zones")]
    pub fn ends_in(self, zone: &TimeZone) -> Timestamp {
        Timestamp::nearest(zone.end_of(self.get()))
    }

    /// Refuses an end before `start`, as `end_before_start`. The same day is allowed.
    pub fn not_before(self, start: StartDate) -> Result<(), Violation> {
        if self.get() < start.get() {
            let message = format!("must not be before the start, {start}");
            return Err(Violation::new("end_before_start", message));
        }
        Ok(())
    }
}
