//! The law checks catch a type that is broken on purpose, one for each law.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use ladework_model::shape::Rule;
use ladework_model::testing::{Law, check_dto_laws, check_laws, check_laws_except};
use ladework_model::{
    Describe, Deserializer, Immutable, Input, Output, Reading, Serializer, Shape, Writing, dto,
    impl_serde, value,
};

use crate::support::panic_of;

#[track_caller]
fn assert_breaks(law: Law, check: fn(), detail: &str) {
    let message = panic_of(check);
    assert!(message.contains(&format!("(Law::{law:?})")) && message.contains(detail), "{message}");
}

#[test]
fn a_stored_form_that_does_not_read_back_is_caught() {
    #[value(by_hand(Output))]
    struct Count(u8);

    impl Output for Count {
        fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
            to.collect_str(&self.get())
        }
    }

    assert_breaks(Law::StoredRoundTrip, check_laws::<Count>, r#"Count(0) was written as "0""#);
}

#[test]
fn output_that_does_not_read_back_is_caught() {
    #[value(by_hand(Output))]
    struct Count(u8);

    impl Output for Count {
        fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
            to.serialize_u8(if writing.is_stored() { self.get() } else { self.get().min(99) })
        }
    }

    assert_breaks(Law::ApiRoundTrip, check_laws::<Count>, "read as Count(99)");
}

#[test]
fn text_that_does_not_parse_back_is_caught_unless_the_type_is_exempt() {
    #[value(by_hand(Display))]
    struct Metres(u16);

    impl fmt::Display for Metres {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "{} m", self.get())
        }
    }

    assert_breaks(Law::TextRoundTrip, check_laws::<Metres>, "written as 0 m");
    check_laws_except::<Metres>(&[Law::TextRoundTrip]);
}

#[test]
fn a_normaliser_that_changes_its_own_result_is_caught() {
    #[value(normalize(drop_one_zero))]
    struct Code(String);

    fn drop_one_zero(code: &mut String) {
        if code.starts_with('0') {
            code.remove(0);
        }
    }

    assert_breaks(Law::StableNormalizing, check_laws::<Code>, "read and written again");
}

#[test]
fn a_hash_that_disagrees_with_equality_is_caught() {
    #[derive(Clone, Debug)]
    struct Name(String);

    impl PartialEq for Name {
        fn eq(&self, other: &Self) -> bool {
            self.0.eq_ignore_ascii_case(&other.0)
        }
    }

    impl Eq for Name {}

    impl Hash for Name {
        fn hash<H: Hasher>(&self, state: &mut H) {
            self.0.hash(state);
        }
    }

    impl Immutable for Name {}
    impl_serde!(Name);

    impl Describe for Name {
        fn shape() -> Shape {
            String::shape()
        }
    }

    impl Input for Name {
        fn read<'de, D: Deserializer<'de>>(
            from: D,
            reading: &mut Reading<'_>,
        ) -> Result<Option<Self>, D::Error> {
            Ok(String::read(from, reading)?.map(Self))
        }
    }

    impl Output for Name {
        fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
            to.serialize_str(&self.0)
        }
    }

    impl fmt::Display for Name {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str(&self.0)
        }
    }

    impl FromStr for Name {
        type Err = std::convert::Infallible;

        fn from_str(text: &str) -> Result<Self, Self::Err> {
            Ok(Self(text.to_owned()))
        }
    }

    assert_breaks(Law::EqualityAndHashing, check_laws::<Name>, "their hashes differ");
}

#[test]
fn a_schema_that_is_looser_than_the_parser_is_caught() {
    #[value(range = 1..=5, by_hand(Describe))]
    struct Stars(u8);

    impl Describe for Stars {
        fn shape() -> Shape {
            u8::shape().rule(Rule::AtMost(5.into()))
        }
    }

    assert_breaks(Law::SchemaAgreement, check_laws::<Stars>, "the schema allows 0");
}

#[test]
fn a_schema_that_is_tighter_than_the_parser_is_caught() {
    #[value(normalize(trim), chars = ..=3, by_hand(Describe))]
    struct Code(String);

    impl Describe for Code {
        fn shape() -> Shape {
            String::shape().rule(Rule::MaxChars(3))
        }
    }

    assert_breaks(Law::SchemaAgreement, check_laws::<Code>, "needs `Rule::Normalized`");
}

#[test]
fn output_that_does_not_fit_its_schema_is_caught() {
    #[dto(by_hand(Describe))]
    struct Reply {
        #[input(default)]
        done: bool,
    }

    impl Describe for Reply {
        fn shape() -> Shape {
            Shape::record([])
        }
    }

    assert_breaks(Law::SchemaAgreement, check_dto_laws::<Reply>, "output schema at #/done");
}

#[test]
fn a_secret_that_shows_is_caught() {
    #[value(secret, by_hand(Debug))]
    struct Token(String);

    impl fmt::Debug for Token {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "Token({})", self.as_str())
        }
    }

    assert_breaks(Law::Secrecy, check_laws::<Token>, "a secret shows in Token(");
}
