//! Runs a command again when another changed its aggregate first.

use std::time::Duration;

use super::{Call, Middleware};

/// Runs a directly sent command again, on fresh data, when its commit meets a conflict.
///
/// Without it a conflict is a fault. A worker always runs a conflicting command again.
#[derive(Debug, Clone, Copy)]
pub struct RetryOnConflict {
    times: u32,
}

impl RetryOnConflict {
    /// Gives up after this many retries. The default is 200, which takes about five seconds.
    pub fn times(times: u32) -> Self {
        Self { times }
    }
}

impl Default for RetryOnConflict {
    fn default() -> Self {
        Self::times(200)
    }
}

impl Middleware for RetryOnConflict {
    fn after_conflict(&self, _: Call<'_>, conflicts: u32) -> Option<Duration> {
        // Random, so that two senders that collided do not collide again.
        let longest_micros = 500 * u64::from(conflicts.min(100));
        (conflicts <= self.times).then(|| Duration::from_micros(fastrand::u64(..=longest_micros)))
    }
}
