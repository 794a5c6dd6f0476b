//! Takes `CloudEvent`s from a stream, enqueues their commands, and only then acknowledges them.

use std::convert::Infallible;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use async_nats::jetstream::consumer::{AckPolicy, PullConsumer, pull};
use async_nats::jetstream::{self, AckKind};
use futures_util::StreamExt;
use ladework_bus::{Dispatcher, Received};

use crate::binary::structured;
use crate::message::is_token;
use crate::retry::Backoff;
use crate::servers::Servers;
use crate::{InboxSettings, RelayError};

/// How long one request for a message stays open. A server that has gone is noticed after it.
const WAIT: Duration = Duration::from_secs(2);

/// Hands a bus the events of one stream that its registry
/// [receives](ladework_bus::Registry::receive).
///
/// A message is acknowledged once its command is committed to the queue, under the event's source
/// and id as its key. So an inbox may be killed at any point, and several may run at once.
#[derive(Debug)]
pub struct Inbox {
    dispatcher: Dispatcher,
    servers: Servers,
    settings: InboxSettings,
    taken: AtomicU64,
}

impl Inbox {
    /// Checks the settings. It does not connect yet, so NATS may be down.
    pub fn new(dispatcher: Dispatcher, settings: InboxSettings) -> Result<Self, RelayError> {
        if !is_token(&settings.stream) || !is_token(&settings.consumer) {
            let why = "the name of a stream or a consumer takes only letters, digits, - and _";
            return Err(RelayError::Settings(why.to_owned()));
        }
        let servers = Servers::new(&settings.url, settings.root_certificates.clone())?;
        Ok(Self { dispatcher, servers, settings, taken: AtomicU64::new(0) })
    }

    /// Takes messages until `stop` completes. While NATS or the database is down, it logs the cause
    /// and keeps trying.
    pub async fn run_until(&self, stop: impl Future<Output = ()>) {
        let keep_trying = async {
            let mut backoff = Backoff::new();
            loop {
                let ended = self.follow(&mut backoff).await;
                let meanwhile = "events wait in their stream";
                backoff.after(ended, meanwhile, "ladework_inbox_failures_total").await;
            }
        };
        tokio::select! {
            () = stop => {}
            () = keep_trying => {}
        }
    }

    /// Takes messages until the consumer has none left, and gives up at the first failure.
    pub async fn flush(&self) -> Result<(), RelayError> {
        let mut consumer = self.connect().await?;
        loop {
            let info = consumer.info().await.map_err(|why| self.trouble(&why))?;
            let left = info.num_pending + info.num_ack_pending as u64;
            if left == 0 {
                return Ok(());
            }
            for _ in 0..left {
                if !self.take(&consumer).await? {
                    break;
                }
            }
        }
    }

    /// How many messages this inbox has acknowledged.
    pub fn taken(&self) -> u64 {
        self.taken.load(Relaxed)
    }

    async fn follow(&self, backoff: &mut Backoff) -> Result<Infallible, RelayError> {
        let consumer = self.connect().await?;
        tracing::info!(stream = self.settings.stream, "taking events in");
        loop {
            self.take(&consumer).await?;
            *backoff = Backoff::new();
        }
    }

    async fn connect(&self) -> Result<PullConsumer, RelayError> {
        let InboxSettings { stream, consumer, subjects, .. } = &self.settings;
        let context = jetstream::new(self.servers.connect(consumer).await?);
        let stream = context.get_stream(stream).await.map_err(|why| self.trouble(&why))?;
        let wanted = pull::Config {
            durable_name: Some(consumer.clone()),
            filter_subject: subjects.clone().unwrap_or_default(),
            ack_policy: AckPolicy::Explicit,
            ack_wait: self.settings.redelivery,
            // With more, a message that is delivered again would come after later ones.
            max_ack_pending: 1,
            ..pull::Config::default()
        };
        let found = stream.get_or_create_consumer(consumer, wanted).await;
        let found = found.map_err(|why| self.trouble(&why))?;
        if found.cached_info().config.ack_policy != AckPolicy::Explicit {
            return Err(self.trouble(&"its consumer must have explicit acknowledgements"));
        }
        Ok(found)
    }

    /// Returns whether there was a message.
    async fn take(&self, consumer: &PullConsumer) -> Result<bool, RelayError> {
        let asked = consumer.batch().max_messages(1).expires(WAIT).messages().await;
        let Some(message) = asked.map_err(|why| self.trouble(&why))?.next().await else {
            // A request to a server or a consumer that has gone ends in the same way.
            return consumer.get_info().await.map(|_| false).map_err(|why| self.trouble(&why));
        };
        let message = message.map_err(|why| self.trouble(&why))?;
        let event = structured(message.headers.as_ref(), &message.payload);
        let received = match self.dispatcher.receive(&event).await {
            Ok(received) => received,
            Err(fault) => {
                // If this is lost, the message comes again all the same, only later.
                let _ = message.double_ack_with(AckKind::Nak(None)).await;
                return Err(RelayError::Queue(fault));
            }
        };
        let outcome = match received {
            Received::Enqueued => "enqueued",
            Received::Duplicate => "duplicate",
            Received::Unread => "unread",
            _ => "ignored",
        };
        metrics::counter!("ladework_inbox_messages_total", "outcome" => outcome).increment(1);
        message.double_ack().await.map_err(|why| self.trouble(&why))?;
        self.taken.fetch_add(1, Relaxed);
        Ok(true)
    }

    fn trouble(&self, why: &dyn std::fmt::Display) -> RelayError {
        RelayError::Nats(format!(
            "cannot read the JetStream stream {}: {why}",
            self.settings.stream
        ))
    }
}
