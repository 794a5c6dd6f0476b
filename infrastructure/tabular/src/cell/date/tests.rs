use super::DateOrder::{DayFirst, MonthFirst};
use super::*;

fn instant(text: &str, order: DateOrder, zone: &str) -> Option<Result<String, &'static str>> {
    let moment = Moment::parse(text)?;
    Some(moment.instant(moment.date(order)?, &TimeZone::get(zone).unwrap()))
}

#[test]
fn every_spelling_of_a_day_gives_its_start() {
    let spellings = "2024-03-01|45352|2024/3/1|20240301|01.03.2024|1/3/24|1 Mar 2024|\
                         01-MAR-24|1. März 2024|Friday, March 1st, 2024|2024年3月1日|\
                         2024-03-01 00:00:00.000|Mar 1, 2024 at 12:00 AM";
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
                         Fri, 01 Mar 2024 14:30:00 GMT|2024-03-01 16:30+02|2024-03-01 23:30|\
                         45352.979167";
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
        "2024",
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
    assert_eq!([clue("02/02/2024"), clue("2024-01-02"), clue("1 Feb 2024")], [Clue::Neutral; 3]);
    assert_eq!(
        [clue("13.02.2024"), clue("2/13/2024")],
        [Clue::Proves(DayFirst), Clue::Proves(MonthFirst)]
    );
}
