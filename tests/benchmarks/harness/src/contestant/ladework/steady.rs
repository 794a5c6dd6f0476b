//! Places, pays, ships and invoices new orders for minutes, as fast as the worker takes them.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use ladework_worker::Worker;
use plain_shop::{Report, Result, ShipOrder, Task, order_id};
use serde_json::json;
use tokio::sync::oneshot;

use crate::orders::{self, accept};
use crate::site::open_shop;

const COMMANDS_PER_ORDER: usize = 4;
const ORDERS_AT_A_TIME: usize = 500;
/// The producer waits while this many commands are outstanding.
const BACKLOG: usize = 20_000;

/// Reports the rate in each fifth of the time, and the number of orders.
pub(super) async fn measure(task: &Task) -> Result<Report> {
    let (bus, database) = open_shop(&task.database).await?;
    let dispatcher = bus.dispatcher();
    let ended = Arc::new(AtomicUsize::new(0));
    let counter = ended.clone();
    let worker = Worker::new(dispatcher.clone(), database.clone()).observe(move |report| {
        counter.fetch_add(matches!(report, ladework_worker::Report::Ended(_)).into(), Relaxed);
    });
    let (stop, stopped) = oneshot::channel::<()>();
    let worker = tokio::spawn(worker.run_until(async { drop(stopped.await) }));

    let mut report = Report::default();
    let fifth = Duration::from_mins(task.count as u64) / 5;
    for _ in 0..5 {
        let (started, before) = (Instant::now(), ended.load(Relaxed));
        while started.elapsed() < fifth && !worker.is_finished() {
            if report.counted * COMMANDS_PER_ORDER > ended.load(Relaxed) + BACKLOG {
                tokio::time::sleep(Duration::from_millis(5)).await;
                continue;
            }
            let numbers = report.counted..report.counted + ORDERS_AT_A_TIME;
            report.counted = numbers.end;
            let commands = numbers.flat_map(|number| {
                let id = order_id(number);
                [
                    accept(dispatcher, "PlaceOrder", &orders::place_order(&id, number)),
                    accept(dispatcher, "PayOrder", &orders::pay_order(&id)),
                    accept(dispatcher, "ShipOrder", &json!(ShipOrder::nth(number))),
                ]
            });
            orders::enqueue(dispatcher, commands).await?;
        }
        let rate = (ended.load(Relaxed) - before) as f64 / started.elapsed().as_secs_f64();
        eprint!("{rate:.0}/s, ");
        report.samples.push(rate);
    }
    drop(stop);
    super::require_all_done(worker.await??)?;
    super::require_all_done(Worker::new(dispatcher.clone(), database).drain().await?)?;
    Ok(report)
}
