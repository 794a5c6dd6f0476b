//! Counts and latencies per command, through the `metrics` facade.

use std::sync::OnceLock;
use std::time::Duration;

use metrics::{Counter, Histogram, counter, histogram};

use crate::ports::Ending;

/// Handles are looked up on first use, so the recorder must be installed before a command ends.
pub(crate) struct Meters {
    command: &'static str,
    handles: OnceLock<Handles>,
}

struct Handles {
    done: Counter,
    rejected: Counter,
    dead: Counter,
    latency: Histogram,
}

impl Meters {
    pub(crate) fn new(command: &'static str) -> Self {
        Self { command, handles: OnceLock::new() }
    }

    /// `latency` runs from the time a command was due until its commit.
    pub(crate) fn count(&self, ending: &Ending, latency: Duration) {
        let handles = self.handles.get_or_init(|| {
            let command = self.command;
            let total = |outcome: &'static str| {
                counter!("ladework_commands_total", "command" => command, "outcome" => outcome)
            };
            Handles {
                done: total("done"),
                rejected: total("rejected"),
                dead: total("dead"),
                latency: histogram!("ladework_command_latency_seconds", "command" => command),
            }
        });
        match ending {
            Ending::Done(_) => handles.done.increment(1),
            Ending::Rejected(_) => handles.rejected.increment(1),
            Ending::Dead => handles.dead.increment(1),
        }
        handles.latency.record(latency);
    }
}
