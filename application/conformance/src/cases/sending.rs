//! Direct sends.

use crate::tallies::{Add, Echo, Figures, Label, Open, Tallies, Transfer};
use futures_util::future::join_all;
use ladework_bus::ports::CommandState;
use ladework_bus::{Bus, Caller, Failure, Options, Subject};

use crate::Adapter;
use crate::site::{Site, add, id};

fn code(failure: &Failure) -> &str {
    failure.problem().unwrap_or_else(|| panic!("{failure}")).code()
}

pub async fn a_send_commits_its_change_its_event_and_its_reply(site: Site<impl Adapter>) {
    site.bus.send(add("a", 5)).await.unwrap();
    let options = Options::new().caller(Caller::read_write("till"));
    let sent = site.bus.send_with(add("a", 7), options).await.unwrap();

    assert_eq!((sent.reply, site.figures("a").await), (2, Figures::after([5, 7])));
    let record = site.record(sent.id).await;
    assert_eq!((record.state, record.reply.as_deref()), (CommandState::Done, Some("2")));
    assert_eq!(record.envelope.caller.name(), Some("till"));
    let events = site.store.history(&Subject::of(&id("a"))).await.unwrap();
    let payloads: Vec<_> = events.iter().map(|event| event.payload.as_str()).collect();
    assert_eq!(payloads, [r#"{"step":5}"#, r#"{"step":7}"#]);
    assert_eq!(events[1].causation, sent.id);
}

pub async fn a_rejection_is_recorded_and_changes_nothing(site: Site<impl Adapter>) {
    let failure = site.bus.send(Add::new(id("a"), 1, Some(0))).await.unwrap_err();
    assert_eq!(code(&failure), "full");
    assert_eq!(site.stored(["a"]).await.len(), 0);
    assert_eq!(site.records(CommandState::Rejected).await[0].problem.as_ref(), failure.problem());
}

pub async fn sends_from_two_programs_to_one_subject_lose_no_update(site: Site<impl Adapter>) {
    let database = site.open_again().await;
    let buses = [site.bus.clone(), Bus::new(Tallies, Tallies::registry(), database).unwrap()];
    let sends = (0..100).map(|step| buses[step as usize % 2].send(add("a", step)));
    let mut counts: Vec<_> = join_all(sends).await.into_iter().map(Result::unwrap).collect();
    counts.sort_unstable();
    assert_eq!(counts, (1..=100).collect::<Vec<_>>());
}

pub async fn commands_that_change_two_aggregates_in_opposite_orders_all_commit(
    site: Site<impl Adapter>,
) {
    let sends = (0..60).map(|n| site.bus.send(Transfer::new(id(n % 3), id((n + 1) % 3))));
    join_all(sends).await.into_iter().for_each(Result::unwrap);
    for n in 0..60 {
        site.enqueue(Transfer::new(id(n % 3), id((n + 2) % 3))).await;
    }
    assert_eq!(site.drain().await.done, 60);
    assert_eq!([site.count(0).await, site.count(1).await, site.count(2).await], [80; 3]);
}

pub async fn a_collision_in_a_shared_commit_refuses_only_the_command_that_collided(
    site: Site<impl Adapter>,
) {
    let label = |n: u32| {
        Label::new(id(n), if n.is_multiple_of(10) { "same".into() } else { n.to_string() })
    };
    let outcomes = join_all((0..50).map(|n| site.bus.send(label(n)))).await;
    let refused: Vec<_> = outcomes.into_iter().filter_map(Result::err).collect();
    assert_eq!(refused.iter().map(code).collect::<Vec<_>>(), ["already_exists"; 4]);
    assert_eq!(site.stored(0..50).await.len(), 46);
}

pub async fn of_two_sends_that_add_one_aggregate_the_second_is_rejected(site: Site<impl Adapter>) {
    site.bus.send(Open::new(id("a"))).await.unwrap();
    let failure = site.bus.send(Open::new(id("a"))).await.unwrap_err();
    assert_eq!(
        (code(&failure), &*failure.to_string()),
        ("already_exists", "tally a already exists")
    );
}

pub async fn a_follow_up_is_part_of_the_commit_and_of_the_conversation(site: Site<impl Adapter>) {
    let first = site.bus.send_with(Echo::new(id("a"), id("b"), 3), Options::new()).await.unwrap();
    let next = site.records(CommandState::Pending).await.remove(0).envelope;
    assert_eq!((next.correlation, next.causation), (first.id, Some(first.id)));

    site.drain().await;
    let event = site.store.history(&Subject::of(&id("b"))).await.unwrap().remove(0);
    assert_eq!((event.correlation, event.causation), (first.id, next.id));
}
