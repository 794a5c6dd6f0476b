//! A worker for the fault tests to kill, freeze and starve.
//!
//! `tally-worker DATABASE [drain] [novel] [cron] [SETTING=NUMBER]...`, with times in milliseconds.

use std::error::Error;
use std::time::Duration;

use ladework_bus::Bus;
use ladework_store::Database;
use ladework_tests::{Add, Novel, Tallies, schema};
use ladework_worker::{Report, Settings, Worker};
use tokio::signal::unix::{SignalKind, signal};

/// Ends a process that writes past its limit on file size, unless it is caught.
const SIGXFSZ: i32 = 25;

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let mut terminated = signal(SignalKind::terminate())?;
    let _file_too_large = signal(SignalKind::from_raw(SIGXFSZ))?;
    let mut arguments = std::env::args().skip(1);
    let location = arguments.next().ok_or("name the database")?;

    let (mut registry, mut settings, mut drain) = (Tallies::registry(), Settings::default(), false);
    for argument in arguments {
        let (name, number) = argument.split_once('=').unwrap_or((&argument, "0"));
        let time = Duration::from_millis(number.parse()?);
        match name {
            "drain" => drain = true,
            "novel" => registry = registry.command::<Novel>(),
            "cron" => {
                registry =
                    registry.schedule("tick", "* * * * * *", Add::new("clock".parse()?, 1, None));
            }
            "batch" => settings.batch = number.parse()?,
            "attempts" => settings.attempts = number.parse()?,
            "lease" => settings.lease = time,
            "backoff" => (settings.backoff, settings.longest_backoff) = (time, time),
            "timeout" => settings.timeout = time,
            _ => return Err(format!("{argument} is not a setting").into()),
        }
    }

    let database = Database::open(&location, schema()).await?;
    eprintln!("the database is open");
    let bus = Bus::new(Tallies, registry, database.clone())?;
    let worker = Worker::new(bus.dispatcher().clone(), database).settings(settings);
    let worker = worker.observe(|report| {
        if let Report::Trouble(fault) = report {
            eprintln!("trouble: {fault}");
        }
    });
    let stop = async move { terminated.recv().await.unwrap_or_default() };
    let summary =
        if drain { worker.drain_until(stop).await? } else { worker.run_until(stop).await? };
    let (done, dead, unknown) = (summary.done, summary.dead, summary.unknown);
    println!("{}", serde_json::json!({ "done": done, "dead": dead, "unknown": unknown }));
    Ok(())
}
