//! Dates and times in a caller's own format.

use std::fmt::Write;

use chrono::format::{Fixed, Item, Numeric, Parsed, StrftimeItems, parse_and_remainder};
use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Utc};

use super::{InputCast, OutputCast};
use crate::{Violation, Violations};

/// A date or a time in a `strftime` format, such as `DateFormat("%d/%m/%Y")`.
///
/// An instant with no offset in its format is in UTC, and one with no time is at midnight. `%Y`
/// takes four digits. An abbreviation such as `CST` can mean several zones, so `%Z` takes only
/// `UTC`, `GMT` and `Z`, unless an offset is beside it.
#[derive(Clone, Copy, Debug)]
pub struct DateFormat(pub &'static str);

impl DateFormat {
    fn mismatch(self) -> Violations {
        Violation::stated("invalid_date", format!("must be a date in the format {}", self.0)).into()
    }

    fn print(self, instant: DateTime<Utc>) -> String {
        let mut text = String::new();
        // Only a format with an unknown specifier fails, and `to_string` would panic on it.
        write!(text, "{}", instant.format(self.0)).map_or_else(|_| instant.to_rfc3339(), |()| text)
    }

    /// The fields of the text, and the zone's name, which chrono passes over.
    fn fields(self, text: &str) -> Result<(Parsed, Option<&str>), Violations> {
        let (mut fields, mut zone, mut text) = (Parsed::new(), None, text.trim());
        for item in StrftimeItems::new(self.0) {
            let rest = parse_and_remainder(&mut fields, text, std::iter::once(&item));
            let (read, rest) = text.split_at(text.len() - rest.map_err(|_| self.mismatch())?.len());
            match item {
                Item::Numeric(Numeric::Year | Numeric::IsoYear, _)
                    if read.bytes().filter(u8::is_ascii_digit).count() < 4 =>
                {
                    let message = format!("must have a year of four digits, as in {}", self.0);
                    return Err(Violation::stated("invalid_date", message).into());
                }
                Item::Fixed(Fixed::TimezoneName) => zone = Some(read),
                _ => {}
            }
            text = rest;
        }
        if text.is_empty() { Ok((fields, zone)) } else { Err(self.mismatch()) }
    }

    /// The day and the time as they are written, with the parts that the format lacks as zero.
    fn clock(self, mut fields: Parsed) -> Result<NaiveDateTime, Violations> {
        if fields.timestamp().is_none() && fields.minute().is_none() {
            if fields.hour_mod_12().is_none() {
                fields.set_hour(0).map_err(|_| self.mismatch())?;
            }
            fields.set_minute(0).map_err(|_| self.mismatch())?;
        }
        let offset = fields.offset().unwrap_or(0);
        fields.to_naive_datetime_with_offset(offset).map_err(|_| self.mismatch())
    }
}

impl InputCast<NaiveDate> for DateFormat {
    type Wire = String;

    fn read(&self, text: String) -> Result<NaiveDate, Violations> {
        self.fields(&text)?.0.to_naive_date().map_err(|_| self.mismatch())
    }
}

impl OutputCast<NaiveDate> for DateFormat {
    type Wire = String;

    fn write(&self, date: &NaiveDate) -> String {
        self.print(date.and_time(NaiveTime::MIN).and_utc())
    }
}

impl InputCast<NaiveDateTime> for DateFormat {
    type Wire = String;

    fn read(&self, text: String) -> Result<NaiveDateTime, Violations> {
        match self.fields(&text)? {
            (fields, None) if fields.offset().is_none() => self.clock(fields),
            _ => Err(Violation::new("invalid_date", "must be a local time, with no zone").into()),
        }
    }
}

impl OutputCast<NaiveDateTime> for DateFormat {
    type Wire = String;

    fn write(&self, clock: &NaiveDateTime) -> String {
        self.print(clock.and_utc())
    }
}

impl InputCast<DateTime<Utc>> for DateFormat {
    type Wire = String;

    fn read(&self, text: String) -> Result<DateTime<Utc>, Violations> {
        let (fields, zone) = self.fields(&text)?;
        let is_utc =
            |name: &str| ["UTC", "GMT", "Z"].iter().any(|it| it.eq_ignore_ascii_case(name));
        if fields.offset().is_none() && !zone.is_none_or(is_utc) {
            let message = "must be in UTC, since a zone's abbreviation does not tell its offset";
            return Err(Violation::new("unknown_zone", message).into());
        }
        let offset = chrono::TimeDelta::seconds(fields.offset().unwrap_or(0).into());
        let instant = self.clock(fields)?.and_utc().checked_sub_signed(offset);
        instant.ok_or_else(|| self.mismatch())
    }
}

impl OutputCast<DateTime<Utc>> for DateFormat {
    type Wire = String;

    fn write(&self, instant: &DateTime<Utc>) -> String {
        self.print(*instant)
    }
}
