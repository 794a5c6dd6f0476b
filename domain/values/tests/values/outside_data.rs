//! The values against public data sets. `docs/ready-made-values.md` explains each difference.

use std::collections::BTreeSet;
use std::path::PathBuf;

use ladework_model::{Input, Reading};
use ladework_values::{
    Carrier, Currency, EmailAddress, EndDate, StartDate, Timestamp, TrackingNumber, Verification,
};
use serde_json::Value;

use crate::parse;

fn path(file: &str) -> PathBuf {
    let beside = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data");
    std::env::var_os("LADEWORK_DATA").map_or_else(beside, PathBuf::from).join(file)
}

fn json(file: &str) -> Value {
    serde_json::from_str(&std::fs::read_to_string(path(file)).unwrap()).unwrap()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

#[test]
#[ignore = "needs outside data"]
fn each_active_currency_has_the_listed_minor_unit() {
    let (mut matched, mut without_minor_unit) = (BTreeSet::new(), BTreeSet::new());
    for row in csv::Reader::from_path(path("currency/codes-all.csv")).unwrap().records() {
        let row = row.unwrap();
        let (code, number, minor_unit, withdrawn) = (&row[2], &row[3], &row[4], &row[5]);
        if code.is_empty() || !withdrawn.is_empty() {
            continue;
        }
        if let Ok(decimals) = minor_unit.parse::<u32>() {
            let currency: Currency = parse(code);
            assert_eq!(
                (currency.decimals(), currency.numeric()),
                (decimals, number.parse().unwrap())
            );
            matched.insert(code.to_owned());
        } else {
            assert!(crate::refusal::<Currency>(code).contains("no minor unit"), "{code}");
            without_minor_unit.insert(code.to_owned());
        }
    }
    assert_eq!((matched.len(), without_minor_unit.len()), (165, 13));
}

/// How many text cases a file has, and those on which `T` disagrees with it.
fn differences<T: Input>(file: &str) -> (usize, Vec<(String, bool)>) {
    let groups = json(&format!("formats/{file}.json"));
    let cases: Vec<_> = (items(&groups).iter().flat_map(|group| items(&group["tests"])))
        .filter_map(|case| Some((case["data"].as_str()?.to_owned(), case["valid"] == true)))
        .collect();
    let count = cases.len();
    let is_read = |text: &str| Reading::api().from::<T, _>(&Value::from(text)).is_ok();
    (count, cases.into_iter().filter(|(text, valid)| is_read(text) != *valid).collect())
}

#[test]
#[ignore = "needs outside data"]
fn dates_and_times_are_as_marked_but_for_leap_seconds() {
    assert_eq!(differences::<StartDate>("date"), (75, vec![]));
    assert_eq!(differences::<EndDate>("date"), (75, vec![]));
    let leap_seconds = ["1998-12-31T23:59:60Z", "1998-12-31T15:59:60.123-08:00"];
    let leap_seconds = leap_seconds.map(|text| (text.to_owned(), true)).to_vec();
    assert_eq!(differences::<Timestamp>("date-time"), (27, leap_seconds));
}

#[test]
#[ignore = "needs outside data"]
fn email_addresses_are_as_marked_but_for_quotes_ip_literals_and_controls() {
    for (file, cases, different) in [("email", 21, 5), ("idn-email", 12, 2)] {
        let (count, differences) = differences::<EmailAddress>(file);
        assert_eq!((count, differences.len()), (cases, different), "{differences:?}");
        for (text, valid) in differences {
            let documented = text.contains(['"', '[']) || text.contains(char::is_control);
            assert!(valid && documented, "{text:?}");
        }
    }
}

/// Every test number of one kind, with its carrier.
fn tracking_numbers(kind: &str) -> Vec<(Carrier, TrackingNumber, bool)> {
    let mut numbers = Vec::new();
    for file in ["canadapost", "dhl", "dpd", "fedex", "ontrac", "purolator", "s10", "ups", "usps"] {
        let courier = json(&format!("tracking/{file}.json"));
        let carrier: Carrier = parse(courier["name"].as_str().unwrap());
        assert_eq!(carrier, parse(courier["courier_code"].as_str().unwrap()));
        for format in items(&courier["tracking_numbers"]) {
            let has_check_digit = format["validation"].get("checksum").is_some();
            for number in items(&format["test_numbers"][kind]) {
                numbers.push((carrier.clone(), parse(number.as_str().unwrap()), has_check_digit));
            }
        }
    }
    numbers
}

#[test]
#[ignore = "needs outside data"]
fn valid_tracking_numbers_verify_and_reveal_their_carrier() {
    let numbers = tracking_numbers("valid");
    for (carrier, number, has_check_digit) in &numbers {
        let verified = carrier.verify(number).unwrap() == Verification::Verified;
        assert_eq!(verified, *has_check_digit, "{carrier} {number}");
        assert!(Carrier::detect(number).contains(carrier), "{carrier} {number}");
    }
    let first = numbers.iter().filter(|(carrier, n, _)| Carrier::detect(n)[0] == *carrier).count();
    assert_eq!((numbers.len(), first), (66, 63));
}

#[test]
#[ignore = "needs outside data"]
fn invalid_tracking_numbers_are_refused_unless_their_shape_is_unknown() {
    let (mut refused, mut unverified) = (0, 0);
    for (carrier, number, _) in tracking_numbers("invalid") {
        assert!(!Carrier::detect(&number).contains(&carrier), "{carrier} {number}");
        match carrier.verify(&number) {
            Ok(verification) => {
                assert_eq!(verification, Verification::Unverified, "{carrier} {number}");
                unverified += 1;
            }
            Err(_) => refused += 1,
        }
    }
    assert_eq!((refused, unverified), (26, 12));
}
