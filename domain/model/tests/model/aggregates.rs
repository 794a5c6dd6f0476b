//! Aggregates, their ids and their events.

use ladework_model::testing::check_laws;
use ladework_model::{
    Aggregate, Entity, Event, Events, Id, Violation, Writing, aggregate, entity, event,
};
use serde_json::json;

use crate::support::codes;
use crate::values::Sku;

#[event(name = "ShelfFilled", version = 2)]
struct Filled {
    units: u32,
}

#[entity]
struct Lock {
    #[secret]
    code: String,
}

#[aggregate(key = Sku, check = Self::fits)]
struct StockShelf {
    id: Id<Self>,
    #[rule(range = 1..)]
    capacity: u32,
    units: u32,
    lock: Option<Lock>,
    events: Events,
}

impl StockShelf {
    fn fits(&self) -> Result<(), Violation> {
        (self.units <= self.capacity).then_some(()).ok_or(Violation::new("overfull", "is too full"))
    }

    fn fill(&mut self) {
        self.events.record(Filled::new(self.capacity - self.units));
        self.units = self.capacity;
    }
}

fn parts(capacity: u32, units: u32) -> StockShelfParts {
    let lock = Some(Lock { code: "0451".into() });
    StockShelfParts { id: " a1 ".parse().unwrap(), capacity, units, lock }
}

#[test]
fn an_aggregate_is_put_together_through_its_rules() {
    assert_eq!(StockShelf::from_parts(parts(5, 2)).unwrap().into_parts(), parts(5, 2));
    assert_eq!(codes(&StockShelf::from_parts(parts(0, 0)).unwrap_err()), ["/capacity too_small"]);
    assert_eq!(codes(&StockShelf::from_parts(parts(5, 6)).unwrap_err()), ["overfull"]);
}

#[test]
fn events_are_handed_over_once() {
    let mut shelf = StockShelf::from_parts(parts(5, 2)).unwrap();
    shelf.fill();
    let events: Vec<_> = shelf.take_events().into_iter().collect();
    assert_eq!((events.len(), events[0].name(), Filled::VERSION), (1, "ShelfFilled", 2));
    assert_eq!(events[0].downcast_ref(), Some(&Filled::new(3)));
    assert_eq!(events[0].json(&Writing::stored()).unwrap(), r#"{"units":3}"#);
    assert!(shelf.take_events().is_empty());
}

#[test]
fn an_id_reads_and_prints_as_its_key() {
    let id = parts(1, 0).id;
    assert_eq!((json!(id), format!("{id:?}")), (json!("A1"), "Id(stock_shelf A1)".to_owned()));
    check_laws::<Id<StockShelf>>();
}

#[test]
fn the_secret_of_an_entity_is_redacted() {
    let shelf = StockShelf::from_parts(parts(5, 2)).unwrap();
    let shown = format!("{shelf:?} {:?}", shelf.clone().into_parts());
    assert!(shown.contains("code: [redacted]") && !shown.contains("0451"), "{shown}");
}
