//! What an operator sees and does.

use std::time::Duration;

use crate::tallies::{Add, Figures, Misbehave, Misbehaviour};
use ladework_bus::Options;
use ladework_bus::ports::{CommandFilter, CommandState};

use crate::Adapter;
use crate::site::{Site, add, id};

pub async fn a_dead_command_keeps_its_bytes_and_errors_and_releases_its_subject(
    site: Site<impl Adapter>,
) {
    let doomed = site.enqueue(Misbehave::new(id("a"), 1, Misbehaviour::Fail, site.gate("g"))).await;
    site.enqueue(add("a", 2)).await;
    let queued = site.record(doomed).await.envelope.payload;

    let summary = site.drain().await;
    assert_eq!((summary.done, summary.retried, summary.dead), (1, 2, 1));
    let dead = site.record(doomed).await;
    assert_eq!((dead.state, dead.envelope.payload), (CommandState::Dead, queued));
    assert_eq!(dead.errors, ["the gate is shut"; 3]);
    assert_eq!(site.figures("a").await, Figures::after([2]));
}

pub async fn a_dead_command_is_retried_at_the_end_of_its_line_or_discarded(
    site: Site<impl Adapter>,
) {
    let gate = site.gate("g");
    let doomed = |step| Misbehave::new(id("a"), step, Misbehaviour::Fail, gate.clone());
    let retried = site.enqueue(doomed(1)).await;
    let discarded = site.bus.enqueue_with(doomed(2), Options::new().key("k")).await.unwrap().id;
    assert_eq!(site.drain().await.dead, 2);

    gate.open().unwrap();
    site.bus.enqueue_with(add("a", 3), Options::new().key("k")).await.unwrap();
    site.store.retry(retried).await.unwrap();
    let taken = site.store.retry(discarded).await.unwrap_err();
    assert_eq!(taken.problem().unwrap().code(), "key_reused");
    site.store.discard(discarded).await.unwrap();

    assert_eq!(site.drain().await.done, 2);
    assert_eq!((site.figures("a").await, site.stats().await.dead), (Figures::after([3, 1]), 0));
    for outcome in [site.store.retry(retried).await, site.store.discard(retried).await] {
        assert_eq!(outcome.unwrap_err().problem().unwrap().code(), "not_found");
    }
}

pub async fn commands_are_found_by_state_and_subject_a_page_at_a_time(site: Site<impl Adapter>) {
    site.fill(2, 5).await;
    site.enqueue(Add::new(id(0), 1, Some(0))).await;
    site.drain().await;
    site.enqueue(add(0, 9)).await;

    let mut filter = CommandFilter::default();
    (filter.subject, filter.limit) = (Some("tally:0".into()), 4);
    let mut found = site.store.commands(&filter).await.unwrap();
    filter.before = Some(found[3].envelope.id);
    found.extend(site.store.commands(&filter).await.unwrap());
    let states: Vec<_> = found.iter().map(|record| record.state.name()).collect();
    assert_eq!(states, ["pending", "rejected", "done", "done", "done", "done", "done"]);

    let periods = site.store.throughput(Duration::from_mins(10), 3).await.unwrap();
    let ended = periods.iter().fold((0, 0), |sum, it| (sum.0 + it.done, sum.1 + it.rejected));
    assert_eq!((ended, periods[2].depth), ((10, 1), 1));
    assert!(site.stats().await.oldest_pending_seconds.is_some());
}

pub async fn the_outbox_gives_each_event_until_it_is_marked(site: Site<impl Adapter>) {
    for step in 0..3 {
        site.bus.send(add("a", step)).await.unwrap();
    }
    let events = site.store.unrelayed(10).await.unwrap();
    site.store.mark_relayed(&[events[1].position]).await.unwrap();
    let left: Vec<_> = site.store.unrelayed(10).await.unwrap().iter().map(|it| it.id).collect();
    assert_eq!(left, [events[0].id, events[2].id]);

    // As after a failover, when another event has the position of one that a relay has read.
    let mut lost = events[0].clone();
    lost.id = uuid::Uuid::now_v7();
    site.store.mark(&[&lost, &events[2]]).await.unwrap();
    let left: Vec<_> = site.store.unrelayed(10).await.unwrap().iter().map(|it| it.id).collect();
    assert_eq!(left, [events[0].id]);
}

pub async fn subjects_are_found_by_their_letters_and_digits(site: Site<impl Adapter>) {
    for key in ["w-12-x", "w-12", "v-12"] {
        site.enqueue(add(key, 1)).await;
    }
    site.drain().await;
    site.enqueue(add("w-123", 1)).await;
    let keys = async |text, limit| {
        let found = site.store.subjects(text, limit).await.unwrap();
        found.iter().map(|subject| subject.key().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(keys("W12", 9).await, ["w-12", "w-123", "w-12-x"]);
    assert_eq!(keys("W-12-X", 1).await, ["w-12-x"]);
    assert!(keys("w_13%", 9).await.is_empty());
}
