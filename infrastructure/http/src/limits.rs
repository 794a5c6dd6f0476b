//! How much a server takes on.

use std::time::Duration;

use ladework_bus::MAX_PAYLOAD_BYTES;

/// The limits of an [`Api`](crate::Api). Start from `default()` and change fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The longest body; a longer one gets 413. Default 8 MiB, which is the most the bus reads.
    pub body_bytes: usize,
    /// Requests in progress at once; one more gets 503. Default 1,024.
    pub concurrent_requests: usize,
    /// How long a client has to send its headers, and then its body. Default 30 s.
    pub read_timeout: Duration,
    /// How long a connection is kept between requests. Default 620 s: a load balancer answers 502
    /// if it is not the one to close, and the common ones wait for 60 to 600 s.
    pub idle_timeout: Duration,
    /// How long requests in progress get after a stop. Default 30 s.
    pub grace: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            body_bytes: MAX_PAYLOAD_BYTES,
            concurrent_requests: 1024,
            read_timeout: Duration::from_secs(30),
            idle_timeout: Duration::from_secs(620),
            grace: Duration::from_secs(30),
        }
    }
}
