//! A database that goes back in time under a running worker.

use std::process::Command;

use ladework_bus::ports::Ledger;
use ladework_tests::{Figures, Misbehave, Misbehaviour};
use rustix::process::Signal;

use crate::rig::{Cluster, Site, add, free_port, id, pause, until};

/// The worker has commands in hand that the database then forgets, and one whose predecessor's
/// commit it forgets. The positions of the first, and the version that the second has loaded, are
/// then given to others.
async fn forgets<S>(site: &Site, keep: impl FnOnce() -> S, fall_back: impl AsyncFnOnce(&S)) {
    let (first, second) = (site.gate("first"), site.gate("second"));
    site.enqueue(Misbehave::new(id("a"), 1, Misbehaviour::Wait, first.clone())).await;
    site.enqueue(Misbehave::new(id("a"), 2, Misbehaviour::Wait, second.clone())).await;
    // It is not the end of its lease that tells this worker.
    let mut worker = site.spawn("lease=3600000 attempts=1");
    until("the first runs", async || first.arrivals().len() == 1).await;
    let kept = keep();

    first.open().unwrap();
    for lost in 0..100 {
        let tally = id(format!("lost {lost}"));
        site.enqueue(Misbehave::new(tally, 1, Misbehaviour::Wait, second.clone())).await;
        site.bus.send(add("sent", lost)).await.unwrap();
    }
    until("all are in hand", async || second.arrivals().len() == 101).await;
    until("the first is committed", async || site.count("a").await == 1).await;
    let last_event: i64 = site.value("SELECT max(position) FROM ladework_events").await;

    // Frozen, it cannot get in the way of a restore, unless it is inside a transaction.
    let outside = site.database.begin().await.unwrap();
    worker.signal(Signal::STOP);
    pause(50).await;
    drop(outside);
    fall_back(&kept).await;
    until("the database is back", async || site.database.ping().await.is_ok()).await;
    until("a send is taken", async || site.bus.send(add("a", 9)).await.is_ok()).await;
    site.fill(50, 4).await;
    worker.signal(Signal::CONT);
    // Time to connect anew, so that no commit is saved merely by a broken connection.
    pause(2000).await;
    second.open().unwrap();

    until("the queue is empty", async || site.stats().await.pending == 0).await;
    for tally in 0..50 {
        assert_eq!(site.figures(tally).await, Figures::after(0..4), "tally {tally}");
    }
    assert_eq!(site.figures("a").await, Figures::after([9, 1, 2]));
    assert_eq!(
        (site.value("SELECT count(*) FROM tallies").await, site.done().await),
        (51_u32, 203)
    );
    assert!(site.value::<i64>("SELECT min(position) FROM ladework_events").await > last_event);
    worker.terminate().await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_failover_to_a_lagging_standby_loses_nothing_that_the_standby_accepts() {
    let (primary, port) = (Cluster::started(), free_port());
    let hosts = format!("127.0.0.1:{},127.0.0.1:{port}", primary.port);
    let site = Site::at(format!("postgres://postgres@{hosts}/tally")).await;
    let fail_over = async |standby: &Cluster| {
        primary.crash();
        standby.promote();
    };
    forgets(&site, || primary.lagging_standby(port), fail_over).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_send_that_spans_a_failover_does_not_build_on_a_state_that_was_lost() {
    let (primary, port) = (Cluster::started(), free_port());
    let hosts = format!("127.0.0.1:{},127.0.0.1:{port}", primary.port);
    let site = Site::at(format!("postgres://postgres@{hosts}/tally")).await;
    let (standby, gate) = (primary.lagging_standby(port), site.gate("g"));
    site.bus.send(add("a", 1)).await.unwrap();

    let fail_over = async {
        until("it has loaded version 1", async || gate.arrivals().len() == 1).await;
        primary.crash();
        standby.promote();
        Site::at(standby.url("tally")).await.bus.send(add("a", 9)).await.unwrap();
        until("the database is back", async || site.database.ping().await.is_ok()).await;
        gate.open().unwrap();
    };
    let slow = site.bus.send(Misbehave::new(id("a"), 2, Misbehaviour::Wait, gate.clone()));
    let (sent, ()) = tokio::join!(slow, fail_over);
    let expected = [9].into_iter().chain(sent.ok().map(|()| 2));
    assert_eq!(site.figures("a").await, Figures::after(expected));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_a_dump_that_is_restored_under_a_worker_loses_nothing_that_comes_after() {
    let site = Site::postgres().await;
    let dump = site.folder.path().join("dump").display().to_string();
    let run = |program: &str, arguments: &[&str]| {
        let ran = Command::new(program).args(["--dbname", &site.location]).args(arguments).status();
        assert!(ran.unwrap().success());
    };
    let keep = || run("pg_dump", &["--format=custom", "--file", &dump]);
    let restore = async |(): &()| {
        let others = "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity
                      WHERE datname = current_database() AND pid <> pg_backend_pid()";
        run("psql", &["--no-psqlrc", "--output=/dev/null", "--command", others]);
        run("pg_restore", &["--clean", "--single-transaction", &dump]);
    };
    forgets(&site, keep, restore).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn sqlite_s_own_restore_under_a_worker_loses_nothing_that_comes_after() {
    let site = Site::sqlite().await;
    let (backup, open) = (site.elsewhere(), || rusqlite::Connection::open(&site.location).unwrap());
    let keep = || open().execute("VACUUM INTO ?1", [&backup]).unwrap();
    let restore = async |_: &usize| open().restore("main", &backup, None::<fn(_)>).unwrap();
    forgets(&site, keep, restore).await;
}
