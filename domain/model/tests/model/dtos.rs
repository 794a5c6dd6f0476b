//! DTOs: one pass that finds every problem, builders, defaults and presence.

use chrono::{DateTime, Utc};
use ladework_model::testing::check_dto_laws;
use ladework_model::{
    Json, MAX_DEPTH, MAX_VIOLATIONS, Patch, ReadError, Reading, Writing, dto, value,
};
use rust_decimal::Decimal;
use serde_json::json;

use crate::support::{codes, invalid, read, refusals};
use crate::values::{Quantity, Sku};

#[value(normalize(trim, lowercase), pattern = r"^[^@\s]+@[^@\s]+\.[a-z]+$", code = "invalid_email")]
pub(crate) struct Email(String);

#[value]
pub(crate) enum Currency {
    #[name("EUR")]
    Euro,
    #[name("USD")]
    Dollar,
}

#[dto]
pub(crate) struct Line {
    sku: Sku,
    quantity: Quantity,
    #[rule(range = 0..)]
    unit_price: Decimal,
}

#[dto]
pub(crate) struct PlaceOrder {
    currency: Currency,
    #[rule(items = 1..=200)]
    lines: Vec<Line>,
    email: Option<Email>,
    gift: Option<Line>,
}

#[dto]
pub(crate) struct EditContact {
    #[rule(normalize(trim), chars = 2..)]
    name: Patch<String>,
    email: Patch<Email>,
    note: Option<String>,
}

#[dto]
pub(crate) struct Search {
    #[rule(range = 1..=100)]
    #[input(default = 20)]
    page_size: u8,
    #[input(default = "EUR")]
    currency: Currency,
    #[input(default)]
    archived: bool,
    #[input(default = now)]
    as_of: DateTime<Utc>,
}

#[dto]
pub(crate) struct Folder {
    #[rule(chars = 1..=8)]
    name: String,
    children: Vec<Folder>,
    link: Option<Box<Self>>,
}

#[dto]
struct Ping;

#[test]
fn four_problems_yield_exactly_four_violations() {
    let found = invalid(Reading::api().json::<PlaceOrder>(
        r#"{
            "lines": [
                {"sku": "a", "quantity": "two", "unit_price": "1.00"},
                {"sku": "b", "quantity": 1, "unit_price": -0.01}
            ],
            "email": "nobody"
        }"#,
    ));
    assert_eq!(
        codes(&found),
        [
            "/lines/0/quantity wrong_type",
            "/lines/1/unit_price too_small",
            "/email invalid_email",
            "/currency required",
        ]
    );
    assert_eq!(
        json!(found)[0],
        json!({
            "pointer": "/lines/0/quantity",
            "code": "wrong_type",
            "message": "must be a whole number, not text",
        })
    );
}

#[test]
fn reading_goes_on_past_a_list_or_an_object_in_the_wrong_place() {
    assert_eq!(
        refusals::<Line>(r#"{"sku": [{"a": []}], "quantity": {"b": [1]}, "unit_price": {"c": 1}}"#),
        ["/sku wrong_type", "/quantity wrong_type", "/unit_price wrong_type"]
    );
    assert_eq!(refusals::<Line>("null"), ["wrong_type"]);
}

#[test]
fn violations_stop_at_the_cap_and_say_so() {
    let found = invalid(Reading::api().json::<Vec<Line>>(&json!(vec![json!({}); 500]).to_string()));
    assert_eq!(found.len(), MAX_VIOLATIONS);
    assert!(found.to_string().ends_with("only the first 100 problems are listed"));
}

#[test]
fn a_bad_field_past_the_cap_still_fails_the_read_when_the_rest_is_withdrawn() {
    let bad = json!(vec![1; MAX_VIOLATIONS]);
    for late in [r#""extra": 1"#, r#""link": 5"#] {
        let json = format!(r#"{{"name": "a", "children": {bad}, {late}, "children": []}}"#);
        assert!(Reading::api().json::<Folder>(&json).is_err(), "{late}");
    }
}

#[test]
fn an_unknown_field_suggests_the_nearest_name() {
    let json = r#"{"sku": "a", "quantity": 1, "unit_price": 1, "quantty": 1, "z/\u001b": 1}"#;
    assert_eq!(
        invalid(Reading::api().json::<Line>(json)).to_string(),
        "/quantty: is not a known field; did you mean `quantity`?; /z~1\u{fffd}: is not a known field"
    );
}

#[test]
fn a_type_can_allow_unknown_fields() {
    #[dto(input(allow_unknown))]
    struct Hook {
        id: u8,
    }

    assert_eq!(read::<Hook>(r#"{"more": [{}], "id": 7}"#), Hook::new(7));
    check_dto_laws::<Hook>();
}

#[test]
fn a_nested_object_with_a_bad_field_is_never_a_silent_none() {
    let line = json!({"sku": "a", "quantity": 1, "unit_price": 1});
    let order = json!({"currency": "EUR", "lines": [line], "gift": {"sku": "", "quantity": 1, "unit_price": 1}});
    for reading in [Reading::api(), Reading::api().lenient(), Reading::stored()] {
        assert_eq!(codes(&invalid(reading.from::<PlaceOrder, _>(&order))), ["/gift/sku too_short"]);
    }
}

#[test]
fn absent_null_and_present_are_three_states() {
    for (json, name) in [
        (r#"{"note":null}"#, Patch::Absent),
        (r#"{"name":null,"note":null}"#, Patch::Null),
        (r#"{"name":"Ada","note":null}"#, Patch::Present("Ada".to_owned())),
    ] {
        let edit: EditContact = read(json);
        assert_eq!(edit.name(), name.as_ref());
        assert_eq!(Writing::api().json(&edit).unwrap(), json);
        assert_eq!(Writing::stored().json(&edit).unwrap(), json);
    }
    assert_eq!(refusals::<EditContact>(r#"{"name": " A "}"#), ["/name too_short"]);
}

#[test]
fn has_asks_about_presence() {
    let edit: EditContact = read(r#"{"email": null, "note": "x"}"#);
    assert_eq!(
        ["name", "email", "note", "other"].map(|it| edit.has(it)),
        [false, true, true, false]
    );
    assert!(edit.has_any(&["name", "email"]) && !edit.has_any(&["name"]));
    assert!(edit.has_all(&["email", "note"]) && !edit.has_all(&["name", "email"]));
    assert!(!edit.without_email().unwrap().has("email"));
}

#[test]
fn a_field_that_is_left_out_or_null_takes_its_default() {
    let now: DateTime<Utc> = "2024-05-17T09:30:00Z".parse().unwrap();
    let search: Search = Reading::api().at(now).json(r#"{"page_size": null}"#).unwrap();
    assert_eq!(search, Search::new(20, Currency::Euro, false, now).unwrap());
    assert_eq!(search, Search::builder().as_of(now).build().unwrap());
    assert_eq!(refusals::<Search>("{}"), ["/as_of required"]);
}

#[test]
fn a_default_that_breaks_a_rule_is_refused() {
    #[dto]
    struct Careless {
        #[input(default = 0)]
        quantity: Quantity,
    }

    assert_eq!(refusals::<Careless>("{}"), ["/quantity too_small"]);
    assert_eq!(codes(&Careless::builder().build().unwrap_err()), ["/quantity too_small"]);
}

#[test]
fn a_builder_takes_fields_in_any_order_and_reports_every_broken_rule() {
    #[dto]
    struct Label {
        #[rule(chars = 1..)]
        text: String,
        #[rule(range = 1..)]
        copies: u8,
        printer: Option<String>,
    }

    let label = Label::builder().printer("left").copies(2).text("a").build().unwrap();
    assert_eq!((label.text(), label.copies(), label.printer()), ("a", 2, Some("left")));
    let found = Label::builder().copies(0).maybe_printer(None).text("").build().unwrap_err();
    assert_eq!(codes(&found), ["/text too_short", "/copies too_small"]);
}

#[test]
fn malformed_json_is_told_from_invalid_input() {
    for json in ["", r#"{"sku": "#, "{} x"] {
        let read = Reading::api().json::<Line>(json);
        assert!(matches!(read, Err(ReadError::Malformed(why)) if why.contains("line 1")), "{json}");
    }
    assert_eq!(read::<Ping>("\u{feff}{}"), Ping);
}

#[test]
fn nesting_stops_at_the_limit() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    assert!(Reading::api().json::<Json>(&nested(MAX_DEPTH)).is_ok());
    let links = r#"{"link":"#.repeat(100_000);
    for read in [
        Reading::api().json::<Json>(&nested(MAX_DEPTH + 1)).map(drop),
        Reading::api().json::<u8>(&nested(100_000)).map(drop),
        Reading::api().json::<Folder>(&links).map(drop),
    ] {
        assert!(read.unwrap_err().to_string().starts_with("nested more than 64 levels deep"));
    }
}

#[test]
fn every_dto_here_keeps_the_laws() {
    check_dto_laws::<PlaceOrder>();
    check_dto_laws::<EditContact>();
    check_dto_laws::<Search>();
    check_dto_laws::<Folder>();
    check_dto_laws::<Ping>();
}
