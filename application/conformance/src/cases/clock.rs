//! Delays, schedules, and waking up.

use crate::tallies::{Figures, Tallies};
use chrono::{TimeDelta, Utc};
use ladework_bus::ports::CommandState;
use ladework_bus::{Bus, Options};
use ladework_worker::Worker;

use crate::Adapter;
use crate::site::{Site, add, until};

pub async fn a_delayed_command_joins_its_subject_s_order_when_it_falls_due(
    site: Site<impl Adapter>,
) {
    let due = Utc::now() + TimeDelta::seconds(1);
    let batch = [(1, Options::new().run_at(due)), (2, Options::new())];
    let batch = batch.map(|(step, options)| site.bus.accept(add("a", step), options).unwrap());
    let delayed = batch[0].id();
    site.bus.dispatcher().enqueue_all(batch.into()).await.unwrap();

    let both_ran = until("both have run", async || site.count("a").await == 2);
    site.worker(|_| ()).run_until(both_ran).await.unwrap();
    assert!(site.record(delayed).await.finished_at.unwrap() >= due - TimeDelta::milliseconds(1));
    assert_eq!(site.figures("a").await, Figures::after([2, 1]));
}

pub async fn a_command_that_is_not_due_does_not_keep_a_drain_waiting(site: Site<impl Adapter>) {
    let tomorrow = Options::new().run_at(Utc::now() + TimeDelta::days(1));
    site.bus.enqueue_with(add("a", 1), tomorrow).await.unwrap();
    site.enqueue(add("a", 2)).await;
    assert_eq!(site.drain().await.done, 1);
    let stats = site.stats().await;
    assert_eq!((stats.pending, stats.scheduled), (0, 1));
}

pub async fn a_schedule_fires_once_across_workers(site: Site<impl Adapter>) {
    let work = async || {
        let database = site.open_again().await;
        let registry = Tallies::registry().schedule("tick", "* * * * * *", add("clock", 1));
        let bus = Bus::new(Tallies, registry, database.clone()).unwrap();
        let ticked = until("it has fired four times", async || site.count("clock").await >= 4);
        Worker::new(bus.dispatcher().clone(), database).run_until(ticked).await.unwrap();
    };
    let began = Utc::now().timestamp();
    tokio::join!(work(), work(), work());
    let fired = site.records(CommandState::Done).await.len()
        + site.records(CommandState::Pending).await.len();
    assert!(i64::try_from(fired).unwrap() <= Utc::now().timestamp() - began, "{fired} firings");
}

pub async fn a_schedule_that_has_no_next_time_fires_its_last_and_rests(site: Site<impl Adapter>) {
    // It was due while no worker ran.
    let missed = Utc::now() - TimeDelta::days(1);
    site.store.next_time("once", "0 0 0 1 1 * 2020", missed).await.unwrap();
    let registry = Tallies::registry()
        .schedule("once", "0 0 0 1 1 * 2020", add("once", 1))
        .schedule("never", "0 0 30 2 *", add("never", 1));
    let bus = Bus::new(Tallies, registry, site.store.clone()).unwrap();
    for _ in 0..2 {
        site.enqueue(add("other", 1)).await;
        Worker::new(bus.dispatcher().clone(), site.store.clone()).drain().await.unwrap();
    }
    assert_eq!(
        [site.count("once").await, site.count("never").await, site.count("other").await],
        [1, 0, 2]
    );
}

pub async fn an_idle_worker_wakes_for_a_command_from_another_program(site: Site<impl Adapter>) {
    let other = site.open_again().await;
    // Whatever was signalled before is used up first, so that only the new command can wake it.
    let quiet = std::time::Duration::from_millis(300);
    until("it is quiet", async || tokio::time::timeout(quiet, other.changed()).await.is_err())
        .await;
    site.enqueue(add("a", 1)).await;
    tokio::time::timeout(200 * quiet, other.changed()).await.expect("no wake-up");
}
