//! Declarations that any team would write.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::time::Duration;

use chrono::NaiveDateTime;
use ladework_model::prelude::*;
use ladework_model::testing::{check_dto_laws, check_laws};
use ladework_model::{Output, Writing};

use crate::support::{read, refusals};

fn json(value: &impl Output) -> String {
    Writing::api().json(value).unwrap()
}

#[test]
fn a_field_can_have_the_name_of_a_generated_method() {
    #[dto(default)]
    struct Release {
        #[input(default)]
        new: u8,
        #[input(default)]
        build: u8,
        builder: Option<u8>,
        has: Option<u8>,
        tax: Option<u8>,
        with_tax: Option<u8>,
        maybe_tax: Option<u8>,
        r#type: Option<u8>,
    }
    let release = ReleaseBuilder::default().new(1).with_build(2).builder(3).with_tax(4).build();
    assert_eq!((release.new(), release.build(), release.builder()), (1, 2, Some(3)));
    assert_eq!((release.with_tax(), release.has()), (Some(4), None));
    check_dto_laws::<Release>();
}

#[test]
fn a_value_can_hold_floats_and_hashed_collections_at_any_depth() {
    #[value]
    struct Survey {
        depths: BTreeMap<String, Vec<Option<f64>>>,
        #[rule(items = ..=5)]
        weights: HashMap<String, f32>,
        marks: Option<HashSet<u8>>,
    }
    check_laws::<Survey>();
    let not_finite = BTreeMap::from([("a".into(), vec![Some(f64::NAN)])]);
    assert!(Survey::new(not_finite, HashMap::new(), None).is_err());
}

#[test]
fn hashed_collections_are_written_in_one_order() {
    let letters = || ('a'..='h').rev();
    assert_eq!(
        json(&letters().collect::<HashSet<_>>()),
        json(&letters().rev().collect::<Vec<_>>())
    );
    let pairs = || letters().zip(0_u8..);
    assert_eq!(
        json(&pairs().collect::<HashMap<_, _>>()),
        json(&pairs().collect::<BTreeMap<_, _>>())
    );
}

#[dto]
struct Batch<T, Cursor = String>
where
    T: Default,
{
    #[rule(items = ..=3)]
    items: Vec<T>,
    next: Option<Cursor>,
}

#[value(ordered, items = 1..=4)]
struct Some4<T>(Vec<T>);

#[value(copy)]
struct Tagged<T>(T);

#[value(tag = "kind")]
enum Answer<T> {
    Known { value: T },
    Unknown,
}

#[test]
fn values_and_dtos_can_be_generic() {
    let batch = Batch::<u8, u16>::builder().items(vec![7]).next(2).build().unwrap();
    assert_eq!((batch.items(), batch.next()), (&[7][..], Some(&2)));
    assert_eq!(refusals::<Batch<u8>>(r#"{"items": [1, 256]}"#), ["/items/1 too_large"]);
    check_dto_laws::<Batch<bool>>();
    check_dto_laws::<Batch<Vec<Batch<u8>>>>();
    check_laws::<Some4<u8>>();
    check_laws::<Tagged<u8>>();
    check_laws::<Answer<Some4<bool>>>();
}

#[test]
fn a_duration_is_iso_8601_without_months() {
    for (text, micros, written) in [
        ("PT25M", 1_500_000_000, "PT25M"),
        ("P1DT0.25S", 86_400_250_000, "PT24H0.25S"),
        ("PT90S", 90_000_000, "PT1M30S"),
        ("P0W", 0, "PT0S"),
    ] {
        let length: Duration = read(&format!("{text:?}"));
        assert_eq!(
            (length, json(&length)),
            (Duration::from_micros(micros), format!("{written:?}"))
        );
    }
    for text in ["P1M", "P", "PT", "P1DT", "PT-1S", "PT1.5H", "PT1S1M", "90"] {
        assert_eq!(refusals::<Duration>(&format!("{text:?}")), ["invalid_duration"], "{text}");
    }
    assert_eq!(refusals::<Duration>(r#""P99999999999999999999999D""#), ["out_of_range"]);
    check_dto_laws::<Duration>();
}

#[test]
fn a_local_time_takes_no_zone() {
    assert_eq!(json(&read::<NaiveDateTime>(r#""2029-02-01 18:00""#)), r#""2029-02-01T18:00:00""#);
    for zoned in [r#""2029-02-01T18:00:00Z""#, r#""2029-02-01T18:00:00+09:00""#] {
        assert_eq!(refusals::<NaiveDateTime>(zoned), ["invalid_date_time"]);
    }
    check_dto_laws::<NaiveDateTime>();
}

#[test]
fn the_macros_outside_the_prelude_take_an_option_of_an_option() {
    #[ladework_model::dto]
    struct Note {
        text: Option<Option<String>>,
    }

    let note: Note = ladework_model::Reading::api().json(r#"{"text": "a"}"#).unwrap();
    assert_eq!(json(&note), r#"{"text":"a"}"#);
}
