use ladework_model::Reading;
use ladework_model::testing::check;
use ladework_values::{EmailAddress, PersonName, Title};

use crate::{parse, refusal, violations};

#[test]
fn an_email_address_is_trimmed_and_lower_cased() {
    let email: EmailAddress = parse("  Ada.King+Shop@Example.COM\n");
    assert_eq!((email.as_str(), email.domain()), ("ada.king+shop@example.com", "example.com"));
}

#[test]
fn an_email_address_may_be_in_any_script() {
    for text in
        ["用户@例子.广告", "δοκιμή@παράδειγμα.δοκιμή", "user@தமிழ்.சிங்கப்பூர்", "a@xn--p1ai.xn--p1ai"]
    {
        assert_eq!(parse::<EmailAddress>(text).as_str(), text);
    }
    assert_eq!(parse::<EmailAddress>("cafe\u{301}@example.com"), parse("CAFÉ@example.com"));
}

#[test]
fn what_is_not_exactly_one_address_is_refused_with_the_reason() {
    for (text, reason) in [
        ("test@ok", "full domain"),
        ("a@example.com.", "full domain"),
        ("a@127.0.0.1", "full domain"),
        ("a@exam\u{a0}ple.com", "full domain"),
        ("Ada King <ada@example.com>", "display name"),
        ("<ada@example.com>", "display name"),
        ("a@example.com, b@example.com", "one address"),
        ("a@example.com;b@example.com", "one address"),
        ("\"a b\"@example.com", "quoted"),
        ("a\r\nbcc@example.com", "name@example.com"),
        ("a\u{202e}b@example.com", "name@example.com"),
        ("example.com", "name@example.com"),
        ("", "empty"),
    ] {
        let refusal = refusal::<EmailAddress>(text);
        assert!(refusal.contains(reason), "{text:?}: {refusal}");
    }
}

#[test]
fn an_email_address_that_grows_when_lower_cased_still_parses_again() {
    let email: EmailAddress = parse("İ@example.com");
    assert_eq!(parse::<EmailAddress>(&format!("{email}")), email);
    // 64 bytes as sent, but 96 as it would be printed.
    assert!(refusal::<EmailAddress>(&format!("{}@example.com", "İ".repeat(32))).contains("64"));
}

/// Letters whose cases and accents are irregular, among ordinary ones.
const AWKWARD: &str = "[aZİıIßẞΣςǅǄŉﬁᾳᾼKÅაᲐ\u{301}\u{307}\u{345}]{1,12}";

#[test]
fn what_an_email_address_prints_always_parses_again() {
    check((AWKWARD, AWKWARD), |(local, label)| {
        let email = EmailAddress::new(format!("{local}@{label}.example")).unwrap();
        assert_eq!(email.to_string().parse(), Ok(email));
    });
}

#[test]
fn a_title_is_trimmed_and_in_sentence_case_in_any_script() {
    for (text, title) in [
        ("  the QUICK\tfox ", "The quick fox"),
        ("élan VITAL", "Élan vital"),
        ("ΟΣ ΟΔΟΣ", "Ος οδος"),
        ("İSTANBUL", "İstanbul"),
        ("ǆUNGLA", "ǅungla"),
        ("\"quoted\" WORDS", "\"Quoted\" words"),
        ("3D Printer", "3d printer"),
        ("თბილისი", "თბილისი"),
        ("東京", "東京"),
    ] {
        assert_eq!(parse::<Title>(text).as_str(), title);
    }
    assert_eq!(refusal::<Title>(" \u{a0}"), "must not be empty");
}

#[test]
fn a_title_is_not_changed_by_being_read_again() {
    check(AWKWARD, |text| {
        let title = Title::new(text).unwrap();
        assert_eq!(Title::new(title.as_str()), Ok(title));
    });
}

#[test]
fn a_name_has_up_to_four_parts_or_is_a_single_one() {
    let parts = r#"{"title": "Dr", "first": " Ada ", "middle": "Augusta", "last": "King"}"#;
    assert_eq!(parse::<PersonName>(parts).full(), "Dr Ada Augusta King");
    assert_eq!(PersonName::single("Sukarno").unwrap().full(), "Sukarno");
    assert_eq!(PersonName::single("Ada"), Ok(parse(r#"{"first": "Ada", "middle": " "}"#)));
    assert_eq!(violations::<PersonName>(r#"{"last": "King"}"#), ["/first required"]);
}

#[test]
fn a_name_sent_as_one_text_is_split() {
    let parts = |text: &str| {
        let name: PersonName = Reading::api().json(&format!("{text:?}")).unwrap();
        [name.title(), Some(name.first()), name.middle(), name.last()]
            .map(|it| it.unwrap_or("-"))
            .join("|")
    };
    assert_eq!(parts("Prof. Ada Augusta King"), "Prof.|Ada|Augusta|King");
    assert_eq!(parts("Maria van der Berg"), "-|Maria|-|van der Berg");
    assert_eq!(parts("Dr"), "-|Dr|-|-");
    assert_eq!(violations::<PersonName>(r#"" ""#), [" too_short"]);
}

#[test]
fn splitting_a_name_loses_no_word() {
    check("(Dr|van|de|Ada|King|李)( (Dr|van|de|Ada|King|李)){0,5}", |text| {
        assert_eq!(PersonName::from_full(&text).unwrap().full(), text);
    });
}

#[test]
fn titles_and_suffixes_are_neither_first_nor_last_names() {
    for (text, first, last, full) in [
        ("Kim Baker Jr.", "Kim", "Baker", "Kim Baker Jr."),
        ("Kim Lee Baker, III", "Kim", "Baker", "Kim Lee Baker III"),
        ("Prof. Dr. med. Kim Baker", "Kim", "Baker", "Prof. Dr. med. Kim Baker"),
        ("Dr Kim van Dam Ph.D.", "Kim", "van Dam", "Dr Kim van Dam Ph.D."),
        ("Mr. & Mrs. Kim Baker", "Kim", "Baker", "Mr. & Mrs. Kim Baker"),
        ("Mr Nat Baker", "Nat", "Baker", "Mr Nat Baker"),
        ("Kim Ii", "Kim", "Ii", "Kim Ii"),
    ] {
        let name = PersonName::from_full(text).unwrap();
        assert_eq!((name.first(), name.last(), &*name.full()), (first, Some(last), full));
    }
}
