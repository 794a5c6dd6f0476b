//! `Bus::dispatch` against a direct call of the same handler, under an allocator that counts.

use std::alloc::System;
use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use ladework_bus::{Bus, Handle, Outcome, Registry, UnitOfWork, command};
use ladework_store::{Database, Schema};
use plain_shop::{Report, Result, Task};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// The least that a handler can do, so that the call is all there is to measure.
#[command(reply = u64)]
struct Increment {
    number: u64,
}

struct Counter;

impl Handle<Increment> for Counter {
    async fn handle(&self, command: &Increment, _: &mut UnitOfWork) -> Outcome<u64> {
        Ok(command.number() + 1)
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let task = Task::required()?;
    // A bus needs a store, though no call here touches it.
    let file = task.folder.join("unused.db");
    let database = Database::open(&file.to_string_lossy(), Schema::new("dispatch")).await?;
    let bus = Bus::new(Counter, Registry::empty().command::<Increment>(), database.clone())?;
    let mut work = UnitOfWork::new(Arc::new(database));

    let report = if task.contestant == "ladework" {
        count_up(task.count, async |command| black_box(&bus).dispatch(command, &mut work).await)
            .await
    } else {
        count_up(task.count, async |command| black_box(&Counter).handle(command, &mut work).await)
            .await
    };
    report?.print()
}

async fn count_up(
    calls: usize,
    mut call: impl AsyncFnMut(&Increment) -> Outcome<u64>,
) -> Result<Report> {
    let (region, started, mut number) = (Region::new(ALLOCATOR), Instant::now(), 0);
    for _ in 0..calls {
        number = call(black_box(&Increment::new(number))).await?;
    }
    let (report, change) = (Report::since(started), region.change());
    if number != calls as u64 {
        return Err(format!("{calls} calls counted to {number}").into());
    }
    Ok(Report { counted: change.allocations + change.reallocations, ..report })
}
