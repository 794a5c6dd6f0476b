//! Fills a queue, and times a worker that empties it.

use std::process::Stdio;
use std::time::{Duration, Instant};

use ladework_bus::{Options, Payload};
use ladework_store::Engine;
use plain_shop::{Action, Result, ShipOrder};
use serde_json::json;

use super::{Trial, Work};
use crate::contestant::Contestant;
use crate::figures::{Figures, Metric};
use crate::lab::Lab;
use crate::orders::{self, accept, enqueue};
use crate::program::Process;
use crate::site::{Site, open_shop};
use crate::verify;

/// A placed order, which takes any number of `IncreaseOrderItemQuantity`s.
const HOT_ORDER: &str = "hot";

pub(super) async fn run(trial: Trial, lab: &mut Lab, engine: Engine) -> Result<Figures> {
    let site = if trial.work == Work::DrainMany {
        let site = lab.empty(engine).await?;
        orders::prepare(&site, trial.count).await?;
        site
    } else {
        lab.paid_orders(engine).await?
    };
    let shipments = if trial.work == Work::DrainHotSubject { trial.count / 2 } else { trial.count };
    let trial = match trial.work {
        Work::DrainHotSubject => Trial { count: shipments * 2, ..trial },
        _ => trial,
    };
    fill(trial, shipments, &site, lab).await?;
    site.settle().await?;

    let (seconds, megabytes) = if trial.work == Work::DrainWithInvoices {
        let mut worker = trial.program().command()?;
        worker.args(["--drain", "--db", &site.location]).stderr(Stdio::null());
        let started = Instant::now();
        let (_, megabytes) = Process::start(&mut worker)?.finish().await?;
        (started.elapsed().as_secs_f64(), megabytes)
    } else {
        let (report, megabytes) = trial.perform(Action::Drain, &site, lab).await?;
        (report.seconds, megabytes)
    };

    verify::shipped(&site, trial.contestant, shipments).await?;
    match trial.work {
        Work::DrainWithInvoices => verify::invoiced(&site, shipments).await?,
        Work::DrainBesideDelayed => {
            verify::equal("delayed commands", site.count("ladework_scheduled").await?, shipments)?;
        }
        Work::DrainHotSubject => {
            let line = format!("order_lines WHERE order_id = '{HOT_ORDER}'");
            let line = format!("{line} AND sku = 'TEAPOT-1L' AND quantity = 1 + {shipments}");
            verify::equal("lines with every increase", site.count(&line).await?, 1)?;
        }
        _ => {}
    }
    Ok(Figures::rate(trial.count, seconds).and(Metric::Megabytes, megabytes))
}

async fn fill(trial: Trial, shipments: usize, site: &Site, lab: &Lab) -> Result<()> {
    if !matches!(trial.contestant, Contestant::Ladework | Contestant::ByHand) {
        if trial.contestant == Contestant::Graphile {
            let all: Vec<_> = (0..shipments).map(ShipOrder::nth).collect();
            std::fs::write(site.folder.join("shipments.json"), serde_json::to_vec(&all)?)?;
        }
        trial.perform(Action::Enqueue, site, lab).await?;
        return verify::waiting(site, trial.contestant, "ShipOrder", shipments).await;
    }

    let (bus, _) = open_shop(&site.location).await?;
    let dispatcher = bus.dispatcher();
    let ship = |number| accept(dispatcher, "ShipOrder", &json!(ShipOrder::nth(number)));
    match trial.work {
        Work::DrainHotSubject => {
            let order = orders::place_order(HOT_ORDER, 0);
            dispatcher.send(accept(dispatcher, "PlaceOrder", &order)?).await?;
            let more = json!({"order_id": HOT_ORDER, "sku": "TEAPOT-1L", "by": 1});
            let increase = || accept(dispatcher, "IncreaseOrderItemQuantity", &more);
            return enqueue(dispatcher, (0..shipments).flat_map(|n| [ship(n), increase()])).await;
        }
        Work::DrainBesideDelayed => {
            let tomorrow = Options::new().run_at(chrono::Utc::now() + Duration::from_hours(24));
            let deliveries = (0..shipments).map(|number| {
                let payload = json!({"order_id": plain_shop::order_id(number)}).to_string();
                Ok(dispatcher.accept("DeliverOrder", Payload::Json(&payload), tomorrow.clone())?)
            });
            enqueue(dispatcher, deliveries).await?;
        }
        _ => {}
    }
    enqueue(dispatcher, (0..shipments).map(ship)).await
}
