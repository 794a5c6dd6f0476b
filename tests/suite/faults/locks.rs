//! Another client of PostgreSQL holds locks, for as long as it likes.

use ladework_store::Transaction;
use ladework_tests::Transfer;

use crate::rig::{Site, add, id, until};

async fn lock(site: &Site, sql: &str) -> Transaction {
    let mut stranger = site.database.begin().await.unwrap();
    stranger.script(sql).await.unwrap();
    stranger
}

/// More are locked than the worker has room for, and they come first in the queue.
#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_locked_rows_hold_up_only_their_own_subjects() {
    let site = Site::postgres().await;
    site.fill(1500, 1).await;
    site.drain().await;
    let stranger =
        lock(&site, "SELECT FROM tallies WHERE name::int < 700 OR name::int % 50 = 0 FOR UPDATE")
            .await;
    let (locked, free) = (716, 1500 - 716);
    site.fill(1500, 2).await;

    let worker = tokio::spawn(site.worker(|settings| settings.batch = 64).drain());
    until("the others are done", async || site.done().await == 1500 + 2 * free).await;
    assert_eq!(site.stats().await.pending, 2 * locked);
    drop(stranger);

    let summary = worker.await.unwrap().unwrap();
    assert_eq!((summary.done, summary.retried, summary.dead), (3000, 0, 0));
    assert_eq!(site.figures(50).await, site.figures(1499).await);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_locked_row_does_not_hold_up_the_chain_that_its_command_is_in() {
    let site = Site::postgres().await;
    site.bus.send(add(7, 1)).await.unwrap();
    let stranger = lock(&site, "SELECT FROM tallies WHERE name = '7' FOR UPDATE").await;
    for from in 0..100 {
        site.enqueue(Transfer::new(id(from), id("pot"))).await;
    }
    let worker = tokio::spawn(site.worker(|_| ()).drain());
    until("the others are done", async || site.count("pot").await == 99).await;
    drop(stranger);
    assert_eq!(worker.await.unwrap().unwrap().done, 100);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_send_waits_for_a_row_that_is_being_added_and_others_go_by() {
    let site = Site::postgres().await;
    let stranger = lock(&site, "INSERT INTO tallies VALUES ('new', 1, 5, 0, NULL)").await;
    let others = async {
        for step in 0..20 {
            site.bus.send(add("other", step)).await.unwrap();
        }
        stranger.commit().await.unwrap();
    };
    let (count, ()) = tokio::join!(site.bus.send(add("new", 1)), others);
    assert_eq!(count.unwrap(), 6);
}
