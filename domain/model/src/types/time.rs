//! Instants, days and times of day.

use chrono::{
    DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat, SubsecRound, Timelike,
    Utc,
};
use serde::{Deserializer, Serializer};

use crate::{Input, Output, Reading, Scalar, Violation, Violations, Writing};

super::describe!(DateTime<Utc> => Timestamp, NaiveDate => Date, NaiveTime => Time);

pub(crate) fn year_out_of_range() -> Violation {
    Violation::new("out_of_range", "must be within the years 0000 to 9999")
}

pub(super) fn admit_year(date: &impl Datelike) -> Result<(), Violations> {
    (0..=9999).contains(&date.year()).then_some(()).ok_or_else(|| year_out_of_range().into())
}

pub(super) fn admit_second(time: &impl Timelike) -> Result<(), Violations> {
    let leap = || Violation::new("leap_second", "must not be a leap second").into();
    (time.nanosecond() < 1_000_000_000).then_some(()).ok_or_else(leap)
}

/// Exactly `YYYY-MM-DD`, so that `12:34:56` and `1-2-3` are never dates.
pub(super) fn date(text: &str) -> Option<NaiveDate> {
    let number = |digits: &[u8]| {
        let add = |sum: u16, digit: &u8| {
            digit.is_ascii_digit().then(|| sum * 10 + u16::from(digit - b'0'))
        };
        digits.iter().try_fold(0, add)
    };
    let [year @ .., b'-', m1, m2, b'-', d1, d2] = text.as_bytes() else { return None };
    let year = number(Some(year).filter(|year| year.len() == 4)?)?;
    NaiveDate::from_ymd_opt(year.into(), number(&[*m1, *m2])?.into(), number(&[*d1, *d2])?.into())
}

/// Whether it is `HH:MM`, and then perhaps seconds. chrono also takes `9:5`, and spaces.
pub(super) fn is_padded(text: &str) -> bool {
    let clock = text.split_once('.').map_or(text, |(clock, _)| clock);
    clock.split(':').all(|part| part.len() == 2 && part.bytes().all(|it| it.is_ascii_digit()))
}

pub(super) fn time(text: &str) -> Option<NaiveTime> {
    ["%H:%M:%S%.f", "%H:%M"].iter().find_map(|format| NaiveTime::parse_from_str(text, format).ok())
}

fn instant(text: &str, lenient: bool) -> Option<DateTime<Utc>> {
    let text = if lenient { text.trim() } else { text };
    // RFC 3339 allows a space for the T. chrono also takes a Unicode minus sign.
    let is_strict = text.is_ascii();
    match DateTime::parse_from_rfc3339(text) {
        Ok(instant) if is_strict || lenient => Some(instant.to_utc()),
        _ if lenient => {
            let (day, rest) = text.split_at_checked(10)?;
            let clock = match rest {
                "" => NaiveTime::MIN,
                rest => time(rest.strip_prefix(['T', ' '])?)?,
            };
            Some(NaiveDateTime::new(date(day)?, clock).and_utc())
        }
        _ => None,
    }
}

impl Input for DateTime<Utc> {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        const EXPECTED: &str = "an RFC 3339 time, such as 2024-05-17T09:30:00Z";
        let lenient = reading.is_lenient();
        let column = reading.is_stored() && !from.is_human_readable();
        reading.moment(from, |found| {
            let mut value = match found {
                Scalar::Integer(micros) if column => (i64::try_from(micros).ok())
                    .and_then(Self::from_timestamp_micros)
                    .ok_or_else(year_out_of_range)?,
                Scalar::Text(text) => instant(text, lenient).ok_or_else(|| {
                    Violation::stated("invalid_timestamp", format!("must be {EXPECTED}"))
                })?,
                other => return Err(other.wrong_type(EXPECTED).into()),
            };
            value.admit().map(|()| value)
        })
    }

    fn admit(&mut self) -> Result<(), Violations> {
        *self = self.trunc_subsecs(6);
        admit_second(self).and_then(|()| admit_year(self))
    }
}

impl Output for DateTime<Utc> {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        if writing.is_stored() && !to.is_human_readable() {
            return to.serialize_i64(self.timestamp_micros());
        }
        to.serialize_str(&self.to_rfc3339_opts(SecondsFormat::AutoSi, true))
    }
}

impl Input for NaiveDate {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        let lenient = reading.is_lenient();
        reading.moment(from, |found| match found {
            Scalar::Text(text) => date(if lenient { text.trim() } else { text }).ok_or_else(|| {
                Violation::new("invalid_date", "must be a date, such as 2024-05-17")
            }),
            other => Err(other.wrong_type("a date, such as 2024-05-17")),
        })
    }

    fn admit(&mut self) -> Result<(), Violations> {
        admit_year(self)
    }
}

impl Output for NaiveDate {
    fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

impl Input for NaiveTime {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        let invalid = || Violation::new("invalid_time", "must be a time of day, such as 09:30:00");
        let lenient = reading.is_lenient();
        reading.moment(from, |found| {
            let Scalar::Text(text) = found else {
                return Err(found.wrong_type("a time of day, such as 09:30:00").into());
            };
            let text = if lenient { text.trim() } else { text };
            let mut value =
                time(text).filter(|_| lenient || is_padded(text)).ok_or_else(invalid)?;
            value.admit().map(|()| value)
        })
    }

    fn admit(&mut self) -> Result<(), Violations> {
        *self = self.trunc_subsecs(6);
        admit_second(self)
    }
}

impl Output for NaiveTime {
    fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}
