//! The workers of all contexts of a program, and the subscriptions between them.

use std::sync::Arc;

use ladework_bus::{Dispatcher, Fault, Subscription};
use ladework_store::Database;
use ladework_worker::{Settings, Summary, Worker};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use crate::app::Wired;

type Equip = Arc<dyn Fn(Worker) -> Worker + Send + Sync>;

pub(crate) struct Crew {
    contexts: Vec<(Dispatcher, Database)>,
    subscriptions: Vec<Subscription>,
    settings: Settings,
    equip: Equip,
}

impl Crew {
    pub(crate) fn new(wired: &Wired, settings: Settings) -> Self {
        let all = || std::iter::once(wired).chain(&wired.others);
        let pairs = all().flat_map(|from| all().map(move |to| (from, to)));
        let subscriptions = pairs
            .filter(|(from, to)| from.name != to.name && to.dispatcher.receives_from(from.name))
            .map(|(from, to)| {
                Subscription::new(from.name, from.dispatcher.clone(), to.dispatcher.clone())
            });
        Self {
            contexts: all().map(|it| (it.dispatcher.clone(), it.database.clone())).collect(),
            subscriptions: subscriptions.collect(),
            settings,
            equip: Arc::new(|worker| worker),
        }
    }

    /// Changes each worker before it starts.
    pub(crate) fn equip(self, equip: impl Fn(Worker) -> Worker + Send + Sync + 'static) -> Self {
        Self { equip: Arc::new(equip), ..self }
    }

    pub(crate) async fn run_until(self, stop: CancellationToken) -> Result<Summary, Fault> {
        let mut following = JoinSet::new();
        for subscription in self.subscriptions.clone() {
            following.spawn(async move { subscription.run_until(std::future::pending()).await });
        }
        self.work(false, &stop, Summary::default()).await
    }

    /// Until no context has a command to run or an event to take in.
    pub(crate) async fn drain_until(self, stop: CancellationToken) -> Result<Summary, Fault> {
        let mut summary = Summary::default();
        loop {
            summary = self.work(true, &stop, summary).await?;
            let mut passed = 0;
            for subscription in &self.subscriptions {
                passed +=
                    stop.run_until_cancelled(subscription.catch_up()).await.unwrap_or(Ok(0))?;
            }
            if passed == 0 {
                return Ok(summary);
            }
        }
    }

    /// Adds what the workers did to `total`. If one fails, the others are stopped.
    async fn work(
        &self,
        drain: bool,
        stop: &CancellationToken,
        mut total: Summary,
    ) -> Result<Summary, Fault> {
        let (stop, mut workers) = (stop.child_token(), JoinSet::new());
        for (dispatcher, database) in self.contexts.iter().cloned() {
            let worker =
                (self.equip)(Worker::new(dispatcher, database).settings(self.settings.clone()));
            let stop = stop.clone().cancelled_owned();
            if drain {
                workers.spawn(worker.drain_until(stop));
            } else {
                workers.spawn(worker.run_until(stop));
            }
        }
        let mut fault = None;
        while let Some(ended) = workers.join_next().await {
            match ended.map_err(Fault::new).flatten() {
                Ok(summary) => {
                    total.done += summary.done;
                    total.rejected += summary.rejected;
                    total.dead += summary.dead;
                    total.retried += summary.retried;
                    total.unknown += summary.unknown;
                }
                Err(first) => {
                    stop.cancel();
                    fault.get_or_insert(first);
                }
            }
        }
        fault.map_or(Ok(total), Err)
    }
}
