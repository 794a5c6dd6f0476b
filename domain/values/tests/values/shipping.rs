use ladework_model::testing::check;
use ladework_values::{Carrier, TrackingNumber, Verification};

use crate::{parse, refusal};

fn verify(carrier: &str, number: &str) -> Option<Verification> {
    parse::<Carrier>(carrier).verify(&parse(number)).ok()
}

fn detected(number: &str) -> Vec<String> {
    Carrier::detect(&parse(number)).iter().map(ToString::to_string).collect()
}

#[test]
fn a_carrier_knows_its_usual_spellings() {
    for spelling in ["FedEx", "fed ex", "Federal Express", " FED-EX "] {
        assert_eq!(parse::<Carrier>(spelling).name(), "FedEx");
    }
    assert_eq!(parse::<Carrier>("U.S.P.S."), parse("United States Postal Service"));
    assert_eq!(parse::<Carrier>("canada_post").name(), "Canada Post");
}

#[test]
fn any_other_carrier_keeps_its_name() {
    for name in ["Federal Shipping", "United Package", "顺丰速运", "UPS 顺丰"] {
        let carrier: Carrier = parse(name);
        assert_eq!((carrier.name(), carrier.is_known()), (name, false));
    }
    assert!("  ".parse::<Carrier>().is_err());
}

#[test]
fn a_tracking_number_drops_spaces_and_is_upper_cased() {
    let number: TrackingNumber = parse(" 1z 999\u{a0}aa1 01 2345 6784\n");
    assert_eq!(number.as_str(), "1Z999AA10123456784");
}

#[test]
fn a_number_that_a_spreadsheet_has_mangled_is_refused_and_says_so() {
    for mangled in ["9.40011E+21", "9,40011e+21", "1E+15", "9.4E21"] {
        assert!(refusal::<TrackingNumber>(mangled).contains("spreadsheet"), "{mangled}");
    }
    assert_eq!(parse::<TrackingNumber>("1234E56").as_str(), "1234E56");
}

/// One number of each carrier, with a check digit worked out from the published scheme.
const RIGHT: [(&str, &str); 9] = [
    ("UPS", "1Z999AA10123456784"),
    ("FedEx", "123456789012"),
    ("USPS", "9400100000000000000006"),
    ("DHL", "1234567891"),
    ("Canada Post", "1234567890123452"),
    ("DPD", "012345678901233"),
    ("OnTrac", "C10000000000004"),
    ("Purolator", "123456789015"),
    ("S10", "EE473124829GB"),
];

#[test]
fn a_right_check_digit_verifies_and_every_other_is_refused() {
    for (carrier, number) in RIGHT {
        assert_eq!(verify(carrier, number), Some(Verification::Verified), "{number}");
        let place = if carrier == "S10" { 10 } else { number.len() - 1 };
        for digit in '0'..='9' {
            let mut typo = number.to_owned();
            typo.replace_range(place..=place, &digit.to_string());
            assert!(typo == number || verify(carrier, &typo).is_none(), "{typo}");
        }
    }
}

#[test]
fn exactly_one_check_digit_fits_any_ups_number() {
    check("1Z[0-9A-Z]{15}", |serial| {
        let fitting = (0..10).filter_map(|digit| verify("UPS", &format!("{serial}{digit}")));
        assert_eq!(fitting.collect::<Vec<_>>(), [Verification::Verified]);
    });
}

#[test]
fn a_detected_carrier_never_refuses_the_number() {
    check("(1Z|420|9[1-6]|C|EE|É)?[0-9]{8,32}(US|É)?", |text| {
        let number = parse(&text);
        for carrier in Carrier::detect(&number) {
            assert!(carrier.verify(&number).is_ok(), "{carrier}");
        }
    });
}

#[test]
fn the_refusal_names_the_carrier() {
    let violation = parse::<Carrier>("ups").verify(&parse("1Z999AA10123456785")).unwrap_err();
    assert_eq!(violation.code(), "wrong_check_digit");
    assert!(violation.message().contains("UPS"));
}

#[test]
fn an_unknown_shape_or_carrier_is_accepted_as_unverified() {
    assert_eq!(verify("UPS", "NEW-FORMAT-1"), Some(Verification::Unverified));
    assert_eq!(verify("Speedy Express", "1Z999AA10123456785"), Some(Verification::Unverified));
    assert_eq!(verify("DHL", "JJD0123456789"), Some(Verification::Unverified));
}

#[test]
fn a_postal_service_also_checks_international_items() {
    assert_eq!(verify("USPS", "EE473124829GB"), Some(Verification::Verified));
    assert_eq!(verify("Canada Post", "EE473124820CA"), None);
}

#[test]
fn the_carrier_is_detected_from_a_number() {
    for (carrier, number) in RIGHT {
        assert_eq!(detected(number)[0], parse::<Carrier>(carrier).name(), "{number}");
    }
    assert_eq!(detected("EE473124829US"), ["USPS"]);
    assert!(detected("1Z999AA10123456785").is_empty());
}

#[test]
fn a_tracking_url_holds_the_number_as_text() {
    let url = |carrier, number| parse::<Carrier>(carrier).tracking_url(&parse(number));
    let page = "https://www.ups.com/track?tracknum=";
    assert_eq!(url("UPS", "1Z999AA10123456784").unwrap(), format!("{page}1Z999AA10123456784"));
    assert_eq!(url("UPS", "A&B=\"É#").unwrap(), format!("{page}A%26B%3D%22%C3%89%23"));
    assert!(url("S10", "EE473124829US").unwrap().starts_with("https://tools.usps.com/"));
    assert_eq!(url("Speedy Express", "1"), None);
}

#[test]
fn hyphens_hide_no_typo_and_two_numbers_are_not_one() {
    let ups = Carrier::new("UPS").unwrap();
    let verify = |number: &str| ups.verify(&number.parse().unwrap());
    assert_eq!(verify("1Z-999-AA1-01-2345-6784"), Ok(Verification::Verified));
    assert_eq!(verify("1Z-999-AA1-01-2345-6781").unwrap_err().code(), "wrong_check_digit");
    let two = verify("1Z999AA10123456784, 1Z999AA10123456784");
    assert_eq!(two.unwrap_err().code(), "several_numbers");
    assert_eq!(ups.tracking_url(&"N/A".parse().unwrap()), None);
}
