//! Ladework's side: the shop with its usual middleware, through the public API.

mod crew;
mod latency;
mod reading;
mod sharing;
mod steady;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use ladework_bus::Options;
use ladework_worker::{Settings, Summary, Worker};
use plain_shop::{Action, Report, Result, Task};
use shop_application::orders::ShipOrder;
use tokio::sync::watch;

use crate::orders;
use crate::site::open_shop;

pub(super) async fn perform(task: &Task) -> Result<Report> {
    match task.action {
        Action::Enqueue => enqueue(task).await,
        Action::Drain => drain(task).await,
        Action::Sell => sharing::measure(task).await,
        Action::Ask => reading::ask(task).await,
        Action::Project => reading::project(task).await,
        Action::Send => send(task).await,
        Action::Latency => latency::measure(task).await,
        Action::Steady => steady::measure(task).await,
        _ => Err(task.unknown()),
    }
}

fn shipments(count: usize) -> Result<Vec<ShipOrder>> {
    let read =
        |number| serde_json::from_value(serde_json::json!(plain_shop::ShipOrder::nth(number)));
    Ok((0..count).map(read).collect::<serde_json::Result<_>>()?)
}

async fn enqueue(task: &Task) -> Result<Report> {
    let (bus, _) = open_shop(&task.database).await?;
    let (shipments, chunk) = (shipments(task.count)?, task.setting("chunk")?);
    let started = Instant::now();
    let accepted = shipments.into_iter().map(|command| Ok(bus.accept(command, Options::new())?));
    orders::enqueue_in_chunks(bus.dispatcher(), accepted, chunk).await?;
    Ok(Report::since(started))
}

/// The clock stops at the commit of the last command that was there at the start. The follow-ups
/// are behind it in the queue, and the few that have run by then count against us.
async fn drain(task: &Task) -> Result<Report> {
    let (bus, database) = open_shop(&task.database).await?;
    let mut settings = Settings::default();
    settings.batch = task.setting("batch")?;
    settings.concurrency = task.setting("concurrency")?;

    let (finish, mut finished) = watch::channel(None);
    let (left, outcome) = (Arc::new(AtomicUsize::new(task.count)), finish.subscribe());
    let started = Instant::now();
    let worker = Worker::new(bus.dispatcher().clone(), database).settings(settings);
    let worker = worker.observe(move |report| {
        if let ladework_worker::Report::Ended(receipt) = report
            && &*receipt.envelope.name != "IssueInvoice"
            && left.fetch_sub(1, Relaxed) == 1
        {
            finish.send_replace(Some(started.elapsed().as_secs_f64()));
        }
    });
    let stop = async move { drop(finished.changed().await) };
    require_all_done(tokio::spawn(worker.drain_until(stop)).await??)?;
    let seconds = outcome.borrow().ok_or("the queue ran dry early")?;
    Ok(Report { seconds, ..Report::default() })
}

async fn send(task: &Task) -> Result<Report> {
    let (bus, _) = open_shop(&task.database).await?;
    let shipments = shipments(task.count)?;
    let sending = tokio::spawn(async move {
        let mut report = Report::default();
        for command in shipments {
            let started = Instant::now();
            bus.send(command).await?;
            report.sample(started.elapsed());
        }
        Ok(report)
    });
    sending.await?
}

fn require_all_done(summary: Summary) -> Result<()> {
    if summary.rejected + summary.dead + summary.unknown > 0 {
        return Err(format!("not every command was done: {summary:?}").into());
    }
    Ok(())
}
