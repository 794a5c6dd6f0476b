use ladework_bus::testing::Scenario;
use ladework_bus::{Failure, Fault};

use crate::library::{BuildShelf, CountBooks, Dawdle, Library, ShelfEmptied, TakeBooks};
use crate::library::{poetry, registry, shelf};

#[tokio::test]
async fn a_command_replies_and_later_messages_see_its_changes() {
    let mut library = Scenario::new(Library, registry()).given(shelf(3));
    assert_eq!(*library.when(TakeBooks::new(poetry(), 1)).await.succeeded(), 2);
    assert_eq!(library.ask(CountBooks::new(poetry())).await.unwrap(), 2);
}

#[tokio::test]
async fn a_rejected_command_changes_nothing_although_its_handler_had_begun_to() {
    let mut library = Scenario::new(Library, registry()).given(shelf(3));
    library.when(TakeBooks::new(poetry(), 4)).await.rejected("too_few");
    assert_eq!(library.aggregate(&poetry()).books(), 3);
}

#[tokio::test]
async fn a_panic_is_a_fault_and_changes_nothing() {
    let mut library = Scenario::new(Library, registry()).given(shelf(3));
    let then = library.when(TakeBooks::new(poetry(), 0)).await;
    let Err(Failure::Fault(fault)) = then.outcome() else { panic!("{:?}", then.outcome()) };
    assert_eq!(fault.to_string(), "TakeBooks panicked: nothing to take");
    assert_eq!(library.aggregate(&poetry()).books(), 3);
}

#[tokio::test]
async fn an_aggregate_must_exist_to_be_loaded_and_must_not_to_be_added() {
    let mut library = Scenario::new(Library, registry());
    let then = library.when(TakeBooks::new(poetry(), 1)).await;
    assert_eq!(then.rejected("not_found").detail(), "shelf poetry does not exist");
    library.when(BuildShelf::new(poetry())).await.succeeded();
    library.when(BuildShelf::new(poetry())).await.rejected("already_exists");
}

#[tokio::test]
async fn a_subscriber_enqueues_a_follow_up_for_each_event() {
    let registry = registry().subscribe(|_: &ShelfEmptied, next| {
        next.enqueue(Dawdle::new(7));
        Ok(())
    });
    let mut library = Scenario::new(Library, registry).given(shelf(2));
    assert!(library.when(TakeBooks::new(poetry(), 1)).await.follow_ups::<Dawdle>().is_empty());
    let then = library.when(TakeBooks::new(poetry(), 1)).await;
    assert_eq!(then.events::<ShelfEmptied>(), [&ShelfEmptied::new(poetry())]);
    assert_eq!(then.follow_ups(), [(&Dawdle::new(7), None)]);
}

#[tokio::test]
async fn a_subscriber_that_fails_takes_its_command_with_it() {
    let registry = registry().subscribe(|_: &ShelfEmptied, _| Err(Fault::new("no ink").into()));
    let mut library = Scenario::new(Library, registry).given(shelf(1));
    assert!(library.when(TakeBooks::new(poetry(), 1)).await.outcome().is_err());
    assert_eq!(library.aggregate(&poetry()).books(), 1);
}

#[test]
fn a_fault_does_not_keep_a_password() {
    let fault = Fault::new("postgres://app:hunter2@db/shop is down");
    assert_eq!(fault.to_string(), "postgres://[redacted]@db/shop is down");
}
