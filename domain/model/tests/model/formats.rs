//! Self-describing formats other than JSON, and serde's own traits.

use std::collections::BTreeMap;

use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use ladework_model::testing::{any, check};
use ladework_model::{Reading, dto};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::dtos::{EditContact, Line, PlaceOrder};
use crate::support::{codes, invalid};
use crate::values::{Payment, Sku, Stay, day};

#[dto]
struct Mixture {
    edit: EditContact,
    payment: Payment,
    stay: Stay,
    at: DateTime<Utc>,
    lines: BTreeMap<i16, Line>,
}

#[test]
fn toml_reports_every_problem_too() {
    let text = r#"
        email = "nobody"
        lines = [
            { sku = "a", quantity = "two", unit_price = 1.25 },
            { sku = "b", quantity = 1, unitPrice = -1 },
        ]
    "#;
    let from = toml::Deserializer::parse(text).unwrap();
    let mut found = codes(&invalid(Reading::api().from::<PlaceOrder, _>(from)));
    found.sort();
    assert_eq!(
        found,
        [
            "/currency required",
            "/email invalid_email",
            "/lines/0/quantity wrong_type",
            "/lines/1/unitPrice too_small",
        ]
    );
}

#[test]
fn the_dates_and_times_of_toml_are_read() {
    #[dto]
    struct Moments {
        day: NaiveDate,
        time: NaiveTime,
        instant: DateTime<Utc>,
    }

    let text = "day = 2024-05-17\ntime = 09:30:00\ninstant = 2024-05-17T11:30:00+02:00";
    let moments: Moments = toml::from_str(text).unwrap();
    assert_eq!(moments.day(), day(17));
    assert_eq!(moments.instant(), moments.day().and_time(moments.time()).and_utc());
    assert!(
        toml::from_str::<Moments>(&text.replace("day = 2024-05-17", "day = 12:34:56")).is_err()
    );
}

#[test]
fn message_pack_reports_wrong_types_and_broken_rules_together() {
    let bytes =
        rmp_serde::to_vec(&json!({"sku": [1], "quantity": 0, "unit_price": 0.1 + 0.2})).unwrap();
    let read = Reading::api().from::<Line, _>(&mut rmp_serde::Deserializer::new(&bytes[..]));
    assert_eq!(
        codes(&invalid(read)),
        ["/sku wrong_type", "/quantity too_small", "/unit_price too_many_digits"]
    );
}

#[test]
fn any_value_goes_through_message_pack_and_back() {
    check(any::<Mixture>(), |mixture| {
        let bytes = rmp_serde::to_vec_named(&mixture).unwrap();
        assert_eq!(rmp_serde::from_slice::<Mixture>(&bytes).unwrap(), mixture);
    });
}

#[test]
fn a_declared_type_can_be_a_field_of_one_that_derives_serde() {
    #[derive(Debug, Deserialize, Serialize)]
    struct Config {
        sku: Sku,
        #[serde(flatten)]
        payment: Payment,
    }

    let config: Config = serde_json::from_str(r#"{"sku": " a ", "method": "cash"}"#).unwrap();
    assert_eq!(json!(config), json!({"sku": "A", "method": "cash"}));
    let error = serde_json::from_str::<Config>(r#"{"sku": "", "method": "cash"}"#).unwrap_err();
    assert!(error.to_string().starts_with("must not be empty"), "{error}");
}
