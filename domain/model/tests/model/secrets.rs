//! A secret shows nowhere but through its getter.

use ladework_model::shape::Form;
use ladework_model::testing::{check_dto_laws, check_laws};
use ladework_model::{Describe, ReadError, Reading, Violation, Writing, dto, value};
use serde_json::json;

use crate::support::{Mirror, invalid, read, refusals};

const SECRET: &str = "hunter2hunter2";

#[value(secret, chars = 8..=64, check = Self::is_uncommon, example = "correct horse")]
pub(crate) struct Password(String);

impl Password {
    fn is_uncommon(&self) -> Result<(), Violation> {
        refuse_common(self.as_str())
    }
}

/// A careless rule, whose message quotes what it refuses.
fn refuse_common(text: &str) -> Result<(), Violation> {
    let common = || Violation::new("too_common", format!("{text} is too common"));
    if text.starts_with("letmein") { Err(common()) } else { Ok(()) }
}

#[dto(check = Self::token_is_not_the_user)]
pub(crate) struct SignIn {
    user: String,
    password: Password,
    #[secret]
    #[rule(check = refuse_common)]
    token: Option<String>,
}

impl SignIn {
    fn token_is_not_the_user(&self) -> Result<(), Violation> {
        match self.token().filter(|token| token.to_uppercase() == self.user()) {
            Some(token) => Err(Violation::new("guessable", format!("{token} is the user's name"))),
            None => Ok(()),
        }
    }
}

#[value(secret)]
struct Card {
    #[rule(pattern = "^[0-9]{16}$")]
    number: String,
    holder: String,
}

fn sign_in() -> SignIn {
    read(&json!({"user": "ada", "password": SECRET, "token": SECRET}).to_string())
}

#[test]
fn a_secret_is_redacted_in_debug_display_and_output() {
    let sign_in = sign_in();
    assert_eq!((sign_in.password().as_str(), sign_in.token()), (SECRET, Some(SECRET)));
    assert_eq!(
        format!("{sign_in:?} {}", sign_in.password()),
        r#"SignIn { user: "ada", password: Password([redacted]), token: [redacted] } [redacted]"#
    );
    assert_eq!(
        json!(sign_in),
        json!({"user": "ada", "password": "[redacted]", "token": "[redacted]"})
    );
}

#[test]
fn no_error_quotes_a_secret() {
    let password = Password::new(SECRET).unwrap();
    let sent = json!({"user": "a", "password": "letmein123", "token": "letmein456"});
    for found in [
        Password::new("letmein123").unwrap_err(),
        "letmein123".parse::<Password>().unwrap_err(),
        SignIn::new("a", password.clone(), Some("letmein456".into())).unwrap_err(),
        SignIn::new(SECRET.to_uppercase(), password, Some(SECRET.into())).unwrap_err(),
        invalid(Reading::api().from::<SignIn, _>(&sent)),
    ] {
        let shown = format!("{found} {found:?} {}", json!(found));
        assert!(!shown.contains("letmein") && !shown.contains(SECRET), "{shown}");
    }
}

#[test]
fn the_pointer_of_an_error_does_not_quote_a_key_inside_a_secret() {
    #[dto]
    struct Vault {
        #[secret]
        pins: std::collections::BTreeMap<String, u16>,
        card: Card,
    }

    let sent = json!({
        "pins": { SECRET: -1 },
        "card": { "number": "1", "holder": "a", SECRET: 1 },
    });
    assert_eq!(
        refusals::<Vault>(&sent.to_string()),
        ["/pins/[redacted] too_small", "/card/number no_match", "/card/[redacted] unknown_field"]
    );
}

#[test]
fn a_built_in_rule_still_says_what_is_wrong_with_a_secret() {
    assert_eq!(Password::new("short").unwrap_err().to_string(), "must be at least 8 characters");
}

#[test]
fn output_that_is_sent_back_does_not_overwrite_a_secret() {
    let output = serde_json::to_string(&sign_in()).unwrap();
    assert_eq!(refusals::<SignIn>(&output), ["/password redacted", "/token redacted"]);
}

#[test]
fn a_secret_is_stored_sealed_or_not_at_all() {
    let (sign_in, key) = (sign_in(), Mirror("key"));
    let error = Writing::stored().json(&sign_in).unwrap_err();
    assert_eq!(error.to_string(), "a secret cannot be stored: no key is configured");

    let stored = Writing::stored().sealer(&key).json(&sign_in).unwrap();
    assert!(!stored.contains(SECRET));
    assert_eq!(Reading::stored().sealer(&key).json(&stored), Ok(sign_in));
    for reading in [Reading::stored(), Reading::stored().sealer(&Mirror("other"))] {
        assert!(matches!(reading.json::<SignIn>(&stored), Err(ReadError::Sealed(_))));
    }
}

#[test]
fn a_schema_marks_a_secret_and_gives_no_example_of_it() {
    let input = Password::shape().json_schema(Form::Input);
    assert_eq!((&input["writeOnly"], input.get("examples")), (&json!(true), None));
    assert_eq!(Password::shape().json_schema(Form::Output)["enum"], json!(["[redacted]"]));
}

#[test]
fn secrets_keep_the_laws() {
    check_laws::<Password>();
    check_laws::<Card>();
    check_dto_laws::<SignIn>();
}
