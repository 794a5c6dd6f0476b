//! Mapping the names of fields.

use ladework_model::testing::check_dto_laws;
use ladework_model::{Reading, Violation, Writing, dto};

use crate::support::{codes, invalid, read, refusals};

fn prefixed(name: &str) -> String {
    format!("x_{name}")
}

#[dto(input(rename = kebab), output(rename = camel))]
pub(crate) struct Account {
    #[input(rename = [kebab, upper], rename = prefixed, alias = "login")]
    #[rule(chars = 1..)]
    user_name: String,
    #[output(rename = pascal)]
    home_page: Option<String>,
    #[output(rename = "kind")]
    r#type: Option<u8>,
}

#[test]
fn input_takes_the_own_name_and_every_mapped_name() {
    for name in ["user_name", "userName", "user-name", "USER-NAME", "x_user_name", "login"] {
        assert_eq!(read::<Account>(&format!(r#"{{"{name}": "ada"}}"#)).user_name(), "ada");
    }
}

#[test]
fn the_last_name_sent_wins() {
    assert_eq!(read::<Account>(r#"{"login": "a", "user_name": "b"}"#).user_name(), "b");
    assert_eq!(read::<Account>(r#"{"user_name": 7, "login": "a"}"#).user_name(), "a");
    assert_eq!(refusals::<Account>(r#"{"user_name": "a", "login": ""}"#), ["/login too_short"]);
}

#[test]
fn a_name_that_needs_escaping_can_also_be_overridden() {
    #[dto]
    struct Speed {
        #[input(alias = "km/h")]
        speed: u8,
    }

    assert_eq!(refusals::<Speed>(r#"{"km/h": -1}"#), ["/km~1h too_small"]);
    assert_eq!(read::<Speed>(r#"{"km/h": -1, "speed": 3}"#).speed(), 3);
}

#[test]
fn for_output_the_mapping_of_the_field_beats_that_of_the_type() {
    let account = Account::new("ada", None, Some(1)).unwrap();
    let output = r#"{"userName":"ada","HomePage":null,"kind":1}"#;
    assert_eq!(serde_json::to_string(&account).unwrap(), output);
    check_dto_laws::<Account>();
}

#[test]
fn output_names_are_not_input_names() {
    assert_eq!(refusals::<Account>(r#"{"login": "a", "kind": 1}"#), ["/kind unknown_field"]);
}

#[test]
fn the_stored_form_has_own_names_and_passes_over_dropped_fields() {
    let account: Account = Reading::stored().json(r#"{"user_name": "a", "gone": 1}"#).unwrap();
    let stored = r#"{"user_name":"a","home_page":null,"type":null}"#;
    assert_eq!(Writing::stored().json(&account).unwrap(), stored);
    let found = invalid(Reading::stored().json::<Account>(r#"{"user-name": "a"}"#));
    assert_eq!(codes(&found), ["/user_name required"]);
}

#[test]
fn the_pointer_of_a_cross_field_rule_uses_the_names_that_were_sent() {
    #[dto(check = Self::has_no_root)]
    struct Team {
        team_members: Vec<Account>,
    }

    impl Team {
        fn has_no_root(&self) -> Result<(), Violation> {
            let root = self.team_members().iter().position(|it| it.user_name() == "root");
            let reserved = Violation::new("reserved", "is reserved");
            root.map_or(Ok(()), |at| Err(reserved.at(format!("/team_members/{at}/user_name"))))
        }
    }

    let json = r#"{"teamMembers": [{"userName": "a"}, {"login": "root"}]}"#;
    assert_eq!(refusals::<Team>(json), ["/teamMembers/1/login reserved"]);
}
