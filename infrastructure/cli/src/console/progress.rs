//! Shows that long work is getting on.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::Console;

/// How often a plain line is written where there is no terminal.
const PLAIN_EVERY: Duration = Duration::from_secs(5);

const BAR: &str = "{prefix} [{bar:24}] {human_pos}/{human_len} {eta} {wide_msg}";
const SPINNER: &str = "{spinner} {prefix} {human_pos} {wide_msg}";

/// A bar on a terminal, else a line now and then. It is cleared when dropped.
pub(crate) struct Progress {
    console: Console,
    bar: ProgressBar,
    label: &'static str,
    written_at: Instant,
}

impl Progress {
    pub(crate) fn new(console: &Console, label: &'static str, total: Option<u64>) -> Self {
        let bar = console.bars.add(ProgressBar::no_length());
        if let Ok(style) = ProgressStyle::with_template(total.map_or(SPINNER, |_| BAR)) {
            bar.set_style(style.progress_chars("=> "));
        }
        bar.set_prefix(label);
        total.inspect(|total| bar.set_length(*total));
        Self { console: console.clone(), bar, label, written_at: Instant::now() }
    }

    pub(crate) fn set_total(&self, total: u64) {
        self.bar.set_length(total);
    }

    pub(crate) fn set_message(&self, message: String) {
        self.bar.set_message(message);
    }

    pub(crate) fn set(&mut self, position: u64) {
        self.bar.set_position(position);
        if !self.console.draws() && self.written_at.elapsed() >= PLAIN_EVERY {
            self.written_at = Instant::now();
            let total = self.bar.length().map(|total| format!(" of {total}")).unwrap_or_default();
            self.console.note(format_args!("{} {position}{total}", self.label));
        }
    }
}

impl Console {
    /// Whether there is a terminal to draw a bar on.
    pub(crate) fn draws(&self) -> bool {
        !self.bars.is_hidden()
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
        self.console.bars.remove(&self.bar);
    }
}
