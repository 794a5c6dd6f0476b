//! `ladework-model` and `ladework-macros`.

use ladework_model::cast::UnixSeconds;
use ladework_model::shape::Form;
use ladework_model::testing::{any, check, check_dto_laws, check_laws, drive_status};
use ladework_model::{Describe, REDACTED, ReadError, Reading, Reject, Status, Writing, dto};
use serde_json::json;

use crate::hotel::{Amend, Book, BookingStatus, Deposit, Extra, Party, Reference, book};

#[test]
fn a_value_is_checked_however_it_is_made() {
    assert_eq!(Reference::new(" b7 ").unwrap().into_inner(), "B7");
    assert!("7".parse::<Reference>().is_err() && Reference::try_from(String::new()).is_err());
    assert!(serde_json::from_value::<Party>(json!({"adults": 7})).is_err());

    let party = Party::builder().adults(2).children(0).build().unwrap();
    let violations = party.with_adults(0).unwrap_err();
    let found: Vec<_> =
        violations.iter().map(|it| (it.pointer(), it.code(), it.message())).collect();
    assert_eq!(found, [("/adults", "no_adult", "must include an adult")]);
    assert_eq!(json!(party), json!({"adults": 2, "children": 0, "people": 2}));
    assert_eq!((Extra::ALL.len(), "garage".parse::<Extra>().unwrap().name()), (2, "parking"));
}

#[test]
fn a_dto_is_read_whole_and_written_without_its_secrets() {
    let now = book("B1").booked_at().to_datetime();
    let read = Reading::api().at(now).json::<Book>(r#"{"bookingId": "?", "party": {"adults": 9}}"#);
    let Err(ReadError::Invalid(violations)) = read else { panic!("{read:?}") };
    assert_eq!(violations.len(), 2);

    assert_eq!(Writing::api().tree(&book("B1")).unwrap()["passport"], REDACTED);
    let amend: Amend = Reading::api().json(r#"{"booking_id": "B1", "email": null}"#).unwrap();
    assert!(amend.email().is_null());
    assert_eq!(Party::shape().json_schema(Form::Input)["properties"]["adults"]["maximum"], 6);
}

#[test]
fn a_cast_changes_how_a_field_is_spelled() {
    #[dto(input(rename = kebab, allow_unknown))]
    struct Arrival {
        #[input(cast = UnixSeconds)]
        arrived_at: chrono::DateTime<chrono::Utc>,
    }
    let arrival: Arrival = Reading::api().json(r#"{"arrived-at": 60, "more": 1}"#).unwrap();
    assert_eq!(arrival.arrived_at().timestamp(), 60);
}

#[test]
fn a_status_follows_its_table_and_its_guards() {
    let confirmed = BookingStatus::Held.transition_to(BookingStatus::Confirmed).unwrap();
    assert!(confirmed.can_cancel() && !confirmed.can_confirm());
    assert_eq!(confirmed.check_in(1), Ok(BookingStatus::CheckedIn));
    assert_eq!(confirmed.check_in(0).unwrap_err().guard_reason(), Some("no room is free"));
    let error = confirmed.confirm().unwrap_err();
    assert_eq!((error.code(), error.state()), ("illegal_transition", confirmed));
}

#[test]
fn declarations_yield_property_tests() {
    check_laws::<Reference>();
    check_laws::<Deposit>();
    check_dto_laws::<Amend>();
    drive_status::<BookingStatus>();
    check(any::<Party>(), |party| assert!(party.adults() > 0));
}
