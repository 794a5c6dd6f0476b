//! Stops waiting for a handler.

use std::time::Duration;

use async_trait::async_trait;

use super::{Call, Handled, Middleware, Next};
use crate::{Fault, Message, Outcome};

/// Fails a message whose handler takes too long. Nothing of that run is committed.
///
/// A handler can be stopped only where it awaits. Move blocking work to `spawn_blocking`.
#[derive(Debug, Clone)]
#[must_use]
pub struct Timeout {
    limit: Duration,
    exceptions: Vec<(&'static str, Duration)>,
}

impl Timeout {
    /// The same limit for every message. The default is 30 seconds.
    pub fn after(limit: Duration) -> Self {
        Self { limit, exceptions: Vec::new() }
    }

    /// Another limit for the message `M`.
    pub fn except<M: Message>(mut self, limit: Duration) -> Self {
        self.exceptions.push((M::NAME, limit));
        self
    }
}

impl Default for Timeout {
    fn default() -> Self {
        Self::after(Duration::from_secs(30))
    }
}

#[async_trait]
impl Middleware for Timeout {
    async fn around(&self, call: Call<'_>, next: Next<'_>) -> Outcome<Handled> {
        let exception = self.exceptions.iter().find(|(name, _)| *name == call.name());
        let limit = exception.map_or(self.limit, |(_, limit)| *limit);
        tokio::time::timeout(limit, next.run()).await.unwrap_or_else(|_| {
            Err(Fault::new(format_args!("{} timed out after {limit:?}", call.name())).into())
        })
    }
}
