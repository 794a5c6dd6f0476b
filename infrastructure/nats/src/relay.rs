//! Reads the outbox, publishes, and marks what the stream has stored.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use futures_util::future::join_all;
use ladework_bus::Dispatcher;
use ladework_bus::ports::{Outbox, RecordedEvent};
use tokio::time::sleep;

use crate::link::{Destination, Link};
use crate::message::Message;
use crate::retry::Backoff;
use crate::{RelayError, Settings};

/// Events per read of the outbox.
const BATCH: u32 = 512;

/// Publishes the events of one database to one stream.
///
/// An event is published only after the stream has stored the one before it of the same aggregate.
/// So several relays may run at once, and one may be dropped or killed at any point: that can only
/// repeat an event, under the same id.
pub struct Relay {
    dispatcher: Dispatcher,
    outbox: Box<dyn Outbox>,
    destination: Destination,
    relayed: AtomicU64,
    duplicates: AtomicU64,
}

impl Relay {
    /// Checks the settings. It does not connect yet, so NATS may be down.
    pub fn new(
        dispatcher: Dispatcher,
        outbox: impl Outbox,
        settings: Settings,
    ) -> Result<Self, RelayError> {
        let destination = Destination::new(settings)?;
        let (relayed, duplicates) = Default::default();
        Ok(Self { dispatcher, outbox: Box::new(outbox), destination, relayed, duplicates })
    }

    /// Relays until `stop` completes. While NATS or the database is down, it logs the cause and
    /// keeps trying.
    pub async fn run_until(&self, stop: impl Future<Output = ()>) {
        let keep_trying = async {
            let mut backoff = Backoff::new();
            loop {
                let ended = self.follow(&mut backoff).await;
                let meanwhile = "events wait in the outbox";
                backoff.after(ended, meanwhile, "ladework_relay_failures_total").await;
            }
        };
        tokio::select! {
            () = stop => {}
            () = keep_trying => {}
        }
    }

    /// Relays until the outbox is empty, and gives up at the first failure.
    pub async fn flush(&self) -> Result<(), RelayError> {
        let link = self.destination.connect().await?;
        while self.relay_batch(&link).await? > 0 {}
        Ok(())
    }

    /// How many events this relay has published and marked.
    pub fn relayed(&self) -> u64 {
        self.relayed.load(Relaxed)
    }

    /// How many events the stream had already, from within its duplicate window. It has not stored
    /// them again, so no consumer gets them again.
    pub fn duplicates(&self) -> u64 {
        self.duplicates.load(Relaxed)
    }

    fn count_duplicate(&self) {
        metrics::counter!("ladework_events_duplicate_total").increment(1);
        let so_far = self.duplicates.fetch_add(1, Relaxed) + 1;
        // Ever more rarely, since several relays repeat each other all day.
        if so_far == 10_u64.pow(so_far.ilog10()) {
            tracing::warn!(
                so_far,
                "the stream drops events that repeat within its duplicate window"
            );
        }
    }

    async fn follow(&self, backoff: &mut Backoff) -> Result<std::convert::Infallible, RelayError> {
        let link = self.destination.connect().await?;
        tracing::info!(stream = self.destination.settings.stream, "relaying events");
        loop {
            let relayed = self.relay_batch(&link).await?;
            *backoff = Backoff::new();
            if relayed == 0 {
                sleep(self.destination.settings.poll).await;
            }
        }
    }

    /// Aggregates go side by side, and each one's events one after the other.
    async fn relay_batch(&self, link: &Link) -> Result<usize, RelayError> {
        let events = self.outbox.unrelayed(BATCH).await?;
        let mut aggregates = BTreeMap::<_, Vec<_>>::new();
        for event in &events {
            aggregates.entry(&event.subject).or_default().push(event);
        }
        let mut aggregates: Vec<_> = aggregates.into_values().collect();
        aggregates.sort_by_key(|events| events[0].position);

        let (mut stored, mut outcome) = (Vec::new(), Ok(()));
        let publishing = aggregates.iter().map(|events| self.publish_in_order(link, events));
        for (events, end) in join_all(publishing).await {
            stored.extend(events);
            outcome = outcome.and(end);
        }
        if !stored.is_empty() {
            self.outbox.mark(&stored).await?;
            self.relayed.fetch_add(stored.len() as u64, Relaxed);
            metrics::counter!("ladework_events_relayed_total").increment(stored.len() as u64);
        }
        outcome.map(|()| stored.len())
    }

    /// Returns the events that were stored, and what stopped the rest.
    async fn publish_in_order<'a>(
        &self,
        link: &Link,
        events: &[&'a RecordedEvent],
    ) -> (Vec<&'a RecordedEvent>, Result<(), RelayError>) {
        let mut stored = Vec::new();
        let publishing = async {
            for event in events {
                let Settings { source, prefix, .. } = &self.destination.settings;
                let body = self.dispatcher.cloud_event(event, source);
                if link.publish(Message::new(event, body, prefix, link.largest_body)).await? {
                    self.count_duplicate();
                }
                stored.push(*event);
            }
            Ok(())
        };
        let end = publishing.await;
        (stored, end)
    }
}

impl std::fmt::Debug for Relay {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Relay").field(&self.destination.settings).finish()
    }
}
