//! Outlasts an outage of NATS or of the database.

use std::convert::Infallible;
use std::time::Duration;

use crate::RelayError;

const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);

/// The pause before the next connection, which doubles while none works.
#[derive(Debug)]
pub(crate) struct Backoff(Duration);

impl Backoff {
    pub(crate) fn new() -> Self {
        Self(FIRST_PAUSE)
    }

    /// Logs and counts why a connection ended, and waits.
    pub(crate) async fn after(
        &mut self,
        Err(error): Result<Infallible, RelayError>,
        meanwhile: &str,
        counter: &'static str,
    ) {
        tracing::warn!(error = error.to_string(), "{meanwhile}; trying again");
        metrics::counter!(counter).increment(1);
        tokio::time::sleep(self.0).await;
        self.0 = LONGEST_PAUSE.min(self.0 * 2);
    }
}
