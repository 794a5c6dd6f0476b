//! apalis on either database. Its queue shares the shop's database, so the follow-up is one more
//! insert in the shipment's transaction rather than a second commit.

mod on_postgres;
mod on_sqlite;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use apalis::prelude::WorkerContext;
use plain_shop::{Result, ShipOrder, Task};

#[tokio::main]
async fn main() -> Result<()> {
    let task = Task::required()?;
    let report = if task.is_on_postgres() {
        on_postgres::perform(&task).await?
    } else {
        on_sqlite::perform(&task).await?
    };
    report.print()
}

/// The shipments, in the chunks that are pushed together.
fn chunks(task: &Task) -> Result<Vec<Vec<ShipOrder>>> {
    let all: Vec<_> = (0..task.count).map(ShipOrder::nth).collect();
    Ok(all.chunks(task.setting("chunk").unwrap_or(10_000)).map(<[_]>::to_vec).collect())
}

/// Stops the worker after the last job. It then stores the results that it still holds.
#[derive(Clone)]
struct Countdown(Arc<AtomicUsize>);

impl Countdown {
    fn new(task: &Task) -> Self {
        Self(Arc::new(AtomicUsize::new(task.count)))
    }

    fn tick(&self, worker: &WorkerContext) -> Result<()> {
        if self.0.fetch_sub(1, Relaxed) == 1 {
            worker.stop()?;
        }
        Ok(())
    }
}
