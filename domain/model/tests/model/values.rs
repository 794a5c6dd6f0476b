//! Value objects: their rules, their ways in, and what they are given.

use std::collections::HashSet;

use chrono::NaiveDate;
use ladework_model::testing::check_laws;
use ladework_model::{Reading, Violation, Writing, value};
use rust_decimal::Decimal;

use crate::support::{codes, invalid, panic_of, read, refusals};

/// A stock-keeping unit.
#[value(normalize(trim, uppercase), chars = 1..=8)]
pub(crate) struct Sku(String);

#[value(copy, ordered, range = 1..=999, default = 1)]
pub(crate) struct Quantity(u32);

#[value(above = 0, below = 0.3)]
pub(crate) struct Rate(Decimal);

#[value(copy, ordered, range = -90.0..=90.0)]
pub(crate) struct Latitude(f64);

#[value(pattern = r"^[A-Z]{2}-\d{2,5}$", code = "bad_plate", message = "must look like AB-123")]
pub(crate) struct Plate(String);

#[value(normalize(lowercase), one_of = ["s", "m", "l"])]
struct Size(String);

#[value(normalize(sort, dedup), items = 1..=3, each(normalize(trim, lowercase), chars = 1..=5))]
pub(crate) struct Tags(Vec<String>);

#[value(unique, items = ..=2, each(range = 1..))]
struct Seats(Vec<u8>);

#[value(normalize(collapse_spaces, drop_full_stops), check = Self::has_vowel)]
struct Motto(String);

fn drop_full_stops(text: &mut String) {
    text.truncate(text.trim_end_matches(['.', ' ']).len());
}

impl Motto {
    fn has_vowel(&self) -> Result<(), Violation> {
        let has_vowel = self.as_str().contains(['a', 'e', 'i', 'o', 'u']);
        has_vowel.then_some(()).ok_or(Violation::new("no_vowel", "must have a vowel"))
    }
}

#[value(check = Self::ordered, output(computed(nights: i64)))]
pub(crate) struct Stay {
    arrival: NaiveDate,
    departure: NaiveDate,
    #[rule(normalize(trim, blank_is_none), chars = 2..=20)]
    note: Option<String>,
}

impl Stay {
    fn nights(&self) -> i64 {
        (self.departure() - self.arrival()).num_days()
    }

    fn ordered(&self) -> Result<(), Violation> {
        let early = || Violation::new("too_early", "must not be before arrival").at("departure");
        (self.nights() >= 0).then_some(()).ok_or_else(early)
    }
}

#[value]
struct Booking {
    stay: Stay,
    #[copy]
    rooms: Quantity,
}

#[value(default = Self::HalfUp)]
pub(crate) enum Rounding {
    HalfUp,
    #[name("even")]
    #[input(alias = "bankers")]
    HalfEven,
}

#[value(tag = "method")]
pub(crate) enum Payment {
    Voucher { voucher_code: Sku, share: Option<Rate> },
    Cash,
}

#[value(chars = 1..=3)]
struct Initials(Option<String>);

#[value]
struct Signature {
    initials: Initials,
    mark: char,
}

pub(crate) fn day(day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(2024, 5, day).unwrap()
}

#[test]
fn a_value_is_normalised_and_then_checked() {
    assert_eq!(Sku::new("   ab-12345   ").unwrap().as_str(), "AB-12345");
    assert_eq!(Sku::new("   ").unwrap_err().to_string(), "must not be empty");
    assert_eq!(codes(&Sku::new("ßßßßß").unwrap_err()), ["too_long"]);
}

#[test]
fn length_is_counted_in_characters() {
    assert!(Sku::new("中".repeat(8)).is_ok());
    assert_eq!(Sku::new("中".repeat(9)).unwrap_err().to_string(), "must be at most 8 characters");
}

#[test]
fn a_range_holds_at_both_ends() {
    assert_eq!([0, 1, 999, 1000].map(|it| Quantity::new(it).is_ok()), [false, true, true, false]);
    assert_eq!(Quantity::new(0).unwrap_err().to_string(), "must be at least 1");
    assert_eq!(codes(&Latitude::new(90_f64.next_up()).unwrap_err()), ["too_large"]);
}

#[test]
fn a_limit_on_a_decimal_is_exact() {
    let taken = ["0", "0.0000000000000000000000000001", "0.2999999999999999999999999999", "0.30"];
    assert_eq!(taken.map(|it| it.parse::<Rate>().is_ok()), [false, true, true, false]);
}

#[test]
fn nan_is_refused_and_both_zeros_are_one_value() {
    assert_eq!(codes(&Latitude::new(f64::NAN).unwrap_err()), ["not_finite"]);
    assert_eq!(HashSet::from([0.0, -0.0].map(|it| Latitude::new(it).unwrap())).len(), 1);
}

#[test]
fn a_rule_can_have_its_own_code_and_message() {
    assert!(Plate::new("AB-123").is_ok());
    let found = Plate::new("AB-123\n").unwrap_err();
    assert_eq!(codes(&found), ["bad_plate"]);
    assert_eq!(found.to_string(), "must look like AB-123");
}

#[test]
fn one_of_names_the_choices() {
    assert_eq!(Size::new("M").unwrap().as_str(), "m");
    assert_eq!(Size::new("xl").unwrap_err().to_string(), "must be one of s, m, l");
}

#[test]
fn items_are_normalised_before_their_list() {
    assert_eq!(read::<Tags>(r#"[" b", "A", "B ", "a"]"#).get(), ["a", "b"]);
    assert_eq!(refusals::<Tags>("[]"), ["too_few"]);
}

#[test]
fn a_list_reports_its_size_and_its_items_together() {
    assert_eq!(refusals::<Seats>("[4, 0, 4]"), ["/2 duplicate", "too_many", "/1 too_small"]);
}

#[test]
fn a_team_writes_its_own_normaliser_and_rule() {
    assert_eq!(Motto::new(" onward \t ever. ").unwrap().as_str(), "onward ever");
    assert_eq!(codes(&Motto::new("hmm").unwrap_err()), ["no_vowel"]);
}

#[test]
fn blank_text_can_mean_none() {
    assert_eq!(Stay::new(day(1), day(2), Some(" \t".into())).unwrap().note(), None);
    let stay: Stay = read(r#"{"arrival": "2024-05-01", "departure": "2024-05-02", "note": ""}"#);
    assert_eq!(stay.note(), None);
    assert_eq!(codes(&stay.with_note(" x ").unwrap_err()), ["/note too_short"]);
}

#[test]
fn no_way_in_skips_the_rules_of_one_field() {
    assert_eq!(codes(&Quantity::new(0).unwrap_err()), ["too_small"]);
    assert_eq!(codes(&Quantity::try_from(0).unwrap_err()), ["too_small"]);
    assert_eq!(codes(&"0".parse::<Quantity>().unwrap_err()), ["too_small"]);
    assert_eq!(codes(&invalid(Reading::stored().json::<Quantity>("0"))), ["too_small"]);
    assert_eq!(
        serde_json::from_str::<Quantity>("0").unwrap_err().to_string(),
        "must be at least 1"
    );
    assert_eq!(codes(&Sku::new("a\0").unwrap_err()), ["nul_character"]);
}

#[test]
fn no_way_in_skips_a_cross_field_rule() {
    let json = r#"{"arrival": "2024-05-09", "departure": "2024-05-02"}"#;
    let stay = Stay::new(day(1), day(2), None).unwrap();
    for found in [
        Stay::new(day(9), day(2), None).unwrap_err(),
        Stay::builder().departure(day(2)).arrival(day(9)).build().unwrap_err(),
        stay.with_arrival(day(9)).unwrap_err(),
        json.parse::<Stay>().unwrap_err(),
        invalid(Reading::api().json::<Stay>(json)),
        invalid(Reading::stored().json::<Stay>(json)),
    ] {
        assert_eq!(codes(&found), ["/departure too_early"]);
    }
    assert!(serde_json::from_str::<Stay>(json).is_err());
    let booking = format!(r#"{{"stay": {json}, "rooms": 0}}"#);
    assert_eq!(refusals::<Booking>(&booking), ["/stay/departure too_early", "/rooms too_small"]);
}

#[test]
fn a_default_goes_through_the_rules() {
    #[value(normalize(uppercase), default = "en")]
    struct Language(String);

    #[value(range = 1.., default)]
    struct Page(u32);

    assert_eq!((Language::default().as_str(), Quantity::default().get()), ("EN", 1));
    assert_eq!(Rounding::default(), Rounding::HalfUp);
    let message = panic_of(|| _ = Page::default());
    assert_eq!(message, "the default of Page breaks its rules: must be at least 1");
}

#[test]
fn a_copy_leaves_the_original_as_it_was() {
    let stay = Stay::new(day(1), day(3), None).unwrap();
    let noted = stay.with_note(" late ").unwrap();
    assert_eq!((stay.note(), noted.note()), (None, Some("late")));
    assert_eq!(noted.without_note().unwrap(), stay);
}

#[test]
fn values_are_equal_hashed_and_ordered_by_what_they_hold() {
    assert_eq!(HashSet::from(["a", " A ", "b"].map(|it| Sku::new(it).unwrap())).len(), 2);
    assert_eq!(HashSet::from(["0.1", "0.10"].map(|it| it.parse::<Rate>().unwrap())).len(), 1);
    assert!(Quantity::new(9).unwrap() < Quantity::new(10).unwrap());
    assert!(Latitude::new(-1.5).unwrap() < Latitude::new(0.5).unwrap());
}

#[test]
fn a_value_prints_as_its_field_or_as_json() {
    let sku = Sku::new("ab").unwrap();
    assert_eq!(format!("{sku:>4}|{sku:?}"), r#"  AB|Sku("AB")"#);
    assert_eq!(
        Stay::new(day(1), day(3), None).unwrap().to_string(),
        r#"{"arrival":"2024-05-01","departure":"2024-05-03","note":null,"nights":2}"#
    );
}

#[test]
fn an_enum_has_names_and_aliases() {
    assert_eq!(Rounding::ALL.iter().map(|it| it.name()).collect::<Vec<_>>(), ["half_up", "even"]);
    assert_eq!(read::<Rounding>(r#""bankers""#), Rounding::HalfEven);
    let found = invalid(Reading::api().json::<Rounding>(r#""HalfUp""#));
    assert_eq!(found.to_string(), "must be one of half_up, even");
}

#[test]
fn a_tag_may_come_after_the_fields_of_its_variant() {
    let payment: Payment =
        read(r#"{"share": 0.12345678901234567890, "voucherCode": "a", "method": "voucher"}"#);
    assert_eq!(
        Writing::api().json(&payment).unwrap(),
        r#"{"method":"voucher","voucher_code":"A","share":"0.12345678901234567890"}"#
    );
    assert_eq!(refusals::<Payment>("{}"), ["/method required"]);
    assert_eq!(refusals::<Payment>(r#"{"method": "gold"}"#), ["/method not_one_of"]);
    assert_eq!(refusals::<Payment>(r#"{"share": 1, "method": "cash"}"#), ["/share unknown_field"]);
}

#[test]
fn a_declaration_can_come_from_a_macro_of_the_team() {
    macro_rules! bounded {
        ($name:ident($type:ty), $low:expr, $high:expr, $check:path) => {
            #[value(range = $low..=$high, default = $low)]
            struct $name(#[rule(check = $check)] $type);
        };
    }
    fn not_half(value: &Decimal) -> Result<(), Violation> {
        (*value != Decimal::new(5, 1)).then_some(()).ok_or(Violation::new("half", "is half"))
    }
    bounded!(Share(Decimal), 0.1, 0.9, not_half);

    assert_eq!(Share::default().to_string(), "0.1");
    assert_eq!(refusals::<Vec<Share>>("[0.9, 0.91, 0.5]"), ["/1 too_large", "/2 half"]);
}

#[test]
fn every_value_here_keeps_the_laws() {
    check_laws::<Sku>();
    check_laws::<Quantity>();
    check_laws::<Rate>();
    check_laws::<Latitude>();
    check_laws::<Plate>();
    check_laws::<Size>();
    check_laws::<Tags>();
    check_laws::<Seats>();
    check_laws::<Motto>();
    check_laws::<Stay>();
    check_laws::<Booking>();
    check_laws::<Rounding>();
    check_laws::<Payment>();
    check_laws::<Signature>();
}
