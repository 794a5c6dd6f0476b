//! The worker, from start to stop.

use std::sync::Arc;

use ladework_bus::ports::Queue;
use ladework_bus::{Dispatcher, Fault};
use tokio::sync::{Notify, Semaphore};
use tokio_util::sync::CancellationToken;

use crate::report::Reporter;
use crate::shift::{Shift, ShiftEnd};
use crate::timekeeper::Timekeeper;
use crate::{Report, Settings, Summary};

/// Runs the commands of one bus from one queue.
#[must_use]
pub struct Worker {
    dispatcher: Dispatcher,
    queue: Box<dyn Queue>,
    settings: Settings,
    reporter: Reporter,
}

/// What all the tasks of a worker share.
pub(crate) struct Shared {
    pub(crate) dispatcher: Dispatcher,
    pub(crate) queue: Box<dyn Queue>,
    pub(crate) settings: Settings,
    pub(crate) reporter: Reporter,
    pub(crate) handlers: Semaphore,
    pub(crate) stop: CancellationToken,
    /// Tells the timekeeper that a retry has been set.
    pub(crate) retry_set: Notify,
    /// Tells the shift that something may have fallen due.
    pub(crate) due: Notify,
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

    /// Works until no command is due or awaiting a retry, for this worker or any other.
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
            due: Notify::new(),
        });
        let timekeeper = Timekeeper::new(&shared)?;
        let shifts = async {
            while Shift::new(shared.clone(), drain).work().await? == ShiftEnd::LeaseLost {
                tracing::warn!("another worker took over after the lease ran out; joining again");
            }
            Ok(())
        };
        let stopping = async {
            stop.await;
            shared.stop.cancel();
            std::future::pending().await
        };
        tokio::select! {
            ended = shifts => ended,
            fault = timekeeper.keep_time() => Err(fault),
            never = stopping => never,
        }?;
        Ok(shared.reporter.summary())
    }
}

impl Shared {
    /// Reports an unavailable database and goes on. Any other fault ends the worker.
    pub(crate) fn endure<T>(&self, result: Result<T, Fault>) -> Result<Option<T>, Fault> {
        match result {
            Err(fault) if fault.is_unavailable() => {
                self.reporter.report(Report::Trouble(&fault));
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}

impl std::fmt::Debug for Worker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Worker").field("settings", &self.settings).finish_non_exhaustive()
    }
}
