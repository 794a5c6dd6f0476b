//! States that hold data, and change only through transitions.

use ladework_model::__private::{Unsavable, check_save, on_the_way};
use ladework_model::prelude::*;
use ladework_model::shape::Form;
use ladework_model::testing::{any, check, check_dto_laws, drive_status};
use ladework_model::{Describe, Entity, Writing};

use crate::support::codes;

status! {
    enum Repair {
        start Reported;
        state GivenUp as "given up on";
        quote: Reported | Quoted => Quoted { price: u32, note: Option<String> },
        accept: Quoted => Accepted { price, note } if is_within(price, budget: u32),
        finish: Accepted => Finished { price, hours: u8 },
        give_up: Reported | Quoted => GivenUp { price, reason: String },
    }
}

#[expect(clippy::trivially_copy_pass_by_ref, reason = "a guard is lent the state's data")]
fn is_within(price: &u32, budget: u32) -> Result<(), String> {
    if *price <= budget { Ok(()) } else { Err(format!("{price} is over the budget")) }
}

#[value(chars = 1..=9)]
struct Number(String);

#[aggregate(key = Number)]
struct Job {
    id: Id<Job>,
    repair: State<Repair>,
    events: Events,
}

fn job() -> Job {
    Job { id: "j1".parse().unwrap(), repair: State::start(), events: Events::default() }
}

fn quoted(price: u32) -> Job {
    let mut job = job();
    job.repair.quote(price, Some("new valve".into())).unwrap();
    job
}

#[test]
fn a_transition_takes_what_its_state_needs_and_keeps_what_it_names() {
    let mut repair = quoted(80).repair;
    repair.accept(100).unwrap();
    assert_eq!(repair.get(), Repair::Accepted { price: 80, note: Some("new valve".into()) });
    repair.finish(3).unwrap();
    assert_eq!((repair.price(), repair.note(), repair.hours()), (Some(80), None, Some(3)));
    assert_eq!(repair.status(), RepairStatus::Finished);
    assert_eq!(repair.steps().collect::<Vec<_>>(), ["quote", "accept", "finish"]);
}

#[test]
fn a_datum_that_only_some_ways_bring_is_optional() {
    let (mut early, mut late) = (job().repair, quoted(80).repair);
    early.give_up("sold".into()).unwrap();
    late.give_up("dear".into()).unwrap();
    assert_eq!(early.get(), Repair::GivenUp { price: None, reason: "sold".into() });
    assert_eq!(late.get(), Repair::GivenUp { price: Some(80), reason: "dear".into() });
    assert_eq!(RepairStatus::machine().holdings("given_up"), "price?, reason");
    assert!(RepairStatus::machine().mermaid().contains("note right of finished: price, hours"));
}

#[test]
fn a_refusal_changes_nothing_and_reads_as_english() {
    let mut repair = quoted(80).repair;
    assert_eq!(repair.accept(50).unwrap_err().guard_reason(), Some("80 is over the budget"));
    assert_eq!((&repair, repair.steps().count()), (&quoted(80).repair, 1));
    repair.accept(80).unwrap();
    assert_eq!(
        repair.give_up("late".into()).unwrap_err().about(7).to_string(),
        "repair 7 is accepted and cannot be given up on; only a reported or quoted repair can \
         (allowed now: finish)"
    );
}

#[test]
fn the_first_state_can_hold_data() {
    status! {
        enum Lease as Term {
            start Running { until: u16 };
            renew: Running => Running { until: u16 },
            end: Running => Ended,
        }
    }
    let mut lease = Lease::start(2030);
    lease.renew(2035).unwrap();
    assert_eq!((lease.status(), lease.until()), (Term::Running, Some(2035)));
    lease.end().unwrap();
    assert_eq!(lease.until(), None);
}

#[test]
fn a_table_without_data_can_be_a_state_too() {
    status! {
        enum Lamp {
            start Off;
            start: Off => On,
            restore: On => Off,
        }
    }
    let mut lamp = State::<Lamp>::start();
    lamp.start().unwrap();
    assert_eq!((lamp.status(), lamp.get()), (Lamp::On, Lamp::On));
    assert!(lamp.start().is_err() && lamp.restore().is_ok());
}

#[test]
fn only_a_state_that_transitions_reached_can_be_saved() {
    let loaded = Job { repair: State::restore(quoted(80).repair.get()), ..job() };
    let mut moved = loaded.clone();
    moved.repair.accept(80).unwrap();
    assert_eq!(check_save(Some(&loaded), &moved), Ok(()));

    let mut from_other_data = quoted(1).repair;
    from_other_data.accept(80).unwrap();
    for repair in
        [State::start(), State::restore(moved.repair.get()), quoted(1).repair, from_other_data]
    {
        let replaced = Job { repair, ..job() };
        let Err(Unsavable::Move(why)) = check_save(Some(&loaded), &replaced) else { panic!() };
        assert!(why.to_string().starts_with("its repair was replaced"), "{why}");
    }
}

#[test]
fn the_states_on_the_way_are_those_that_it_was_in() {
    let mut after = quoted(80);
    after.repair.accept(80).unwrap();
    let accepted = after.clone();
    after.repair.finish(1).unwrap();
    assert_eq!(on_the_way(&job(), &after), Ok(vec![quoted(80), accepted.clone()]));
    assert_eq!(on_the_way(&accepted, &after), Ok(vec![]));
}

#[test]
fn a_state_has_a_schema_a_strategy_and_the_laws() {
    let shown = Writing::api().json(&quoted(80).repair).unwrap();
    assert_eq!(shown, r#"{"status":"quoted","price":80,"note":"new valve"}"#);
    let schema = State::<Repair>::shape().json_schema(Form::Output);
    assert_eq!(schema["oneOf"][4]["required"], serde_json::json!(["status", "price", "hours"]));
    check(any::<Repair>(), |state| assert_eq!(State::restore(state.clone()).get(), state));
    check_dto_laws::<Repair>();
    drive_status::<RepairStatus>();
}

#[entity]
struct Flat {
    #[flatten(
        status: RepairStatus,
        price: Option<u32>,
        note: Option<String>,
        hours: Option<u8>,
        reason: Option<String>,
    )]
    repair: State<Repair>,
}

#[test]
fn flattened_parts_must_hold_the_data_of_their_status() {
    let flat = Flat { repair: quoted(80).repair };
    assert_eq!((flat.status(), flat.note()), (RepairStatus::Quoted, Some("new valve")));
    let parts = flat.clone().into_parts();
    assert_eq!(Flat::from_parts(parts.clone()), Ok(flat));
    let refused = |parts| codes(&Flat::from_parts(parts).unwrap_err());
    assert_eq!(refused(FlatParts { price: None, ..parts.clone() }), ["/price contradicts_status"]);
    assert_eq!(refused(FlatParts { hours: Some(1), ..parts }), ["/hours contradicts_status"]);
}
