//! Dates and times as people write them: `2024-01-31T09:30Z`, `31.01.2024`, `Jan 31, 2024 9:30 PM`.

mod placeholder;

use jiff::SignedDuration;
use jiff::civil::{Date, Time};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

pub(crate) use self::placeholder::is_placeholder;
use super::convention::{Clue, Convention};
use super::text::is_digits;
use super::time::parse_time;

/// Whether `01/02/2024` is in February or in January.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// Day, month, year.
    DayFirst,
    /// Month, day, year.
    MonthFirst,
}

impl Convention for DateOrder {
    const BOTH: [Self; 2] = [Self::DayFirst, Self::MonthFirst];
    const FLAG: &'static str = "--date-order dmy or --date-order mdy";

    fn describe(self) -> &'static str {
        match self {
            Self::DayFirst => "day first",
            Self::MonthFirst => "month first",
        }
    }
}

/// English, German, French, Spanish, Italian, Dutch and Portuguese. Three letters are enough.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février febrero febbraio februari fevereiro",
    "march märz mrz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// A date taken apart, before its column says whether the day or the month comes first.
#[derive(Debug)]
pub(crate) struct Moment {
    year: i16,
    /// Day and month, unless the spelling leaves their order `open`.
    pair: (i8, i8),
    open: bool,
    time: Option<Time>,
    offset: Option<Offset>,
    pub(crate) short_year: bool,
    /// Whether it was a count of days, as a spreadsheet writes a date that has lost its format.
    pub(crate) serial: bool,
}

impl Moment {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.to_lowercase();
        let Some(colon) = text.find(':') else {
            return Self::parse_serial(&text).or_else(|| Self::parse_date(&text));
        };
        let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let (time, offset) = parse_time(&text[date.len()..])?;
        let date = date.strip_suffix(['t', ' '])?;
        Some(Self { time: Some(time), offset, ..Self::parse_date(date)? })
    }

    /// Days since 1899-12-30. Five digits reach from 1927 to 2173, and cannot be a year.
    fn parse_serial(text: &str) -> Option<Self> {
        let (days, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
        if days.len() != 5 || !is_digits(days) || !is_digits(fraction) {
            return None;
        }
        let billionths: i64 = format!("{fraction:0<9.9}").parse().ok()?;
        let seconds = days.parse::<i64>().ok()? * 86_400
            + (billionths * 86_400 + 500_000_000) / 1_000_000_000;
        let local = Date::constant(1899, 12, 30)
            .at(0, 0, 0, 0)
            .checked_add(SignedDuration::from_secs(seconds))
            .ok()?;
        Some(Self {
            year: local.year(),
            pair: (local.day(), local.month()),
            open: false,
            time: (billionths > 0).then(|| local.time()),
            offset: None,
            short_year: false,
            serial: true,
        })
    }

    fn parse_date(text: &str) -> Option<Self> {
        let mut month = None;
        let mut numbers = Vec::with_capacity(3);
        for word in
            text.split([' ', ',', '/', '.', '-', '年', '月', '日']).filter(|word| !word.is_empty())
        {
            let ordinal = || ["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end));
            if is_digits(word) {
                numbers.push(word);
            } else if let Some(day) = ordinal().filter(|day| is_digits(day)) {
                numbers.push(day);
            } else if let Some(named) =
                (1..).zip(MONTHS).find(|(_, names)| abbreviates(word, names))
            {
                // `jui` could be June or July.
                if word == "jui" || month.replace(named.0).is_some() {
                    return None;
                }
            } else if !abbreviates(word, WEEKDAYS) && !matches!(word, "at" | "of" | "de") {
                return None;
            }
        }
        let small = |text: &str| text.parse::<i8>().ok().filter(|_| text.len() <= 2);
        let (year, pair, open) = match (month, numbers.as_slice()) {
            (Some(month), &[year, day]) if year.len() == 4 => (year, (small(day)?, month), false),
            (Some(month), &[day, year]) => (year, (small(day)?, month), false),
            (None, &[year, month, day]) if year.len() == 4 => {
                (year, (small(day)?, small(month)?), false)
            }
            (None, &[first, second, year]) => (year, (small(first)?, small(second)?), true),
            (None, &[all]) if all.len() == 8 => {
                (&all[..4], (small(&all[6..])?, small(&all[4..6])?), false)
            }
            _ => return None,
        };
        let short_year = year.len() == 2;
        let year = match (year.len(), year.parse::<i16>().ok()?) {
            (4, year) => year,
            // The pivot of POSIX `strptime`.
            (2, year @ ..69) => 2000 + year,
            (2, year) => 1900 + year,
            _ => return None,
        };
        Some(Self { year, pair, open, time: None, offset: None, short_year, serial: false })
    }

    pub(crate) fn clue(&self) -> Clue<DateOrder> {
        match DateOrder::BOTH.map(|order| self.date(order)) {
            [one, other] if one == other => Clue::Neutral,
            [Some(_), Some(_)] => Clue::Ambiguous,
            [Some(_), None] => Clue::Proves(DateOrder::DayFirst),
            [None, _] => Clue::Proves(DateOrder::MonthFirst),
        }
    }

    pub(crate) fn is_whole_day(&self) -> bool {
        self.time.is_none()
    }

    pub(crate) fn has_offset(&self) -> bool {
        self.offset.is_some()
    }

    /// The day as written, if the calendar has it.
    pub(crate) fn date(&self, order: DateOrder) -> Option<Date> {
        let (first, second) = self.pair;
        let swapped = self.open && order == DateOrder::MonthFirst;
        let (day, month) = if swapped { (second, first) } else { (first, second) };
        Date::new(self.year, month, day).ok()
    }

    /// If it has two readings, the one in this order, in ISO form.
    pub(crate) fn respelled(&self, order: DateOrder) -> Option<String> {
        let date = self.date(order).filter(|_| self.clue() == Clue::Ambiguous)?;
        let time = self.time.map(|time| format!(" {time}")).unwrap_or_default();
        let offset = self.offset.map(|offset| offset.to_string()).unwrap_or_default();
        Some(format!("{date}{time}{offset}"))
    }

    /// The instant in RFC 3339. A day with no time stands for its start.
    pub(crate) fn instant(&self, date: Date, zone: &TimeZone) -> Result<String, &'static str> {
        let local = date.to_datetime(self.time.unwrap_or(Time::midnight()));
        let instant = if let Some(offset) = self.offset {
            offset.to_timestamp(local)
        } else {
            let candidates = zone.to_ambiguous_timestamp(local);
            match (self.time, candidates.offset()) {
                (Some(_), AmbiguousOffset::Gap { .. }) => {
                    return Err("was skipped by the clocks of this time zone; add its offset");
                }
                (Some(_), AmbiguousOffset::Fold { .. }) => {
                    return Err(
                        "happened twice as this time zone's clocks went back; add its offset",
                    );
                }
                _ => candidates.compatible(),
            }
        };
        instant.map(|instant| instant.to_string()).map_err(|_| "is outside the range of dates")
    }
}

fn abbreviates(word: &str, names: &str) -> bool {
    word.chars().count() >= 3 && names.split(' ').any(|name| name.starts_with(word))
}

#[cfg(test)]
mod tests;
