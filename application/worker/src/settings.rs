//! What can be tuned.

use std::time::Duration;

/// How a [`Worker`](crate::Worker) runs. Start from `default()` and change fields.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Commands per claim. A worker holds up to three claims. Default 512.
    pub batch: usize,
    /// Handlers that run at once. Default 256.
    pub concurrency: usize,
    /// How long a silent worker keeps its lanes. It renews three times per lease. Default 6 s.
    pub lease: Duration,
    /// Attempts before a command that faults is dead. Default 5.
    pub attempts: usize,
    /// The longest pause before the first retry. It doubles each time. Default 1 s.
    pub backoff: Duration,
    /// Where the doubling stops. Default 10 min.
    pub longest_backoff: Duration,
    /// The limit on one attempt, whatever the bus's middleware allows. Default 10 min.
    pub timeout: Duration,
    /// How long running handlers get after a stop, before they are released. Default 1 s.
    pub grace: Duration,
    /// How long done and rejected commands and their keys are kept. Default 30 days.
    pub retention: Duration,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            batch: 512,
            concurrency: 256,
            lease: Duration::from_secs(6),
            attempts: 5,
            backoff: Duration::from_secs(1),
            longest_backoff: Duration::from_mins(10),
            timeout: Duration::from_mins(10),
            grace: Duration::from_secs(1),
            retention: Duration::from_hours(30 * 24),
        }
    }
}

impl Settings {
    /// Moves values that could not work to the nearest that can.
    pub(crate) fn workable(self) -> Self {
        const CENTURY: Duration = Duration::from_hours(100 * 365 * 24);
        Self {
            batch: self.batch.clamp(1, 1 << 16),
            concurrency: self.concurrency.clamp(1, 1 << 20),
            lease: self.lease.clamp(Duration::from_millis(100), Duration::from_hours(24)),
            attempts: self.attempts.max(1),
            longest_backoff: self.longest_backoff.min(CENTURY),
            retention: self.retention.min(CENTURY),
            grace: self.grace.min(CENTURY),
            ..self
        }
    }

    /// The pause after so many failed attempts: between half and all of the doubled backoff, so
    /// that commands that failed together do not come back together.
    pub(crate) fn pause(&self, failures: usize) -> Duration {
        let doubled = self.backoff.saturating_mul(1 << failures.saturating_sub(1).min(31));
        doubled.min(self.longest_backoff).mul_f64(f64::midpoint(fastrand::f64(), 1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_double_with_jitter_up_to_the_longest() {
        let settings = Settings::default();
        for (failures, longest) in [(1, 1), (2, 2), (4, 8), (11, 600), (usize::MAX, 600)] {
            let longest = Duration::from_secs(longest);
            let pauses: Vec<_> = (0..50).map(|_| settings.pause(failures)).collect();
            assert!(pauses.iter().all(|pause| (longest / 2..=longest).contains(pause)));
            assert!(pauses.iter().any(|pause| *pause != pauses[0]));
        }
    }
}
