//! The worker, from start to stop.

use std::sync::Arc;

use futures_util::future::try_join;
use ladework_bus::ports::Queue;
use ladework_bus::{Dispatcher, Fault};
use tokio::sync::{Notify, Semaphore, watch};
use tokio_util::sync::CancellationToken;

use crate::calls::make_calls;
use crate::report::{Report, Reporter, Summary};
use crate::settings::Settings;
use crate::shared::Shared;
use crate::shift::{Shift, ShiftEnd};
use crate::timekeeper::Timekeeper;

/// Runs the commands of one bus from one queue.
#[must_use]
pub struct Worker {
    dispatcher: Dispatcher,
    queue: Box<dyn Queue>,
    settings: Settings,
    reporter: Reporter,
}

impl Worker {
    /// A worker with the default [`Settings`].
    pub fn new(dispatcher: Dispatcher, queue: impl Queue) -> Self {
        let (settings, reporter) = (Settings::default(), Reporter::default());
        Self { dispatcher, queue: Box::new(queue), settings, reporter }
    }

    /// Replaces the settings.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings: settings.workable(), ..self }
    }

    /// Calls `observer` with each [`Report`], from the worker's tasks. It must not block.
    pub fn observe(mut self, observer: impl Fn(Report<'_>) + Send + Sync + 'static) -> Self {
        self.reporter.observer = Some(Box::new(observer));
        self
    }

    /// Works until `stop` completes. Then it commits what has finished, and releases the rest
    /// without using up an attempt.
    ///
    /// It outlasts a database that is unavailable, and fails only on faults that waiting cannot
    /// cure, such as a bad cron expression or a missing table.
    pub async fn run_until(self, stop: impl Future<Output = ()>) -> Result<Summary, Fault> {
        self.work(false, stop).await
    }

    /// Works until no command or call is due or awaiting a retry, for this worker or any other.
    pub async fn drain(self) -> Result<Summary, Fault> {
        self.drain_until(std::future::pending()).await
    }

    /// As [`drain`](Self::drain), but stops early as [`run_until`](Self::run_until) does.
    pub async fn drain_until(self, stop: impl Future<Output = ()>) -> Result<Summary, Fault> {
        self.work(true, stop).await
    }

    async fn work(self, drain: bool, stop: impl Future<Output = ()>) -> Result<Summary, Fault> {
        let Self { dispatcher, queue, settings, reporter } = self;
        let shared = Arc::new(Shared {
            handlers: Semaphore::new(settings.concurrency),
            dispatcher,
            queue,
            settings,
            reporter,
            stop: CancellationToken::new(),
            retry_set: Notify::new(),
            call_asked: watch::Sender::new(()),
            due: Notify::new(),
        });
        let timekeeper = Timekeeper::new(&shared)?;
        let shifts = async {
            while Shift::new(shared.clone(), drain).work().await? == ShiftEnd::LeaseLost {
                tracing::warn!(
                    "the lease ran out, or a pause or a failover ended it; joining again"
                );
            }
            Ok(())
        };
        let stopping = async {
            stop.await;
            shared.stop.cancel();
            std::future::pending().await
        };
        tokio::select! {
            // In a fixed order, so that a simulation can repeat a run.
            biased;
            never = stopping => never,
            // A shift that is over has set the stop, which ends the calls too.
            ended = try_join(shifts, make_calls(&shared)) => ended.map(drop),
            fault = timekeeper.keep_time() => Err(fault),
        }?;
        Ok(shared.reporter.summary())
    }
}

impl std::fmt::Debug for Worker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Worker").field("settings", &self.settings).finish_non_exhaustive()
    }
}
