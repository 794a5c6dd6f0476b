//! The server, the network and the pooler.

use std::future::poll_fn;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use ladework_bus::Options;
use ladework_bus::ports::{Ledger, Queue};
use ladework_tests::{Echo, Figures, Misbehave, Misbehaviour};
use tokio_postgres::{AsyncMessage, NoTls};

use super::proxy;
use crate::rig::{Site, add, connect, id, pause, until, variable};

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_server_that_crashes_mid_drain_loses_nothing_and_applies_nothing_twice() {
    let site = Site::postgres_alone().await;
    site.fill(1000, 20).await;
    let mut workers = [(); 2].map(|()| site.spawn("batch=32 attempts=1"));
    for share in [1000, 5000] {
        until("the drain is under way", async || site.done().await >= share).await;
        let restart =
            std::process::Command::new(variable("LADEWORK_TEST_POSTGRES_RESTART")).status();
        assert!(restart.unwrap().success());
        until("the server is back", async || site.database.ping().await.is_ok()).await;
    }
    until("the queue is empty", async || site.stats().await.pending == 0).await;
    site.assert_filled(1000, 20).await;
    for worker in &mut workers {
        worker.terminate().await;
    }
    assert!(workers.iter().any(|worker| worker.output().contains("trouble")), "no outage was felt");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_connection_that_drops_around_commit_applies_nothing_twice() {
    let site = Site::postgres().await;
    site.fill(200, 25).await;
    let (through_proxy, cuts) = proxy::start(&site.location).await;
    site.spawn_at(&through_proxy, "drain batch=32 attempts=1").summary().await;
    site.assert_filled(200, 25).await;
    let (before, after) = (cuts.before.load(Relaxed), cuts.after.load(Relaxed));
    assert!(before >= 2 && after >= 2, "cut {before} times before a commit and {after} after");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_everything_works_through_pgbouncer_in_transaction_mode() {
    let site = Site::postgres().await.through(&variable("LADEWORK_TEST_PGBOUNCER")).await;
    let mut workers = [(); 2].map(|()| site.spawn("backoff=10 cron"));
    until("both have joined", async || site.stats().await.workers == 2).await;
    pause(2500).await;

    site.fill(300, 10).await;
    site.enqueue(Misbehave::new(id("a"), 1, Misbehaviour::FailTwice, site.gate("g"))).await;
    site.enqueue(Echo::new(id("a"), id("b"), 2)).await;
    let soon =
        Options::new().key("k").run_at(chrono::Utc::now() + chrono::TimeDelta::milliseconds(300));
    site.bus.enqueue_with(add("c", 1), soon).await.unwrap();
    site.bus.send(add("d", 1)).await.unwrap();
    for (tally, count) in [("b", 1), ("c", 1), ("clock", 1)] {
        until(tally, async || site.count(tally).await >= count).await;
    }
    let whole = "SELECT count(*) FROM tallies WHERE count = 10 AND name <> 'clock'";
    until("the rest is done", async || site.value::<u32>(whole).await == 300).await;
    assert_eq!(site.figures("a").await, Figures::after([1, 2]));
    for worker in &mut workers {
        worker.terminate().await;
        assert!(!worker.output().contains("trouble"), "{}", worker.output());
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_transaction_notifies_once_however_many_commands_it_enqueues() {
    let site = Site::postgres().await;
    let plain = site.location.split('?').next().unwrap();
    let (client, mut connection) = tokio_postgres::connect(plain, NoTls).await.unwrap();
    let heard = tokio::spawn(async move {
        let mut heard = 0;
        while let Some(Ok(message)) = poll_fn(|cx| connection.poll_message(cx)).await {
            match message {
                AsyncMessage::Notification(it) if it.payload() == "end" => break,
                AsyncMessage::Notification(_) => heard += 1,
                _ => {}
            }
        }
        heard
    });
    client.batch_execute("LISTEN ladework_queue").await.unwrap();

    site.fill(1000, 1).await;
    let by_sql = "INSERT INTO ladework_enqueue (command, subject, payload)
                  SELECT 'Add', 'tally:' || n, '{}' FROM generate_series(1, 1000) AS n";
    site.database.execute(by_sql, &[]).await.unwrap();
    site.database.execute("SELECT pg_notify('ladework_queue', 'end')", &[]).await.unwrap();
    assert_eq!((heard.await.unwrap(), site.stats().await.pending), (2, 2000));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_statements_are_kept_prepared_on_a_server_and_never_behind_a_pooler() {
    let prepared = async |site: &Site| {
        site.bus.send(add("a", 1)).await.unwrap();
        site.value::<u32>("SELECT count(*) FROM pg_prepared_statements").await
    };
    let site = Site::postgres().await;
    assert!(prepared(&site).await > 0);
    let site = site.through(&variable("LADEWORK_TEST_PGBOUNCER")).await;
    assert_eq!(prepared(&site).await, 0);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_stray_notification_through_a_pooler_does_not_end_the_polling() {
    let direct = Site::postgres().await;
    let noisy = connect(&direct.location).await;
    let site = direct.through(&variable("LADEWORK_TEST_PGBOUNCER")).await;
    // The pooler passes on what arrives while it runs the LISTEN.
    for _ in 0..5000 {
        let _ = futures_util::FutureExt::now_or_never(site.database.changed());
        noisy.batch_execute("NOTIFY ladework_queue").await.unwrap();
    }
    for _ in 0..5 {
        let woken = tokio::time::timeout(Duration::from_mins(1), site.database.changed());
        woken.await.expect("it waits for notifications that never come");
    }
}
