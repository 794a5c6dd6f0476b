//! Several workers at one queue.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use ladework_bus::{Accepted, Bus};
use ladework_store::Database;
use ladework_worker::Worker;
use plain_shop::{Report, Result};
use tokio::sync::watch;

use super::require_all_done;

/// Each worker has connections of its own, and its share of the lanes before the clock starts. The
/// commands, which all have this `name`, then arrive in one transaction.
pub(super) async fn race<X: Send + Sync + 'static>(
    workers: usize,
    open: impl AsyncFn() -> Result<(Bus<X>, Database)>,
    name: &'static str,
    commands: Vec<Accepted>,
) -> Result<Report> {
    let (finish, left) = (watch::Sender::new(None), Arc::new(AtomicUsize::new(commands.len())));
    let mut running = Vec::new();
    for _ in 0..workers {
        let ((bus, database), left) = (open().await?, left.clone());
        let (finish, mut finished) = (finish.clone(), finish.subscribe());
        let worker = Worker::new(bus.dispatcher().clone(), database).observe(move |report| {
            if matches!(report, ladework_worker::Report::Ended(it) if &*it.envelope.name == name)
                && left.fetch_sub(1, Relaxed) == 1
            {
                finish.send_replace(Some(Instant::now()));
            }
        });
        running.push(tokio::spawn(worker.run_until(async move { drop(finished.changed().await) })));
    }
    let (bus, database) = open().await?;
    while database.query("SELECT 1 FROM ladework_workers WHERE lanes <> 0", &[]).await?.len()
        < workers
    {
        tokio::time::sleep(Duration::from_millis(50)).await;
    }

    bus.dispatcher().enqueue_all(commands).await?;
    let started = Instant::now();
    for worker in running {
        require_all_done(worker.await??)?;
    }
    let ended = finish.borrow().ok_or("the workers stopped early")?;
    Ok(Report { seconds: (ended - started).as_secs_f64(), ..Report::default() })
}
