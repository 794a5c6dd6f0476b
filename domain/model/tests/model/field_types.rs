//! The types that fields are made of.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use ladework_model::Json;
use ladework_model::testing::{check_dto_laws, check_laws};
use rust_decimal::Decimal;
use uuid::Uuid;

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
