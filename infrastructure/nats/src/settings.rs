//! Where events go.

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
