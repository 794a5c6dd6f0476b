//! effectum, with its queue in a file of its own, as it requires.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use effectum::{Job, JobRunner, Queue, RunningJob, Worker};
use plain_shop::sqlite::{Desk, connect};
use plain_shop::{Action, Report, Result, ShipOrder, Task};

#[derive(Clone)]
struct Context {
    desk: Desk,
    queue: Arc<Queue>,
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").finish_non_exhaustive()
    }
}

#[tokio::main]
async fn main() -> Result<()> {
    let task = Task::required()?;
    let file = task.folder.join("effectum.db");
    // effectum 0.7 asks for WAL under a pragma that does not exist, and is far slower without it.
    // The mode stays with the file. Its `synchronous = NORMAL` cannot be raised.
    connect(&file.to_string_lossy())?;
    let queue = Arc::new(Queue::new(&file).await?);
    let report = match task.action {
        Action::Enqueue => enqueue(&task, &queue).await?,
        Action::Drain => drain(&task, &queue).await?,
        _ => return Err(task.unknown()),
    };
    queue.close(Duration::from_secs(30)).await?;
    report.print()
}

async fn enqueue(task: &Task, queue: &Queue) -> Result<Report> {
    let job = |number| Ok(Job::builder("ShipOrder").json_payload(&ShipOrder::nth(number))?.build());
    let started = Instant::now();
    queue.add_jobs((0..task.count).map(job).collect::<Result<_>>()?).await?;
    Ok(Report::since(started))
}

async fn drain(task: &Task, queue: &Arc<Queue>) -> Result<Report> {
    // The follow-up goes to the other file, so it cannot be in the shipment's transaction.
    let desk = Desk::open(&task.database, |_, _, _| Ok(()))?;
    let concurrency = task.setting("concurrency")?;
    let started = Instant::now();
    let worker = Worker::builder(queue, Context { desk, queue: queue.clone() })
        .jobs([JobRunner::builder("ShipOrder", ship).build()])
        .min_concurrency(task.setting("refill")?.min(concurrency).try_into()?)
        .max_concurrency(concurrency.try_into()?)
        .build()
        .await?;
    while worker.counts().finished < task.count as u64 {
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
    let report = Report::since(started);
    worker.unregister(None).await?;
    Ok(report)
}

async fn ship(job: RunningJob, context: Context) -> Result<()> {
    let command: ShipOrder = job.json_payload()?;
    let invoice = Job::builder("IssueInvoice").payload(command.follow_up()?.into_bytes());
    context.desk.ship(command).await?;
    invoice.add_to(&context.queue).await?;
    Ok(())
}
