//! What a worker costs while it has nothing to do.

use std::process::Stdio;
use std::time::{Duration, Instant};

use ladework_store::Engine;
use plain_shop::{Result, ShipOrder};
use serde_json::json;
use tokio::time::sleep;

use super::Trial;
use crate::figures::{Figures, Metric};
use crate::lab::Lab;
use crate::orders::accept;
use crate::program::Process;
use crate::site::open_shop;
use crate::verify;

const START_UP: Duration = Duration::from_secs(1);
const WATCH: Duration = Duration::from_secs(10);

pub(super) async fn run(trial: Trial, lab: &mut Lab, engine: Engine) -> Result<Figures> {
    let site = lab.paid_orders(engine).await?;
    let mut command = trial.program().command()?;
    let worker = Process::start(command.args(["--db", &site.location]).stderr(Stdio::null()))?;
    sleep(START_UP).await;
    let (before, started) = (worker.processor_seconds()?, Instant::now());
    sleep(WATCH).await;
    let share = (worker.processor_seconds()? - before) / started.elapsed().as_secs_f64();

    // A worker that had died or hung would be idle too.
    let (bus, _) = open_shop(&site.location).await?;
    let shipment = accept(bus.dispatcher(), "ShipOrder", &json!(ShipOrder::nth(0)))?;
    bus.dispatcher().enqueue(shipment).await?;
    let enqueued = Instant::now();
    while site.count("ladework_queue").await? > 0 && enqueued.elapsed() < WATCH {
        sleep(Duration::from_millis(20)).await;
    }
    verify::shipped(&site, trial.contestant, 1).await?;
    Ok(Figures::of(Metric::PercentOfCore, share * 100.0))
}
