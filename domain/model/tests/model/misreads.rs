//! Input is read as it was meant, or refused. What is stored stays as it is.

use std::collections::{BTreeMap, HashMap};

use chrono::{DateTime, NaiveDate, NaiveDateTime, Utc};
use ladework_model::__private::{Unsavable, check_save};
use ladework_model::cast::{DateFormat, InputCast};
use ladework_model::prelude::*;
use ladework_model::{Input, Json, Reading};

use crate::support::{codes, read, refusals};

#[value(ordered, normalize(trim, uppercase), chars = 1..=12)]
struct Tag(String);

#[test]
fn a_stored_field_is_found_under_its_former_name_and_its_own_name_wins() {
    #[value]
    struct Plot {
        #[input(alias = "plant")]
        crop: Option<String>,
    }
    for stored in [
        r#"{"plant": "rye"}"#,
        r#"{"crop": "rye", "plant": "oats"}"#,
        r#"{"plant": 7, "crop": "rye"}"#,
    ] {
        assert_eq!(Reading::stored().json::<Plot>(stored).unwrap().crop(), Some("rye"), "{stored}");
    }
}

fn cast<T>(format: &'static str, text: &str) -> Result<T, Vec<String>>
where
    DateFormat: InputCast<T, Wire = String>,
{
    DateFormat(format).read(text.into()).map_err(|found| codes(&found))
}

#[test]
fn a_year_of_four_digits_cannot_be_given_with_fewer() {
    for (format, text) in [("%d/%m/%Y", "01/02/29"), ("%F", "29-02-01"), ("%Y%m%d", "290201")] {
        assert_eq!(cast::<NaiveDate>(format, text), Err(vec!["invalid_date".into()]), "{text}");
        assert!(cast::<DateTime<Utc>>(format, text).is_err(), "{text}");
    }
    for (format, text) in [("%d/%m/%Y", "1/2/2029"), ("%d/%m/%y", "01/02/29")] {
        assert_eq!(cast(format, text), Ok(NaiveDate::from_ymd_opt(2029, 2, 1).unwrap()));
    }
}

#[test]
fn a_zone_or_an_hour_is_honoured_or_refused() {
    for (format, text, instant) in [
        ("%F %R %Z", "2029-02-01 18:00 UTC", "2029-02-01T18:00:00Z"),
        ("%F %R %z %Z", "2029-02-01 18:00 +0900 JST", "2029-02-01T09:00:00Z"),
        ("%F %z", "2029-02-01 +0900", "2029-01-31T15:00:00Z"),
        ("%F %Hh", "2029-02-01 18h", "2029-02-01T18:00:00Z"),
        ("%s", "86400", "1970-01-02T00:00:00Z"),
    ] {
        assert_eq!(cast(format, text), Ok(instant.parse::<DateTime<Utc>>().unwrap()), "{text}");
    }
    let named = cast::<DateTime<Utc>>("%F %R %Z", "2029-02-01 18:00 CST");
    assert_eq!(named, Err(vec!["unknown_zone".into()]));
    assert!(cast::<DateTime<Utc>>("%F %I:%M", "2029-02-01 06:30").is_err());
    assert!(cast::<NaiveDateTime>("%F %R %z", "2029-02-01 18:00 +0900").is_err());
}

#[test]
fn two_keys_that_become_one_are_refused() {
    assert_eq!(refusals::<BTreeMap<Tag, u8>>(r#"{"a": 1, " A": 2}"#), ["/ A duplicate"]);
    assert_eq!(refusals::<HashMap<u8, u8>>(r#"{"1": 1, "01": 2}"#), ["/01 duplicate"]);
    let within_a_microsecond = [1, 2].map(|nanos| (DateTime::from_timestamp_nanos(nanos), 0_u8));
    assert!(BTreeMap::from(within_a_microsecond).admit().is_err());
}

#[test]
fn a_number_in_free_json_is_kept_or_refused() {
    for number in ["18446744073709551616", "-9223372036854775809", "0.1234567890123456789", "1e999"]
    {
        assert_eq!(refusals::<Json>(&format!(r#"{{"a": ["\\", {number}]}}"#)), ["too_many_digits"]);
    }
    let kept = r#"[18446744073709551615,-0.25,1e+300,true,"\"99999999999999999999999"]"#;
    assert_eq!(read::<Json>(kept).to_string(), kept);
    assert_eq!(Reading::stored().json::<Json>("100000000000000000000"), Ok(1e20.into()));
}

#[test]
fn trimming_removes_what_does_not_show_and_keeps_what_shapes_a_letter() {
    for pasted in ["\u{feff}ab", " \u{200b} ab\u{200e}", "\u{202a}ab\u{202c}\n", "ab\u{200d}"] {
        assert_eq!(Tag::new(pasted).unwrap().as_str(), "AB", "{pasted:?}");
    }
    for blank in ["\u{200b}", "\u{3164}", " \u{fe0f}\u{2060}"] {
        assert_eq!(codes(&Tag::new(blank).unwrap_err()), ["too_short"], "{blank:?}");
    }
    for whole in ["\u{2764}\u{fe0f}", "\u{d28}\u{d4d}\u{200d}"] {
        assert_eq!(Tag::new(format!("{whole}\u{200b} ")).unwrap().as_str(), whole);
    }
}

#[aggregate(key = Tag)]
struct Crate {
    id: Id<Crate>,
    events: Events,
}

#[test]
fn stored_text_and_stored_keys_keep_their_invisible_characters() {
    for text in ["\u{200b}", "\u{feff}AB"] {
        let stored: Tag = Reading::stored().json(&format!("\"{text}\"")).unwrap();
        assert_eq!(stored.as_str(), text);
        assert_eq!(read::<Id<Crate>>(&format!("\" {text}\"")), Id::new(stored));
    }
}

#[test]
fn a_new_aggregate_cannot_take_an_id_with_invisible_ends() {
    let with = |id: &str| Crate { id: id.parse().unwrap(), events: Events::default() };
    let Err(Unsavable::Id(found)) = check_save(None, &with("\u{feff}ab")) else { panic!() };
    assert_eq!(codes(&found), ["invisible_characters"]);
    assert_eq!(check_save(None, &with("äb")), Ok(()));
    assert_eq!(check_save(Some(&with("\u{feff}ab")), &with("\u{feff}ab")), Ok(()));
}
