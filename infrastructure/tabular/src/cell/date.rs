//! Dates and times as people write them: `2024-01-31T09:30Z`, `31.01.2024`, `Jan 31, 2024 9:30 PM`.

use jiff::civil::{Date, Time};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::convention::{Clue, Convention};
use super::text::is_digits;

/// Whether `01/02/2024` is in February or in January.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
}

impl Moment {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.to_lowercase();
        let Some(colon) = text.find(':') else { return Self::parse_date(&text) };
        let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let (time, offset) = parse_time(&text[date.len()..])?;
        let date = date.strip_suffix(['t', ' '])?;
        Some(Self { time: Some(time), offset, ..Self::parse_date(date)? })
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
        Some(Self { year, pair, open, time: None, offset: None, short_year })
    }

    pub(crate) fn clue(&self) -> Clue<DateOrder> {
        match DateOrder::BOTH.map(|order| self.date(order)) {
            [one, other] if one == other => Clue::Neutral,
            [Some(_), Some(_)] => Clue::Ambiguous,
            [Some(_), None] => Clue::Proves(DateOrder::DayFirst),
            [None, _] => Clue::Proves(DateOrder::MonthFirst),
        }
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

    /// The instant in RFC 3339. A day with no time stands for its start.
    pub(crate) fn instant(&self, date: Date, zone: &TimeZone) -> Result<String, &'static str> {
        let local = date.to_datetime(self.time.unwrap_or(Time::midnight()));
        let instant = if let Some(offset) = self.offset {
            offset.to_timestamp(local)
        } else {
            let candidates = zone.to_ambiguous_timestamp(local);
            match (self.time, candidates.offset()) {
                (Some(_), AmbiguousOffset::Gap { .. }) => {
                    return Err(
                        "is a time that the clocks skipped in this time zone; write it with its offset",
                    );
                }
                (Some(_), AmbiguousOffset::Fold { .. }) => {
                    return Err(
                        "happened twice in this time zone, as the clocks went back; write it with its offset",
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

fn parse_time(text: &str) -> Option<(Time, Option<Offset>)> {
    let end = text
        .find(|c: char| !c.is_ascii_digit() && !matches!(c, ':' | '.' | ','))
        .unwrap_or(text.len());
    let (clock, rest) = text.split_at(end);
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, "0"));
    let parts: Vec<i8> = clock.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (hour, minute, second) = match (parts.as_slice(), fraction) {
        (&[hour, minute], "0") => (hour, minute, 0),
        (&[hour, minute, second], _) if is_digits(fraction) => (hour, minute, second),
        _ => return None,
    };
    let nanosecond = format!("{fraction:0<9.9}").parse().ok()?;

    let rest = rest.trim_start();
    let half = [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)];
    let (hour, zone) = match half
        .iter()
        .find_map(|(word, hours)| Some((hours, rest.strip_prefix(word)?)))
    {
        Some((hours, zone)) if (1..=12).contains(&hour) => (hour % 12 + hours, zone.trim_start()),
        Some(_) => return None,
        None => (hour, rest),
    };
    let offset = if zone.is_empty() { None } else { Some(parse_offset(zone)?) };
    Some((Time::new(hour, minute, second, nanosecond).ok()?, offset))
}

/// Not names such as `CST` and `IST`, which each stand for several offsets.
fn parse_offset(text: &str) -> Option<Offset> {
    if matches!(text, "z" | "utc" | "gmt") {
        return Some(Offset::UTC);
    }
    let text = text.strip_prefix("utc").or_else(|| text.strip_prefix("gmt")).unwrap_or(text);
    let (sign, amount) = text
        .strip_prefix('+')
        .map(|rest| (1, rest))
        .or(text.strip_prefix('-').map(|rest| (-1, rest)))?;
    let (hours, minutes) = match amount.split_once(':') {
        Some(parts) => parts,
        None if amount.len() == 4 => amount.split_at_checked(2)?,
        None => (amount, "0"),
    };
    let part = |text: &str, end: i32| {
        text.parse::<i32>().ok().filter(|value| is_digits(text) && *value < end)
    };
    Offset::from_seconds(sign * (part(hours, 24)? * 3600 + part(minutes, 60)? * 60)).ok()
}

#[cfg(test)]
mod tests {
    use super::DateOrder::{DayFirst, MonthFirst};
    use super::*;

    fn instant(text: &str, order: DateOrder, zone: &str) -> Option<Result<String, &'static str>> {
        let moment = Moment::parse(text)?;
        Some(moment.instant(moment.date(order)?, &TimeZone::get(zone).unwrap()))
    }

    #[test]
    fn every_spelling_of_a_day_gives_its_start() {
        let spellings = "2024-03-01|2024/3/1|20240301|01.03.2024|1/3/24|1 Mar 2024|01-MAR-24|1. März 2024|\
                         Friday, March 1st, 2024|2024年3月1日|2024-03-01 00:00:00.000|Mar 1, 2024 at 12:00 AM";
        for text in spellings.split('|') {
            assert_eq!(
                instant(text, DayFirst, "UTC"),
                Some(Ok("2024-03-01T00:00:00Z".into())),
                "{text}"
            );
        }
    }

    #[test]
    fn an_offset_beats_the_time_zone() {
        let spellings = "2024-03-01T14:30:00Z|2024-03-01 09:30:00 -0500|3/1/2024 8:00 PM +05:30|\
                         Fri, 01 Mar 2024 14:30:00 GMT|2024-03-01 16:30+02|2024-03-01 23:30";
        for text in spellings.split('|') {
            assert_eq!(
                instant(text, MonthFirst, "Asia/Tokyo"),
                Some(Ok("2024-03-01T14:30:00Z".into())),
                "{text}"
            );
        }
    }

    #[test]
    fn near_dates_are_not_dates() {
        for text in [
            "12:34:56",
            "45322",
            "2024-02-30",
            "13/13/2024",
            "March 2024",
            "2024-03-01 25:00",
            "1/3/2024 9:00 CST",
        ] {
            assert_eq!(instant(text, DayFirst, "UTC"), None, "{text}");
        }
    }

    #[test]
    fn a_skipped_or_repeated_time_is_not_guessed_but_a_day_always_has_a_start() {
        assert!(instant("2024-03-31 02:30", DayFirst, "Europe/Berlin").unwrap().is_err());
        assert!(instant("2024-10-27 02:30", DayFirst, "Europe/Berlin").unwrap().is_err());
        assert_eq!(
            instant("2014-10-19", DayFirst, "America/Sao_Paulo"),
            Some(Ok("2014-10-19T03:00:00Z".into()))
        );
    }

    #[test]
    fn a_date_is_ambiguous_only_if_it_has_two_readings() {
        let clue = |text| Moment::parse(text).unwrap().clue();
        assert_eq!(clue("01/02/2024"), Clue::Ambiguous);
        assert_eq!(
            [clue("02/02/2024"), clue("2024-01-02"), clue("1 Feb 2024")],
            [Clue::Neutral; 3]
        );
        assert_eq!(
            [clue("13.02.2024"), clue("2/13/2024")],
            [Clue::Proves(DayFirst), Clue::Proves(MonthFirst)]
        );
    }
}
