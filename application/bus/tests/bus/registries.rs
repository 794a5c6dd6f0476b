//! What a registry may leave out, and what it may not.

use ladework_bus::testing::{Scenario, check_registry};
use ladework_bus::{Answer, Handle, Outcome, Registry, UnitOfWork, View, command, query};
use ladework_model::{Events, Id, aggregate, event, value};

#[value(chars = 1..=9)]
struct LampName(String);

#[aggregate(key = LampName)]
struct Lamp {
    id: Id<Lamp>,
    events: Events,
}

#[event(output(rename = camel))]
struct LampLit {
    fuse_code: String,
}

mod by_day {
    #[ladework_model::event]
    pub(super) struct Closed;
}

mod by_night {
    #[ladework_model::event]
    pub(super) struct Closed;
}

#[command]
struct LightLamp;

#[query(reply = String)]
struct LampHistory;

struct Hall;

impl Handle<LightLamp> for Hall {
    async fn handle(&self, _: &LightLamp, work: &mut UnitOfWork) -> Outcome<()> {
        let mut lamp = Lamp { id: "porch".parse()?, events: Events::default() };
        lamp.events.record(LampLit::new("F7"));
        work.add(lamp)
    }
}

impl Answer<LampHistory> for Hall {
    async fn answer(&self, _: &LampHistory, view: &View) -> Outcome<String> {
        Ok(view.history::<Lamp>(&"porch".parse()?).await?[0].to_string())
    }
}

fn complaints(registry: Registry<Hall>) -> String {
    let checked =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check_registry(registry)));
    *checked.unwrap_err().downcast().unwrap()
}

#[tokio::test]
async fn an_event_is_shown_in_its_api_form_without_being_listed() {
    let mut hall = Scenario::new(Hall, Registry::standard());
    hall.when(LightLamp::new()).await.succeeded();
    let history = hall.ask(LampHistory::new()).await.unwrap();
    assert!(history.contains(r#""fuseCode":"F7""#), "{history}");
}

#[test]
fn a_message_that_was_never_registered_is_noticed() {
    let missing = complaints(Registry::standard().query::<LampHistory>());
    assert!(missing.contains("bus::registries::LightLamp is not registered"), "{missing}");
    assert!(!missing.contains("LampHistory"), "{missing}");
}

#[test]
fn two_events_of_one_name_are_noticed_until_one_is_chosen() {
    let twice = "bus::registries::by_night::Closed shares its name with another event";
    assert!(complaints(Registry::standard()).contains(twice));
    assert!(!complaints(Registry::standard().event::<by_day::Closed>()).contains("Closed"));
}
