//! Commands that fail, in every way that a command can.

use ladework_bus::ports::{CommandState, Envelope, Store};
use ladework_tests::{Figures, Misbehave, Misbehaviour};
use uuid::Uuid;

use crate::rig::{Site, add, id, on_both, until};

on_both!(
    a_command_that_waits_for_a_retry_holds_back_its_subject_and_only_that,
    a_handler_that_panics_or_hangs_ends_as_dead_and_its_batch_does_not,
    a_handler_that_aborts_the_process_ends_as_dead_and_its_batch_does_not,
    an_undecodable_payload_is_dead_with_its_bytes_and_the_worker_goes_on,
);

async fn a_command_that_waits_for_a_retry_holds_back_its_subject_and_only_that(site: Site) {
    let gate = site.gate("g");
    site.enqueue(add("held", 1)).await;
    site.enqueue(Misbehave::new(id("held"), 2, Misbehaviour::Fail, gate.clone())).await;
    site.enqueue(add("held", 3)).await;
    let _workers = [(); 2].map(|()| site.spawn("attempts=100000 backoff=100"));
    until("it has been retried", async || gate.arrivals().len() >= 3).await;

    site.enqueue(add("held", 4)).await;
    site.fill(500, 2).await;
    until("the other subjects are done", async || site.done().await >= 1001).await;
    let stats = site.stats().await;
    assert_eq!((site.count("held").await, stats.pending, stats.retrying), (1, 3, 1));

    gate.open().unwrap();
    until("the subject has gone on", async || site.stats().await.pending == 0).await;
    assert_eq!(site.figures("held").await, Figures::after([1, 2, 3, 4]));
}

/// Enqueues a misbehaving command between two good ones of its subject.
async fn surround(site: &Site, how: Misbehaviour) -> Uuid {
    site.enqueue(add(how, 1)).await;
    let culprit = site.enqueue(Misbehave::new(id(how), 2, how, site.gate(how))).await;
    site.enqueue(add(how, 3)).await;
    culprit
}

async fn assert_dead(site: &Site, culprit: Uuid, how: Misbehaviour, error: &str) {
    let record = site.record(culprit).await;
    assert_eq!((record.state, record.errors), (CommandState::Dead, vec![error.to_owned(); 2]));
    assert_eq!(site.figures(how).await, Figures::after([1, 3]));
}

async fn a_handler_that_panics_or_hangs_ends_as_dead_and_its_batch_does_not(site: Site) {
    let panics = surround(&site, Misbehaviour::Panic).await;
    let hangs = surround(&site, Misbehaviour::Wait).await;
    site.fill(100, 2).await;
    let summary = site.spawn("drain attempts=2 backoff=10 timeout=1500").summary().await;
    assert_eq!((&summary["done"], &summary["dead"]), (&204.into(), &2.into()));
    assert_dead(&site, panics, Misbehaviour::Panic, "Misbehave panicked: the gate is shut").await;
    assert_dead(&site, hangs, Misbehaviour::Wait, "Misbehave timed out after 1.5s").await;
}

async fn a_handler_that_aborts_the_process_ends_as_dead_and_its_batch_does_not(site: Site) {
    let aborts = surround(&site, Misbehaviour::Abort).await;
    site.fill(100, 2).await;
    let mut crashes = 0;
    while !site.spawn("drain attempts=2 lease=300").exit().await.success() {
        crashes += 1;
        assert!(crashes <= 5, "it takes three crashes more than its attempts");
    }
    let error = "the worker's process ended while this command was running";
    assert_dead(&site, aborts, Misbehaviour::Abort, error).await;
    assert_eq!((site.done().await, site.stats().await.dead), (202, 1));
    let charged = "SELECT count(*) FROM ladework_finished WHERE errors IS NOT NULL";
    assert_eq!(site.value::<u32>(charged).await, 1);
}

async fn an_undecodable_payload_is_dead_with_its_bytes_and_the_worker_goes_on(site: Site) {
    let deep = "[".repeat(100_000);
    let payloads = ["{\"tally\": \"a\", \"st", "", "{\"tally\": \"a\", \"step\": \"one\"}", &deep];
    let broken = payloads.map(|payload| {
        Envelope::new(
            Uuid::now_v7(),
            "Add".into(),
            1,
            "tally:a".into(),
            payload.into(),
            chrono::Utc::now(),
        )
    });
    site.database.enqueue(broken.to_vec()).await.unwrap();
    site.enqueue(add("a", 1)).await;

    assert_eq!(site.spawn("drain").summary().await["done"], 1);
    for sent in broken {
        let dead = site.record(sent.id).await;
        assert_eq!((dead.state, dead.envelope.payload), (CommandState::Dead, sent.payload));
        assert!(matches!(&*dead.errors, [only] if only.starts_with("the payload cannot be read")));
    }
}
