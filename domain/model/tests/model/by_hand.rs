//! Every trait can be implemented by hand.

use std::fmt;
use std::str::FromStr;

use ladework_model::shape::{Kind, Rule, Variant};
use ladework_model::testing::{check_dto_laws, check_laws, drive_status};
use ladework_model::{
    Describe, Deserializer, Immutable, Input, Machine, Output, Reading, Serializer, Shape, Status,
    Transition, Violation, Violations, Writing, dto, impl_serde, value,
};

use crate::support::{panic_of, refusals};

/// With `JAMMED`, it says that no transition leaves it, whatever its table has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Door<const JAMMED: bool>(&'static str);

static DOOR: Machine = Machine::new(
    "Door",
    "shut",
    &["shut", "open"],
    &[Transition::new("push", &["shut"], "open", None)],
);

impl<const JAMMED: bool> Immutable for Door<JAMMED> {}

impl<const JAMMED: bool> Describe for Door<JAMMED> {
    fn shape() -> Shape {
        let variants = DOOR.states().iter().copied().map(Variant::new).collect();
        Shape::new(Kind::Enum { variants, machine: Some(&DOOR) })
    }
}

impl<const JAMMED: bool> Input for Door<JAMMED> {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        reading
            .text(from, |name| Self::named(name).ok_or(Violation::new("not_one_of", "is no state")))
    }
}

impl<const JAMMED: bool> Output for Door<JAMMED> {
    fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
        to.serialize_str(self.0)
    }
}

impl<const JAMMED: bool> Status for Door<JAMMED> {
    const STATES: &'static [Self] = &[Self("shut"), Self("open")];

    fn machine() -> &'static Machine {
        &DOOR
    }

    fn name(self) -> &'static str {
        self.0
    }

    fn is_final(self) -> bool {
        JAMMED || self.0 == "open"
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Even(u8);

impl Even {
    fn new(number: u8) -> Result<Self, Violation> {
        number
            .is_multiple_of(2)
            .then_some(Self(number))
            .ok_or(Violation::new("odd", "must be even"))
    }
}

impl Immutable for Even {}
impl_serde!(Even);

impl Describe for Even {
    fn shape() -> Shape {
        u8::shape().named("Even", "").rule(Rule::Custom("even")).checked_by::<Self>()
    }
}

impl Input for Even {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        reading.via(from, Self::new)
    }
}

impl Output for Even {
    fn write<S: Serializer>(&self, to: S, writing: &Writing<'_>) -> Result<S::Ok, S::Error> {
        self.0.write(to, writing)
    }
}

#[dto]
struct Street {
    houses: Vec<Even>,
    door: Door<false>,
}

#[value(by_hand(new, Display, FromStr))]
struct Version {
    major: u8,
    #[rule(range = ..100)]
    minor: u8,
}

impl Version {
    fn new(major: u8) -> Result<Self, Violations> {
        Self::from_fields(major, 0)
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major(), self.minor())
    }
}

impl FromStr for Version {
    type Err = Violations;

    fn from_str(text: &str) -> Result<Self, Violations> {
        let numbers = text.split_once('.').and_then(|(a, b)| a.parse().ok().zip(b.parse().ok()));
        let (major, minor) =
            numbers.ok_or(Violation::new("invalid_version", "must be like 1.2"))?;
        Self::from_fields(major, minor)
    }
}

#[test]
fn a_type_written_by_hand_is_a_field_like_any_other() {
    let json = r#"{"houses": [2, 3, "4"], "door": "ajar"}"#;
    assert_eq!(
        refusals::<Street>(json),
        ["/houses/1 odd", "/houses/2 wrong_type", "/door not_one_of"]
    );
    assert_eq!(serde_json::from_str::<Even>("4").unwrap(), Even(4));
    check_dto_laws::<Street>();
}

#[test]
fn a_declaration_can_leave_some_of_its_parts_to_the_team() {
    assert_eq!(Version::new(3).unwrap().to_string(), "3.0");
    assert!("3.100".parse::<Version>().is_err());
    check_laws::<Version>();
}

#[test]
fn the_driver_catches_a_status_that_disagrees_with_its_table() {
    drive_status::<Door<false>>();
    let message = panic_of(drive_status::<Door<true>>);
    assert!(
        message.contains(r#"Door("shut") does not say that it allows just ["push"]"#),
        "{message}"
    );
}
