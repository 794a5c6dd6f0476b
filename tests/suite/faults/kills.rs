//! Workers that end without a word, or with one.

use std::time::{Duration, Instant};

use ladework_bus::ports::CommandState;
use ladework_tests::{Figures, Misbehave, Misbehaviour};

use crate::rig::{Site, add, id, on_both, pause, until};

on_both!(
    four_workers_killed_at_random_run_100_000_commands_once_each_and_in_order,
    two_workers_killed_many_times_run_each_command_once,
    a_restarted_worker_resumes_within_ten_seconds,
    sigterm_commits_what_has_finished_and_releases_the_rest_without_using_an_attempt,
);

/// Kills one of the workers at a random moment after each share of the work, and starts another.
async fn drain_under_fire(site: &Site, workers: usize, settings: &str, commands: u32, kills: u32) {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut workers: Vec<_> = (0..workers).map(|_| site.spawn(settings)).collect();
    let mut in_time = 0;
    for kill in 1..=kills {
        let share = commands / (kills + 4) * kill;
        until("the next kill is due", async || site.done().await >= share).await;
        pause(dice.u64(..20)).await;
        in_time += u32::from(site.done().await < commands);
        let victim = dice.usize(..workers.len());
        workers[victim].assert_alive();
        workers[victim] = site.spawn(settings);
    }
    assert!(in_time > kills / 2, "only {in_time} kills came during the drain");
    until("the queue is empty", async || site.stats().await.pending == 0).await;
}

async fn four_workers_killed_at_random_run_100_000_commands_once_each_and_in_order(site: Site) {
    site.fill(5000, 20).await;
    drain_under_fire(&site, 4, "lease=1000 batch=256 attempts=50", 100_000, 20).await;
    site.assert_filled(5000, 20).await;
}

async fn two_workers_killed_many_times_run_each_command_once(site: Site) {
    site.fill(100, 100).await;
    drain_under_fire(&site, 2, "lease=300 batch=16 attempts=50", 10_000, 30).await;
    site.assert_filled(100, 100).await;
}

async fn a_restarted_worker_resumes_within_ten_seconds(site: Site) {
    let gate = site.gate("g");
    site.enqueue(Misbehave::new(id("a"), 1, Misbehaviour::Wait, gate.clone())).await;
    let killed = site.spawn("");
    until("the handler runs", async || !gate.arrivals().is_empty()).await;
    drop(killed);

    let (killed_at, _restarted) = (Instant::now(), site.spawn(""));
    until("the handler runs again", async || gate.arrivals().len() == 2).await;
    assert!(killed_at.elapsed() < Duration::from_secs(10));
}

async fn sigterm_commits_what_has_finished_and_releases_the_rest_without_using_an_attempt(
    site: Site,
) {
    let gate = site.gate("g");
    site.enqueue(add("a", 1)).await;
    let waiting = site.enqueue(Misbehave::new(id("a"), 2, Misbehaviour::Wait, gate.clone())).await;
    site.enqueue(add("a", 3)).await;
    // No lease of an hour runs out during a test, so whatever is taken over was given up.
    let mut stopped = site.spawn("lease=3600000 attempts=1");
    until("the handler runs", async || !gate.arrivals().is_empty()).await;

    assert_eq!(stopped.terminate().await["done"], 1);
    let released = site.record(waiting).await;
    assert_eq!((released.state, released.errors.len()), (CommandState::Pending, 0));
    assert_eq!(site.stats().await.workers, 0);

    gate.open().unwrap();
    assert_eq!(site.spawn("drain attempts=1").summary().await["done"], 2);
    assert_eq!(site.figures("a").await, Figures::after([1, 2, 3]));
}
