//! One file, several writers, and a disk that fills up.

use futures_util::future::join_all;
use ladework_bus::Bus;
use ladework_store::Database;
use ladework_tests::{Tallies, schema};

use crate::rig::{Site, add, until};

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn several_processes_write_to_one_file_and_none_finds_it_locked() {
    let site = Site::sqlite().await;
    site.fill(1000, 10).await;
    let mut workers = [(); 3].map(|()| site.spawn("batch=32"));
    let send = async |program| {
        for step in 0..20 {
            let database = Database::open(&site.location, schema()).await.unwrap();
            let bus = Bus::new(Tallies, Tallies::registry(), database).unwrap();
            bus.send(add(format!("sent {program}"), step)).await.unwrap();
            bus.enqueue(add(format!("queued {program}"), step)).await.unwrap();
        }
    };
    join_all((0..4).map(send)).await;
    until("all are done", async || site.done().await == 10_160).await;
    until("all have joined", async || site.stats().await.workers == 3).await;
    for worker in &mut workers {
        worker.terminate().await;
        assert!(!worker.output().contains("trouble"), "{}", worker.output());
    }
}

/// A limit on the size of files fails a write as a full disk does, and needs no root to set.
#[cfg(target_os = "linux")]
#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_full_disk_is_named_and_work_resumes_once_there_is_room() {
    use rustix::process::{Resource, Rlimit, prlimit};

    let site = Site::sqlite().await;
    let mut worker = site.spawn("attempts=1");
    until("it has joined", async || site.stats().await.workers == 1).await;
    let limit =
        |current| prlimit(Some(worker.pid()), Resource::Fsize, Rlimit { current, maximum: None });
    limit(Some(40_000)).unwrap();
    site.fill(100, 10).await;

    until("it names the cause", async || worker.output().contains("is the disk full?")).await;
    assert_eq!(site.done().await, 0);
    limit(None).unwrap();
    until("it has resumed", async || site.stats().await.pending == 0).await;
    site.assert_filled(100, 10).await;
    worker.terminate().await;
}
