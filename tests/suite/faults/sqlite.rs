//! One file, several writers and readers, and a disk that fills up.

use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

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

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn nothing_more_is_written_in_a_transaction_that_sqlite_has_rolled_back() {
    let site = Site::sqlite().await;
    let mut transaction = site.database.begin().await.unwrap();
    let insert =
        |name: &str| format!("INSERT OR ROLLBACK INTO tallies VALUES ('{name}', 1, 0, 0, NULL)");
    transaction.execute(&insert("a"), &[]).await.unwrap();
    transaction.execute(&insert("a"), &[]).await.unwrap_err();
    let later = transaction.execute(&insert("b"), &[]).await.unwrap_err();
    assert!(later.to_string().contains("rolled back"), "{later}");
    transaction.script(&insert("c")).await.unwrap_err();
    transaction.commit().await.unwrap_err();
    assert_eq!(site.value::<u32>("SELECT count(*) FROM tallies").await, 0);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_commit_that_makes_sqlite_roll_back_fails_alone() {
    let site = Site::sqlite().await;
    let trigger = "CREATE TRIGGER harsh BEFORE INSERT ON tallies WHEN NEW.name LIKE 'doomed%'
                   BEGIN SELECT RAISE(ROLLBACK, 'not this one'); END";
    site.database.execute(trigger, &[]).await.unwrap();
    site.enqueue(add("doomed 1", 1)).await;
    site.fill(200, 1).await;
    site.enqueue(add("doomed 2", 1)).await;
    let summary = site.worker(|it| it.attempts = 1).drain().await.unwrap();
    assert_eq!((summary.done, summary.dead), (200, 2));
    assert_eq!(site.value::<u32>("SELECT count(*) FROM ladework_events").await, 200);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn readers_that_always_overlap_do_not_make_the_log_grow_for_ever() {
    let site = Site::sqlite().await;
    site.database.execute("CREATE TABLE filler AS SELECT 1 AS bytes", &[]).await.unwrap();
    let (location, (_reading, stopped)) = (site.location.clone(), std::sync::mpsc::channel::<()>());
    let readers = [(); 2].map(|()| rusqlite::Connection::open(&location).unwrap());
    std::thread::spawn(move || {
        for reader in readers.iter().cycle() {
            let _ = reader.execute_batch("ROLLBACK");
            reader.execute_batch("BEGIN; SELECT 1 FROM filler WHERE false").unwrap();
            if stopped.recv_timeout(Duration::from_millis(30)) != Err(RecvTimeoutError::Timeout) {
                return;
            }
        }
    });
    let mut longest = 0;
    for _ in 0..75 {
        site.database.execute("UPDATE filler SET bytes = randomblob(2000000)", &[]).await.unwrap();
        longest = longest.max(std::fs::metadata(format!("{location}-wal")).unwrap().len() >> 20);
    }
    assert!((48..100).contains(&longest), "the log reached {longest} MiB");
}
