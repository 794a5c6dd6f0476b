use ladework_model::testing::{any, check};
use ladework_values::{CountryCode, PhoneNumber};

use crate::{parse, refusal};

#[test]
fn a_phone_number_is_kept_in_e164_form() {
    for text in [
        "+44 20 7946 0958",
        "+44 (0)20-7946-0958",
        "+44 020 7946 0958",
        "\u{202a}+442079460958\u{202c}",
    ] {
        assert_eq!(parse::<PhoneNumber>(text).as_str(), "+442079460958");
    }
}

#[test]
fn a_national_number_is_read_with_its_country() {
    for (national, country, e164) in [
        ("(202) 555-0143", "US", "+12025550143"),
        ("1 202 555 0143", "US", "+12025550143"),
        ("0100 123 4567", "EG", "+201001234567"),
        ("030 901820", "DE", "+4930901820"),
        ("06 6988 1234", "IT", "+390669881234"),
        ("8 800 555-01-43", "RU", "+78005550143"),
        ("011 15-2345-6789", "AR", "+5491123456789"),
        ("043 201 234", "XK", "+38343201234"),
        ("011 44 20 7946 0958", "US", "+442079460958"),
        ("+44 20 7946 0958", "DE", "+442079460958"),
    ] {
        assert_eq!(PhoneNumber::from_national(national, parse(country)).unwrap().as_str(), e164);
    }
}

#[test]
fn a_number_without_a_country_code_or_of_the_wrong_length_is_refused() {
    for text in ["", "+", "020 7946 0958", "+999 123456789", "+0 202 555 0143", "+1 800 FLOWERS"] {
        assert!(refusal::<PhoneNumber>(text).contains("country code, then"), "{text:?}");
    }
    for text in ["+1 202 555", "+1 202 555 01433", "+44"] {
        assert!(refusal::<PhoneNumber>(text).contains("digits"), "{text:?}");
    }
}

#[test]
fn countries_that_share_a_calling_code_are_told_apart() {
    let country = |text| parse::<PhoneNumber>(text).country().map(CountryCode::as_str);
    assert_eq!([country("+12025550143"), country("+16135550143")], [Some("US"), Some("CA")]);
    assert_eq!(country("+80012345678"), None);
    assert_eq!(parse::<PhoneNumber>("+201001234567").calling_code(), 20);
}

#[test]
fn the_national_form_dials_the_same_number() {
    check(any::<PhoneNumber>(), |number| {
        let country = number.country().unwrap();
        assert_eq!(PhoneNumber::from_national(&number.national(), country), Ok(number));
    });
}

#[test]
fn any_digits_in_any_country_are_refused_or_read_back_unchanged() {
    check(("(0|00|1|8|9)?[0-9]{0,13}", any::<CountryCode>()), |(digits, country)| {
        if let Ok(number) = PhoneNumber::from_national(&digits, country) {
            assert!(!number.national().is_empty());
            assert_eq!(number.as_str().parse(), Ok(number));
        }
    });
}

#[test]
fn prefixes_that_are_dialled_only_at_home_are_dropped() {
    for (text, e164) in [
        ("+54 011 15 2345 6789", "+5491123456789"),
        ("+54 11 15 2345 6789", "+5491123456789"),
        ("+375 8 029 491 19 11", "+375294911911"),
        ("+55 0 21 11 96123 4567", "+5511961234567"),
        ("+٤٤ ٠٢٠ ٧٩٤٦ ٠٩٥٨", "+442079460958"),
        ("+52 1 222 123 4567", "+522221234567"),
        ("＋４４ ２０ ７９４６ ０９５８", "+442079460958"),
    ] {
        assert_eq!(parse::<PhoneNumber>(text).as_str(), e164);
    }
}

#[test]
fn each_plan_s_examples_are_read_back_as_they_are_dialled_at_home() {
    let mut tried = 0;
    for plan in phonenumber::metadata::DATABASE.iter() {
        let Ok(country) = plan.id().parse::<CountryCode>() else { continue };
        let services = [plan.descriptors().fixed_line(), plan.descriptors().mobile()];
        for example in services.into_iter().flatten().filter_map(|service| service.example()) {
            let e164 = format!("+{}{example}", plan.country_code());
            let number: PhoneNumber = parse(&e164);
            assert_eq!(number.as_str(), e164);
            assert_eq!(PhoneNumber::from_national(&number.national(), country), Ok(number));
            tried += 1;
        }
    }
    assert!(tried > 450, "{tried}");
}

#[test]
fn a_stored_number_is_never_read_as_another() {
    let stored = ladework_model::Reading::stored().json::<PhoneNumber>(r#""+37580294911911""#);
    assert_eq!(stored.unwrap().as_str(), "+37580294911911");
}
