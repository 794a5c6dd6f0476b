use chrono::{DateTime, TimeDelta, Utc};
use ladework_values::{EndDate, StartDate, Timestamp};

use crate::{parse, refusal};

#[test]
fn a_timestamp_prints_in_utc_with_z() {
    let printed = |text| parse::<Timestamp>(text).to_string();
    assert_eq!(printed("1996-07-04T02:00:00+02:00"), "1996-07-04T00:00:00Z");
    assert_eq!(printed("1969-12-31t23:59:59.5z"), "1969-12-31T23:59:59.500Z");
    assert_eq!(printed("2024-01-15T09:30:00.123456789Z"), "2024-01-15T09:30:00.123456Z");
    assert!(refusal::<Timestamp>("2016-12-31T23:59:60Z").contains("leap second"));
}

#[test]
fn a_timestamp_needs_a_date_a_time_and_an_offset() {
    for text in ["", "12:34:56", "2024-01-15", "2024-01-15T09:30:00", "2024-01-15T09:30:00.Z"] {
        assert!(refusal::<Timestamp>(text).contains("RFC 3339"), "{text:?}");
    }
}

#[test]
fn a_timestamp_stays_within_the_years_that_rfc_3339_can_print() {
    assert!("9999-12-31T23:59:59-01:00".parse::<Timestamp>().is_err());
    assert!(Timestamp::from_unix_micros(i64::MIN).is_err());
    assert_eq!(Timestamp::MAX.checked_add(TimeDelta::microseconds(1)), None);
    assert_eq!(
        Timestamp::from(DateTime::<Utc>::MAX_UTC).to_string(),
        "9999-12-31T23:59:59.999999Z"
    );
    assert_eq!(Timestamp::MIN.to_string(), "0000-01-01T00:00:00Z");
}

#[test]
fn a_timestamp_converts_to_and_from_chrono() {
    let clock = DateTime::from_timestamp(1_700_000_000, 123_456_789).unwrap();
    let timestamp = Timestamp::from(clock);
    assert_eq!(timestamp.unix_micros(), 1_700_000_000_123_456);
    assert_eq!(clock - timestamp.to_datetime(), TimeDelta::nanoseconds(789));
}

#[test]
fn a_time_of_day_is_never_a_date() {
    assert!("12:34:56".parse::<StartDate>().is_err());
    assert!("2021-02-29".parse::<EndDate>().is_err());
}

#[cfg(feature = "zones")]
mod in_zones {
    use chrono::Weekday;
    use ladework_model::testing::{any, check};
    use ladework_values::{DateRange, TimeZone};

    use super::*;
    use crate::violations;

    fn range(start: &str, end: &str, zone: &str) -> DateRange {
        DateRange::new(parse::<StartDate>(start), parse::<EndDate>(end), parse::<TimeZone>(zone))
            .unwrap()
    }

    fn hours(range: &DateRange) -> i64 {
        (range.ends_at().unix_micros() + 1 - range.begins_at().unix_micros()) / 3_600_000_000
    }

    #[test]
    fn an_end_before_the_start_is_refused() {
        let text = r#"{"start": "2022-10-02", "end": "2022-10-01", "time_zone": "UTC"}"#;
        assert_eq!(violations::<DateRange>(text), ["/end end_before_start"]);
    }

    #[test]
    fn the_last_day_counts_whole() {
        let day = range("2022-10-31", "2022-10-31", "UTC");
        assert_eq!(day.ends_at(), parse("2022-10-31T23:59:59.999999Z"));
        assert!(day.contains(parse("2022-10-31T00:00:00Z")) && day.contains(day.ends_at()));
        assert!(!day.contains(parse("2022-11-01T00:00:00Z")));
        assert_eq!(day.days(), 1);
    }

    #[test]
    fn a_day_without_a_midnight_starts_when_its_clocks_do() {
        let zone: TimeZone = parse("America/Sao_Paulo");
        let start = parse::<StartDate>("2014-10-19").begins_in(&zone);
        assert_eq!(zone.local(start).to_rfc3339(), "2014-10-19T01:00:00-02:00");
    }

    #[test]
    fn a_repeated_hour_belongs_to_its_day_both_times() {
        // São Paulo repeated the hour before midnight, and Havana the hour after.
        assert_eq!(hours(&range("2015-02-21", "2015-02-21", "America/Sao_Paulo")), 25);
        let havana = range("2022-11-06", "2022-11-06", "America/Havana");
        assert_eq!((havana.begins_at(), hours(&havana)), (parse("2022-11-06T00:00:00-04:00"), 25));
    }

    #[test]
    fn a_day_that_a_zone_skipped_holds_no_instant() {
        assert_eq!(hours(&range("2011-12-30", "2011-12-30", "Pacific/Apia")), 0);
    }

    #[test]
    fn october_in_amsterdam_is_31_days_although_one_has_25_hours() {
        let october = range("2022-10-01", "2022-10-31", "Europe/Amsterdam");
        assert_eq!((october.days(), hours(&october)), (31, 31 * 24 + 1));
    }

    #[test]
    fn this_week_and_this_month_are_those_of_the_zone() {
        // Still Thursday 29 February in UTC, but Friday 1 March in Tokyo.
        let now = parse("2024-02-29T20:00:00Z");
        let month = |zone| DateRange::this_month(now, parse(zone)).unwrap();
        assert_eq!(month("UTC"), range("2024-02-01", "2024-02-29", "UTC"));
        assert_eq!(month("Asia/Tokyo"), range("2024-03-01", "2024-03-31", "Asia/Tokyo"));
        let week = DateRange::this_week(now, TimeZone::default());
        assert_eq!(week, Ok(range("2024-02-26", "2024-03-03", "UTC")));
        let week = DateRange::this_week_from(Weekday::Sun, now, TimeZone::default());
        assert_eq!(week, Ok(range("2024-02-25", "2024-03-02", "UTC")));
    }

    #[test]
    fn the_ends_of_the_calendar_do_not_panic() {
        let east = range("0000-01-01", "9999-12-31", "Asia/Tokyo");
        assert_eq!(east.begins_at(), Timestamp::MIN);
        assert_eq!(east.ends_at(), parse("9999-12-31T14:59:59.999999Z"));
        assert_eq!(range("9999-12-31", "9999-12-31", "America/Lima").ends_at(), Timestamp::MAX);
        assert!(DateRange::this_week(Timestamp::MAX, TimeZone::default()).is_err());
    }

    #[test]
    fn every_instant_is_in_its_own_week_and_month() {
        let instants = -2_000_000_000_000_000_i64..4_000_000_000_000_000;
        check((instants, any::<TimeZone>()), |(micros, zone)| {
            let now = Timestamp::from_unix_micros(micros).unwrap();
            let week = DateRange::this_week(now, zone.clone()).unwrap();
            let month = DateRange::this_month(now, zone).unwrap();
            assert!(week.contains(now) && month.contains(now));
            assert!(week.days() == 7 && (28..=31).contains(&month.days()));
        });
    }

    #[test]
    fn a_range_ends_on_its_last_day_and_the_next_microsecond_is_on_a_later_one() {
        check(any::<DateRange>(), |range| {
            let (zone, end) = (range.time_zone(), range.ends_at());
            assert!(zone.date(end) <= range.end().get());
            if let Some(next) = end.checked_add(TimeDelta::microseconds(1)) {
                assert!(zone.date(next) > range.end().get() && !range.contains(next));
            }
        });
    }

    #[test]
    fn a_zone_is_an_iana_name_in_any_case_or_an_offset() {
        assert_eq!(parse::<TimeZone>("europe/amsterdam").name(), "Europe/Amsterdam");
        assert_eq!(
            range("2024-01-01", "2024-01-01", "+05:30").begins_at(),
            parse("2023-12-31T18:30:00Z")
        );
        for unknown in ["Mars/Olympus", "", "Etc/Unknown", "../etc/localtime"] {
            assert!(refusal::<TimeZone>(unknown).contains("Europe/Amsterdam"), "{unknown:?}");
        }
    }

    #[test]
    fn a_clock_reading_resolves_even_where_it_was_skipped_or_repeated() {
        let zone: TimeZone = parse("Europe/Amsterdam");
        let instant = |text: &str| zone.instant(text.parse().unwrap()).unwrap();
        assert_eq!(instant("2022-03-27T02:30:00"), parse("2022-03-27T03:30:00+02:00"));
        assert_eq!(instant("2022-10-30T02:30:00"), parse("2022-10-30T02:30:00+02:00"));
    }
}
