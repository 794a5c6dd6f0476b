//! Where events go, and where they come from.

use std::path::PathBuf;
use std::time::Duration;

/// Where a [`Relay`](crate::Relay) publishes. Start from [`new`](Self::new) and change fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// `nats://` or `tls://` URLs with commas between. The first may hold `user:password@` or
    /// `token@`.
    pub url: String,
    /// A PEM file of certificates to trust. With one, TLS is required.
    pub root_certificates: Option<PathBuf>,
    /// The stream's name. It is created if it is missing, and is otherwise left as it is.
    pub stream: String,
    /// Subjects are this, the aggregate's name and the event's name, with dots between.
    pub prefix: String,
    /// The `source` of each message.
    pub source: String,
    /// How long a stream that the relay creates remembers ids. Default 10 min.
    pub duplicate_window: Duration,
    /// How often an empty outbox is looked at. Default 100 ms.
    pub poll: Duration,
}

impl Settings {
    /// For the context `library`, the stream is `LIBRARY` and the prefix is `library.events`.
    pub fn new(context: &str, url: &str) -> Self {
        Self {
            url: url.to_owned(),
            root_certificates: None,
            stream: context.to_uppercase(),
            prefix: format!("{context}.events"),
            source: context.to_owned(),
            duplicate_window: Duration::from_mins(10),
            poll: Duration::from_millis(100),
        }
    }
}

/// Leaves out the URL, which may hold a password.
impl std::fmt::Debug for Settings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { stream, prefix, .. } = self;
        f.debug_struct("Settings")
            .field("stream", stream)
            .field("prefix", prefix)
            .finish_non_exhaustive()
    }
}

/// What an [`Inbox`](crate::Inbox) reads. Start from [`new`](Self::new) and change fields.
///
/// The consumer is created if it is missing, and is otherwise left as it is.
#[derive(Clone)]
#[non_exhaustive]
pub struct InboxSettings {
    /// As [`Settings::url`].
    pub url: String,
    /// As [`Settings::root_certificates`].
    pub root_certificates: Option<PathBuf>,
    /// The stream's name. Until it exists, the inbox keeps trying.
    pub stream: String,
    /// The name of the durable consumer. All processes of one context use the same.
    pub consumer: String,
    /// Only messages with these subjects, such as `shop.events.order.>`. Default all.
    pub subjects: Option<String>,
    /// How long a message that is not acknowledged waits to be delivered again. Default 10 s.
    pub redelivery: Duration,
}

impl InboxSettings {
    /// The consumer is named after the context that reads.
    pub fn new(context: &str, url: &str, stream: &str) -> Self {
        Self {
            url: url.to_owned(),
            root_certificates: None,
            stream: stream.to_owned(),
            consumer: context.to_owned(),
            subjects: None,
            redelivery: Duration::from_secs(10),
        }
    }
}

/// Leaves out the URL, which may hold a password.
impl std::fmt::Debug for InboxSettings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("InboxSettings")
            .field("stream", &self.stream)
            .field("consumer", &self.consumer)
            .finish_non_exhaustive()
    }
}
