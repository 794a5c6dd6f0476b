//! From the call that enqueues a command to the first line of its handler.

use std::time::{Duration, Instant};

use ladework_bus::{Bus, Handle, Outcome, Registry, UnitOfWork, command};
use ladework_store::Database;
use ladework_worker::Worker;
use plain_shop::{Report, Result, Task};
use tokio::sync::{mpsc, oneshot};
use tokio::time::{sleep, timeout};

/// These two are the same in the graphile-worker project.
const WARM_UP: usize = 100;
const PAUSE: Duration = Duration::from_millis(10);

/// Does nothing.
#[command]
struct Ping;

struct Stopwatch(mpsc::UnboundedSender<Instant>);

impl Handle<Ping> for Stopwatch {
    async fn handle(&self, _: &Ping, _: &mut UnitOfWork) -> Outcome<()> {
        let _ = self.0.send(Instant::now());
        Ok(())
    }
}

pub(super) async fn measure(task: &Task) -> Result<Report> {
    let (sender, mut starts) = mpsc::unbounded_channel();
    let open = async || -> Result<_> {
        let database = Database::open(&task.database, shop_infrastructure::schema()).await?;
        let registry = Registry::standard().command::<Ping>();
        Ok((Bus::new(Stopwatch(sender.clone()), registry, database.clone())?, database))
    };
    // Two sets of connections, so that the worker can hear of a command only from PostgreSQL.
    let ((producer, _), (consumer, queue)) = (open().await?, open().await?);
    let (stop, stopped) = oneshot::channel::<()>();
    let worker = Worker::new(consumer.dispatcher().clone(), queue);
    let worker = tokio::spawn(worker.run_until(async { drop(stopped.await) }));

    let mut report = Report::default();
    for number in 0..WARM_UP + task.count {
        let enqueued = Instant::now();
        producer.enqueue(Ping).await?;
        let started = timeout(Duration::from_secs(30), starts.recv()).await?;
        if number >= WARM_UP {
            report.sample(started.ok_or("the worker has gone")? - enqueued);
        }
        sleep(PAUSE).await;
    }
    drop(stop);
    super::require_all_done(worker.await??)?;
    Ok(report)
}
