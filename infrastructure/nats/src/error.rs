//! Why events were not relayed or taken in.

use ladework_bus::Fault;

/// Why events were not relayed or taken in. They stay where they are. No variant holds a password.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RelayError {
    /// A setting cannot be used.
    #[error("{0}")]
    Settings(String),
    /// NATS could not be reached, or refused the stream or a message.
    #[error("{0}")]
    Nats(String),
    /// The outbox could not be read or marked.
    #[error("the outbox is unavailable: {0}")]
    Outbox(#[from] Fault),
    /// A message's command could not be enqueued.
    #[error("the queue is unavailable: {0}")]
    Queue(Fault),
}
