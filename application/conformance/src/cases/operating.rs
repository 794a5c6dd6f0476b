//! Pausing, and discarding what has not run.

use crate::tallies::{AddBy, Figures, Misbehave, Misbehaviour};
use ladework_bus::Options;
use ladework_bus::ports::Envelope;

use crate::Adapter;
use crate::site::{Site, add, id, until};

pub async fn a_paused_command_waits_with_those_behind_it_and_the_rest_go_on(
    site: Site<impl Adapter>,
) {
    site.store.pause(Some("AddBy")).await.unwrap();
    site.enqueue(add("a", 1)).await;
    site.enqueue(AddBy::new(id("a"), 2)).await;
    site.bus.enqueue_with(add("a", 3), Options::new().priority(9)).await.unwrap();
    for step in 0..20 {
        site.enqueue(AddBy::new(id("b"), step)).await;
    }
    site.enqueue(add("c", 1)).await;

    assert_eq!(site.worker(|it| it.batch = 4).drain().await.unwrap().done, 2);
    let stats = site.stats().await;
    assert_eq!(
        (stats.pending, stats.paused, site.figures("a").await),
        (22, 21, Figures::after([1]))
    );
    assert_eq!(stats.pauses[0].command.as_deref(), Some("AddBy"));

    site.store.resume(Some("AddBy")).await.unwrap();
    site.drain().await;
    assert_eq!(site.figures("a").await, Figures::after([1, 2, 3]));
    assert_eq!(
        (site.figures("b").await, site.stats().await.pauses),
        (Figures::after(0..20), vec![])
    );
}

pub async fn a_pause_of_everything_stops_the_queue_but_no_direct_send(site: Site<impl Adapter>) {
    site.fill(3, 3).await;
    for name in [Some("Add"), None, None] {
        site.store.pause(name).await.unwrap();
    }
    let refusal = site.store.resume(Some("Add")).await.unwrap_err();
    assert_eq!(refusal.problem().unwrap().code(), "paused");
    site.enqueue(AddBy::new(id("a"), 2)).await;
    site.bus.send(add("a", 1)).await.unwrap();
    assert_eq!((site.drain().await.done, site.stats().await.paused), (0, 10));

    site.store.resume(None).await.unwrap();
    assert_eq!((site.drain().await.done, site.figures("a").await), (10, Figures::after([1, 2])));
}

pub async fn a_paused_command_that_a_worker_has_in_hand_is_not_committed(site: Site<impl Adapter>) {
    let gate = site.gate("g");
    site.enqueue(Misbehave::new(id("a"), 1, Misbehaviour::Wait, gate.clone())).await;
    site.enqueue(AddBy::new(id("a"), 2)).await;
    site.enqueue(add("a", 3)).await;
    let working = tokio::spawn(site.worker(|_| ()).drain());
    until("the handler runs", async || !gate.arrivals().is_empty()).await;

    site.store.pause(Some("AddBy")).await.unwrap();
    gate.open().unwrap();
    working.await.unwrap().unwrap();
    assert_eq!(site.figures("a").await, Figures::after([1]));
}

pub async fn a_mistyped_or_scheduled_command_is_discarded_and_frees_its_subject_and_key(
    site: Site<impl Adapter>,
) {
    let (mistyped, now) = (uuid::Uuid::now_v7(), chrono::Utc::now());
    let mut command = Envelope::new(mistyped, "Ad".into(), 0, "tally:a".into(), "{}".into(), now);
    command.key = Some("k".to_owned());
    site.store.enqueue(vec![command]).await.unwrap();
    site.enqueue(add("a", 2)).await;
    let later = Options::new().key("later").run_at(chrono::Utc::now() + chrono::TimeDelta::days(1));
    let scheduled = site.bus.enqueue_with(add("a", 9), later).await.unwrap().id;
    assert_eq!((site.drain().await.unknown, site.count("a").await), (1, 0));

    site.store.discard(mistyped).await.unwrap();
    site.store.discard(scheduled).await.unwrap();
    assert_eq!(
        site.store.discard(mistyped).await.unwrap_err().problem().unwrap().code(),
        "not_found"
    );
    for (step, key) in [(3, "k"), (4, "later")] {
        site.bus.enqueue_with(add("a", step), Options::new().key(key)).await.unwrap();
    }
    site.drain().await;
    let stats = site.stats().await;
    assert_eq!(
        (site.figures("a").await, stats.pending, stats.scheduled),
        (Figures::after(2..5), 0, 0)
    );
}

pub async fn a_command_that_is_discarded_while_it_runs_has_no_effect(site: Site<impl Adapter>) {
    let gate = site.gate("g");
    let running = site.enqueue(Misbehave::new(id("a"), 1, Misbehaviour::Wait, gate.clone())).await;
    site.enqueue(add("a", 2)).await;
    let working = tokio::spawn(site.worker(|_| ()).drain());
    until("the handler runs", async || !gate.arrivals().is_empty()).await;

    site.store.discard(running).await.unwrap();
    gate.open().unwrap();
    assert_eq!(working.await.unwrap().unwrap().done, 1);
    assert_eq!(site.figures("a").await, Figures::after([2]));
}
