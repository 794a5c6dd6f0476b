//! The worker program: enqueues files, works, and sums up.

mod tally;
mod tuning;

use std::convert::Infallible;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};
use ladework_bus::Fault;
use ladework_bus::ports::Ledger;
use ladework_worker::Summary;
use tokio::task::JoinError;
use tokio_util::sync::CancellationToken;

use self::tally::{Account, Tally};
pub(crate) use self::tuning::Tuning;
use crate::app::{App, Wired};
use crate::console::{Progress, print, print_json};
use crate::exit::{Exit, Result};
use crate::feed::{Fed, Source, feed};
use crate::signals::stop_on_signal;

#[derive(Args)]
pub(crate) struct Work {
    /// JSON Lines to enqueue first; - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) files: Vec<PathBuf>,
    /// Exit when no command is due or awaiting a retry
    #[arg(long)]
    pub(crate) drain: bool,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    /// Queue the lines that have no key even if their file was fed before
    #[arg(long)]
    again: bool,
    /// Serve Prometheus metrics at /metrics on this address, such as 127.0.0.1:9090
    #[cfg(feature = "metrics")]
    #[arg(long, value_name = "ADDRESS", value_parser = crate::metrics::address)]
    metrics: Option<std::net::SocketAddr>,
    #[command(flatten)]
    tuning: Tuning,
    #[cfg(feature = "nats")]
    #[command(flatten)]
    nats: crate::relay::Nats,
}

impl Work {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let started = Instant::now();
        let sources = Source::open_all(&self.files)?;
        let stop = stop_on_signal()?;
        let Some(wired) = stop.run_until_cancelled(app.open_all()).await.transpose()? else {
            return if sources.is_empty() { Ok(Exit::Success) } else { Err(unfinished()) };
        };
        #[cfg(feature = "metrics")]
        if let Some(address) = self.metrics {
            crate::metrics::listen(address, &wired.database, &app.console).await?;
        }
        #[cfg(feature = "nats")]
        let relay = self.nats.start(app, &wired)?;

        let mut fed = Fed::default();
        if !sources.is_empty() {
            let feeding = feed(sources, self.again, &wired.dispatcher, app);
            fed = stop.run_until_cancelled(feeding).await.ok_or_else(unfinished)??;
        }
        #[cfg(feature = "nats")]
        if let (Some(relay), true) = (&relay, self.drain) {
            stop.run_until_cancelled(relay.take_in(&app.console)).await;
        }
        let (summary, tally) = self.work(app, &wired, &stop).await?;

        #[cfg(feature = "nats")]
        if let Some(relay) = relay {
            stop.run_until_cancelled(relay.finish(&app.console)).await;
        }
        let account = Account::new(summary, fed, &tally, started.elapsed());
        if self.json {
            print_json(&account)?;
        } else {
            print(account.lines(app.identity.name, !self.files.is_empty()))?;
        }
        Ok(Exit::refused_if(account.has_losses()))
    }

    async fn work(
        &self,
        app: &App,
        wired: &Wired,
        stop: &CancellationToken,
    ) -> Result<(Summary, Arc<Tally>)> {
        let tally = Arc::new(Tally::default());
        let observer = tally.clone();
        let crew = self.tuning.crew(wired).equip(move |worker| {
            let observer = observer.clone();
            worker.observe(move |report| observer.note(report))
        });
        let stop = stop.clone();
        let working = if self.drain {
            tokio::spawn(crew.drain_until(stop))
        } else {
            app.console.note("Waiting for commands. Ctrl-C or SIGTERM stops the worker.");
            tokio::spawn(crew.run_until(stop))
        };
        let summary = tokio::select! {
            ended = working => joined(ended)?,
            damage = damage(wired), if self.drain => return Err(damage.into()),
            never = self.show_progress(app, wired, &tally) => match never {},
        };
        Ok((summary, tally))
    }

    async fn show_progress(&self, app: &App, wired: &Wired, tally: &Tally) -> Infallible {
        let on_terminal = app.console.draws();
        if !on_terminal && !self.drain {
            return std::future::pending().await;
        }
        // Counting the queue takes time from the work, so it is done only for a bar to look at.
        let has_end = on_terminal && self.drain;
        let mut progress = Progress::new(&app.console, "Working", has_end.then_some(0));
        let (mut total, mut count_at) = (0, Instant::now());
        loop {
            if has_end && count_at <= Instant::now() {
                let ended = tally.ended();
                total = wired.database.stats().await.map_or(total, |stats| ended + stats.pending);
                count_at = Instant::now() + Duration::from_secs(2);
            }
            if has_end {
                progress.set_total(total.max(tally.ended()));
            }
            progress.set(tally.ended());
            progress.set_message(tally.so_far());
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    }
}

/// A drain waits out any other outage, but this one would never end.
async fn damage(wired: &Wired) -> ladework_store::Error {
    loop {
        if let Some(damage) = wired.database.damage() {
            return damage;
        }
        tokio::time::sleep(Duration::from_millis(500)).await;
    }
}

/// What a worker's task ended with.
pub(crate) fn joined(
    ended: std::result::Result<std::result::Result<Summary, Fault>, JoinError>,
) -> Result<Summary> {
    Ok(ended.map_err(Fault::new)??)
}

fn unfinished() -> crate::exit::Error {
    Exit::CouldNotRun.because(
        "stopped before every line was enqueued; without --again, feeding the same files goes on \
         from there",
    )
}
