//! Workers that are slow, frozen, or of different releases.

use ladework_tests::{Figures, Misbehave, Misbehaviour, Novel};
use rustix::process::Signal;

use crate::rig::{Site, add, id, on_both, pause, until};

on_both!(
    a_worker_that_wakes_after_its_lease_has_its_commit_refused,
    a_handler_that_outlasts_the_lease_runs_once_and_delays_no_other_subject,
    an_unknown_command_stays_queued_for_a_newer_worker_and_does_not_keep_a_drain_waiting,
);

async fn a_worker_that_wakes_after_its_lease_has_its_commit_refused(site: Site) {
    let gate = site.gate("g");
    site.enqueue(Misbehave::new(id("a"), 1, Misbehaviour::Wait, gate.clone())).await;
    let mut frozen = site.spawn("lease=500");
    until("the handler runs", async || gate.arrivals() == [frozen.id()]).await;
    // Frozen inside a transaction, it would hold SQLite's one write lock.
    let outside = site.database.begin().await.unwrap();
    frozen.signal(Signal::STOP);
    pause(50).await;
    outside.commit().await.unwrap();

    let mut heir = site.spawn("lease=60000");
    until("the heir runs it", async || gate.arrivals() == [frozen.id(), heir.id()]).await;
    gate.open_for(frozen.id()).unwrap();
    frozen.signal(Signal::CONT);
    until("the frozen one has joined again", async || site.stats().await.workers == 2).await;
    assert_eq!(site.count("a").await, 0);

    gate.open().unwrap();
    until("the heir commits", async || site.stats().await.pending == 0).await;
    assert_eq!(frozen.terminate().await["done"], 0);
    assert_eq!(heir.terminate().await["done"], 1);
    assert_eq!(site.figures("a").await, Figures::after([1]));
}

async fn a_handler_that_outlasts_the_lease_runs_once_and_delays_no_other_subject(site: Site) {
    let gate = site.gate("g");
    site.enqueue(Misbehave::new(id("slow"), 1, Misbehaviour::Wait, gate.clone())).await;
    site.enqueue(add("slow", 2)).await;
    let _first = site.spawn("lease=3000");
    until("the handler runs", async || !gate.arrivals().is_empty()).await;
    let _second = site.spawn("lease=3000");

    // Enough subjects to share the slow one's lane.
    site.fill(500, 2).await;
    until("the other subjects are done", async || site.done().await == 1000).await;
    pause(5000).await;
    assert_eq!(site.count("slow").await, 0);

    gate.open().unwrap();
    until("the slow one is done", async || site.count("slow").await == 2).await;
    assert_eq!((gate.arrivals().len(), site.figures("slow").await), (1, Figures::after([1, 2])));
}

async fn an_unknown_command_stays_queued_for_a_newer_worker_and_does_not_keep_a_drain_waiting(
    site: Site,
) {
    for tally in 0..20 {
        site.enqueue(Novel::new(id(tally), 1)).await;
        site.enqueue(add(tally, 2)).await;
    }
    site.enqueue(add("other", 1)).await;
    let summary = site.spawn("drain").summary().await;
    assert_eq!(
        (&summary["done"], &summary["unknown"], &summary["dead"]),
        (&1.into(), &20.into(), &0.into())
    );
    let stats = site.stats().await;
    assert_eq!((stats.pending, stats.unknown), (40, 20));

    let _old = site.spawn("lease=1500");
    until("the old worker has every lane", async || site.stats().await.workers == 1).await;
    let _new = site.spawn("novel lease=1500");
    until("the new worker has run them", async || site.stats().await.pending == 0).await;
    for tally in 0..20 {
        assert_eq!(site.figures(tally).await, Figures::after([1, 2]));
    }
}
