//! What all the tasks of a worker share.

use ladework_bus::ports::Queue;
use ladework_bus::{Dispatcher, Fault};
use tokio::sync::{Notify, Semaphore, watch};
use tokio_util::sync::CancellationToken;

use crate::report::{Report, Reporter};
use crate::settings::Settings;

pub(crate) struct Shared {
    pub(crate) dispatcher: Dispatcher,
    pub(crate) queue: Box<dyn Queue>,
    pub(crate) settings: Settings,
    pub(crate) reporter: Reporter,
    pub(crate) handlers: Semaphore,
    pub(crate) stop: CancellationToken,
    /// Tells the timekeeper that a retry has been set.
    pub(crate) retry_set: Notify,
    /// Tells those that make calls that a commit has asked for one.
    pub(crate) call_asked: watch::Sender<()>,
    /// Tells the shift that something may have fallen due.
    pub(crate) due: Notify,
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
