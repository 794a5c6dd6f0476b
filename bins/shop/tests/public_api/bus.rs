//! `ladework-bus` and `ladework-worker`.

use ladework_bus::ports::{CommandState, Ledger};
use ladework_bus::testing::Scenario;
use ladework_bus::{Caller, Options, Outcome, Payload, Problem, Subject};
use ladework_model::Patch;
use ladework_store::testing::Scratch;
use ladework_values::Timestamp;
use ladework_worker::{Settings, Worker};

use crate::hotel::{Amend, BookingStatus, Confirm, GetBooking, Held, Hotel, book, registry};
use crate::tables::open;

#[tokio::test]
async fn a_scenario_runs_handlers_subscribers_and_middleware() -> Outcome<()> {
    let (mut hotel, id) = (Scenario::new(Hotel, registry()), book("B1").booking_id().clone());
    let then = hotel.when(book("B1")).await;
    assert_eq!((*then.succeeded(), then.event_names()), (3, vec!["BookingHeld"]));
    assert_eq!(then.events::<Held>(), [&Held::new(id.clone())]);
    assert_eq!(then.follow_ups(), [(&Confirm::new(id.clone()), None)]);
    assert_eq!(hotel.when(book("B13")).await.rejected("unlucky").detail(), "Book refuses 13");

    hotel
        .when(Amend::new(id.clone(), Patch::Present("desk@example.com".parse()?)))
        .await
        .succeeded();
    assert!(hotel.aggregate(&id).email().is_some());
    hotel.by(Caller::read_write("stranger")).when(book("B2")).await.rejected("forbidden");
    Ok(())
}

#[tokio::test]
async fn commands_are_sent_queued_delayed_and_drained() -> Outcome<()> {
    let scratch = Scratch::sqlite().unwrap();
    let (database, bus) = open(&scratch).await;
    let once = || Options::new().key("b1").caller(Caller::read_write("desk"));
    assert!(!bus.send_with(book("B1"), once()).await?.duplicate);
    assert!(bus.send_with(book("B1"), once()).await?.duplicate);
    let taken = bus.send(book("B1")).await.unwrap_err();
    assert_eq!(taken.problem().map(Problem::code), Some("already_exists"));

    let queued = bus.enqueue(book("B2")).await?;
    let later = "2200-01-01T00:00:00Z".parse::<Timestamp>()?.to_datetime();
    bus.enqueue_with(book("B3"), Options::new().run_at(later).priority(9)).await?;
    let mut settings = Settings::default();
    (settings.batch, settings.attempts) = (16, 3);
    let summary =
        Worker::new(bus.dispatcher().clone(), database.clone()).settings(settings).drain().await?;

    assert_eq!((summary.done, summary.rejected, summary.dead), (3, 0, 0));
    assert_eq!(database.stats().await?.scheduled, 1);
    assert_eq!(database.command(queued.id).await?.map(|it| it.state), Some(CommandState::Done));
    let booking = bus.ask(GetBooking::new("B2".parse()?)).await?;
    assert_eq!((booking.status(), booking.event_count()), (BookingStatus::Confirmed, 1));
    Ok(())
}

#[tokio::test]
async fn the_dispatcher_takes_messages_by_name() -> Outcome<()> {
    let scratch = Scratch::sqlite().unwrap();
    let (_, bus) = open(&scratch).await;
    let dispatcher = bus.dispatcher();
    assert!(dispatcher.message("Book").unwrap().is_command());
    assert!(dispatcher.machines()[0].mermaid().contains("check_in"));

    let payload = Payload::Json(r#"{"booking_id": "b1", "party": {"adults": 1}}"#);
    let accepted = dispatcher.accept("Book", payload, Options::new())?;
    assert_eq!(accepted.subject(), &Subject::new("booking", "B1"));
    assert_eq!(dispatcher.send(accepted).await?.reply, "1");
    let query = Payload::Json(r#"{"booking_id": "B1"}"#);
    let answer = dispatcher.ask("GetBooking", query, &Caller::read_only("desk")).await?;
    assert!(answer.contains(r#""eventCount":1"#), "{answer}");
    Ok(())
}
