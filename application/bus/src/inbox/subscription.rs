//! Carries the events of one context to another, with no broker.

use std::pin::pin;
use std::time::Duration;

use futures_util::future::select;

use crate::clock::now;
use crate::{Dispatcher, Fault};

/// Events per read of the log.
const BATCH: u32 = 512;
const POLL: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);

/// Hands one bus the events of another that its registry [receives](crate::Registry::receive).
///
/// The subscriber keeps a bookmark in the publisher's log, and moves it in the commit that enqueues
/// the commands. So each event gives exactly one, in order, however many subscriptions run at once
/// and wherever one is stopped. A new subscriber starts with the first event ever recorded.
#[derive(Debug, Clone)]
#[must_use]
pub struct Subscription {
    source: String,
    publisher: Dispatcher,
    subscriber: Dispatcher,
}

impl Subscription {
    /// `source` is the name by which the subscriber knows the publisher. The bookmark is kept under
    /// it, so it must not change.
    pub fn new(source: &str, publisher: Dispatcher, subscriber: Dispatcher) -> Self {
        Self { source: source.to_owned(), publisher, subscriber }
    }

    /// Reads to the end of the publisher's log, and returns how many events it passed.
    pub async fn catch_up(&self) -> Result<u64, Fault> {
        let (source, store, mut passed) = (&*self.source, self.subscriber.store(), 0);
        loop {
            let from = store.bookmark(source).await?;
            let events = self.publisher.store().events_after(from, BATCH).await?;
            let Some(last) = events.last() else { return Ok(passed) };
            let receivers = &self.subscriber.executor().catalog.receivers;
            let wanted = events.iter().filter(|it| receivers.iter().any(|to| to.kind == it.name));
            let commands = wanted.filter_map(|event| {
                let message = self.publisher.cloud_event(event, source).to_string();
                self.subscriber.executor().envelope_for(message.as_bytes(), now())
            });
            if store.move_bookmark(source, from, last.position, commands.collect()).await? {
                passed += events.len() as u64;
            }
        }
    }

    /// Follows the log until `stop` completes. While a database is down, it logs the cause and keeps
    /// trying.
    pub async fn run_until(&self, stop: impl Future<Output = ()>) {
        let follow = async {
            let mut pause = POLL;
            loop {
                pause = match self.catch_up().await {
                    Ok(_) => POLL,
                    Err(fault) => {
                        let (source, fault) = (&self.source, fault.to_string());
                        tracing::warn!(source, fault, "events wait in their log; trying again");
                        LONGEST_PAUSE.min(pause * 2)
                    }
                };
                tokio::time::sleep(pause).await;
            }
        };
        select(pin!(stop), pin!(follow)).await;
    }
}
