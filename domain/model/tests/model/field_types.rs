//! The types that fields are made of.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use ladework_model::testing::{check_dto_laws, check_laws};
use ladework_model::{Json, Reading, Writing};
use rust_decimal::Decimal;
use uuid::Uuid;

use crate::support::{read, refusals};

#[test]
fn numbers_and_text_keep_the_laws() {
    check_laws::<u8>();
    check_laws::<i64>();
    check_laws::<u64>();
    check_laws::<bool>();
    check_laws::<String>();
    check_dto_laws::<f32>();
    check_dto_laws::<f64>();
    check_dto_laws::<Decimal>();
}

#[test]
fn times_and_uuids_keep_the_laws() {
    check_dto_laws::<DateTime<Utc>>();
    check_dto_laws::<NaiveDate>();
    check_dto_laws::<NaiveTime>();
    check_dto_laws::<Uuid>();
}

#[test]
fn collections_keep_the_laws() {
    check_dto_laws::<Vec<Option<String>>>();
    check_dto_laws::<BTreeSet<i8>>();
    check_dto_laws::<BTreeMap<u16, Vec<Decimal>>>();
    check_dto_laws::<BTreeMap<String, Json>>();
}

#[test]
fn a_json_number_is_read_as_a_decimal_exactly_or_not_at_all() {
    assert_eq!(read::<Decimal>("0.1000000000000000000000000001").scale(), 28);
    assert_eq!(read::<Decimal>("1.25e3").to_string(), "1250");
    assert_eq!(refusals::<Decimal>("0.10000000000000000000000000001"), ["too_many_digits"]);
    assert_eq!(refusals::<Decimal>(r#""9.4E+21""#), ["invalid_decimal"]);
}

#[test]
fn a_whole_number_never_wraps_or_rounds() {
    assert_eq!(read::<u8>("3.0"), 3);
    let found = refusals::<Vec<u8>>("[256, -1, 1.5, 1e30]");
    assert_eq!(found, ["/0 too_large", "/1 too_small", "/2 wrong_type", "/3 too_large"]);
    assert_eq!(refusals::<u64>("9007199254740993.0"), ["too_many_digits"]);
}

#[test]
fn an_instant_is_kept_in_utc_to_the_microsecond() {
    let instant = read::<DateTime<Utc>>(r#""2024-05-17T11:30:00.123456789+02:00""#);
    assert_eq!(Writing::api().tree(&instant).unwrap(), "2024-05-17T09:30:00.123456Z");
    assert_eq!(read::<DateTime<Utc>>(r#""2024-05-17 09:30:00.123456+00:00""#), instant);
    assert_eq!(refusals::<DateTime<Utc>>(r#""2024-05-17T09:30:00""#), ["invalid_timestamp"]);
}

#[test]
fn a_loose_time_or_uuid_needs_lenient_reading() {
    let uuid = r#""67e5504410b1426f9247bb680e5fe0c8""#;
    assert_eq!(refusals::<NaiveTime>(r#""9:30""#), ["invalid_time"]);
    assert_eq!(refusals::<Uuid>(uuid), ["invalid_uuid"]);
    assert!(Reading::api().lenient().json::<NaiveTime>(r#""9:30""#).is_ok());
    assert!(Reading::api().lenient().json::<Uuid>(uuid).is_ok());
}

#[test]
fn a_decimal_keeps_its_digits_whatever_its_length() {
    for text in ["0", "0.50", "999999999999999999", "9999999999999999999", "0.0000000000000001"] {
        assert_eq!(read::<Decimal>(text).to_string(), text);
    }
    assert_eq!(
        read::<Vec<Decimal>>(r#"[".5", "5.", "007"]"#).iter().sum::<Decimal>().to_string(),
        "12.5"
    );
    for text in [r#""""#, r#"".""#, r#""1.2.3""#, r#""1_000""#] {
        assert_eq!(refusals::<Decimal>(text), ["invalid_decimal"]);
    }
}
