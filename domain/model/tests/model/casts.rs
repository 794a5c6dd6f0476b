//! Casts, computed and hidden fields, and lenient reading.

use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use ladework_model::cast::{DateFormat, Each, InputCast, OutputCast, Separated, UnixSeconds};
use ladework_model::testing::{check_dto_laws, check_laws};
use ladework_model::{Patch, Reading, Violation, Violations, Writing, dto, value};
use rust_decimal::Decimal;
use serde_json::json;

use crate::support::{codes, invalid, read, refusals};
use crate::values::{Rounding, Sku, day};

/// A number that is sent in units of so many.
struct InUnitsOf(u32);

impl InputCast<u32> for InUnitsOf {
    type Wire = u32;

    fn read(&self, units: u32) -> Result<u32, Violations> {
        units.checked_mul(self.0).ok_or_else(|| Violation::new("too_large", "is too large").into())
    }
}

impl OutputCast<u32> for InUnitsOf {
    type Wire = u32;

    fn write(&self, number: &u32) -> u32 {
        number / self.0
    }
}

#[dto]
struct Delivery {
    #[cast(DateFormat("%d/%m/%Y"))]
    due: Option<NaiveDate>,
    #[input(cast = UnixSeconds)]
    sent: Patch<DateTime<Utc>>,
    #[output(cast = Each(DateFormat("%d %b")))]
    #[input(default)]
    closed: Vec<NaiveDate>,
    #[cast(Separated(","))]
    #[input(default)]
    skus: Vec<Sku>,
    #[cast(InUnitsOf(12))]
    #[rule(range = ..=100)]
    eggs: Option<u32>,
}

#[value(cast = DateFormat("%d.%m.%Y"))]
struct Birthday(NaiveDate);

#[dto(output(rename = upper, computed(formatted: String)))]
struct Price {
    cents: u32,
    #[output(hide)]
    cost: u32,
}

impl Price {
    fn formatted(&self) -> String {
        format!("{}.{:02}", self.cents() / 100, self.cents() % 100)
    }
}

#[dto]
struct Form {
    count: u8,
    price: Decimal,
    weight: f64,
    gift: bool,
    due: NaiveDate,
    at: DateTime<Utc>,
    rounding: Vec<Rounding>,
    floor: Option<u8>,
}

#[test]
fn a_cast_works_in_the_directions_that_it_is_given() {
    let delivery: Delivery = read(
        r#"{"due": "17/05/2024", "sent": 60, "closed": ["2024-05-01"], "skus": "a, b", "eggs": 2}"#,
    );
    assert_eq!((delivery.due(), delivery.eggs()), (Some(day(17)), Some(24)));
    assert_eq!(
        json!(delivery),
        json!({"due": "17/05/2024", "sent": "1970-01-01T00:01:00Z", "closed": ["01 May"], "skus": "A,B", "eggs": 2})
    );
    check_dto_laws::<Delivery>();
}

#[test]
fn rules_run_after_the_cast() {
    assert_eq!(
        refusals::<Delivery>(r#"{"due": "2024-05-17", "skus": "a,much too long", "eggs": 9}"#),
        ["/due invalid_date", "/skus/1 too_long", "/eggs too_large"]
    );
}

#[test]
fn the_stored_form_has_no_casts() {
    let birthday: Birthday = "17.05.2024".parse().unwrap();
    assert_eq!(birthday.to_string(), "17.05.2024");
    assert_eq!(Writing::stored().tree(&birthday).unwrap(), "2024-05-17");
    check_laws::<Birthday>();
}

#[test]
fn a_time_of_day_is_never_a_date() {
    for reading in [Reading::api(), Reading::api().lenient()] {
        for json in [r#""12:34:56""#, r#""1-2-3""#, r#""2023-02-29""#, "123456"] {
            assert!(reading.json::<NaiveDate>(json).is_err(), "{json}");
            assert!(reading.json::<DateTime<Utc>>(json).is_err(), "{json}");
            assert!(reading.json::<Birthday>(json).is_err(), "{json}");
        }
        assert!(reading.json::<NaiveTime>(r#""12:34:56""#).is_ok());
    }
}

#[test]
fn output_adds_computed_fields_and_hides_others() {
    let price = Price::new(1205, 900);
    assert_eq!(json!(price), json!({"CENTS": 1205, "FORMATTED": "12.05"}));
    assert_eq!(Writing::stored().tree(&price).unwrap(), json!({"cents": 1205, "cost": 900}));
    assert_eq!(read::<Price>(r#"{"cents": 1205, "cost": 900, "FORMATTED": "0.01"}"#), price);
    check_dto_laws::<Price>();
}

#[test]
fn lenient_reading_takes_numbers_booleans_dates_and_enums_from_text() {
    let sent = json!({
        "count": " 3 ", "price": " 1.50", "weight": "2.5", "gift": "Yes", "due": "2024-05-17 ",
        "at": "2024-05-17 09:30", "rounding": ["even", "HalfEven", "Half Up"], "floor": " ",
    });
    assert_eq!(
        json!(Reading::api().lenient().from::<Form, _>(&sent).unwrap()),
        json!({
            "count": 3, "price": "1.50", "weight": 2.5, "gift": true, "due": "2024-05-17",
            "at": "2024-05-17T09:30:00Z", "rounding": ["even", "even", "half_up"], "floor": null,
        })
    );
    assert_eq!(invalid(Reading::api().from::<Form, _>(&sent)).len(), 9);
}

#[test]
fn lenient_reading_guesses_nothing() {
    let sent = json!({
        "count": "", "price": "1,50", "weight": "NaN", "gift": "perhaps", "due": "05/06/2024",
        "at": "noon", "rounding": "up", "floor": "1.5",
    });
    assert_eq!(
        codes(&invalid(Reading::api().lenient().from::<Form, _>(&sent))),
        [
            "/count wrong_type",
            "/price invalid_decimal",
            "/weight not_finite",
            "/gift wrong_type",
            "/due invalid_date",
            "/at invalid_timestamp",
            "/rounding not_one_of",
            "/floor wrong_type",
        ]
    );
}
