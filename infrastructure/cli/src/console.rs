//! Standard output and standard error. Whatever may hold users' text is escaped on its way here.

mod escape;
mod progress;

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use indicatif::{MultiProgress, ProgressDrawTarget};

pub(crate) use self::progress::Progress;
use crate::exit::{Exit, Result};
use crate::logs::Format;

/// Standard error: notes for a person, which become log events when logs are JSON.
#[derive(Clone)]
pub(crate) struct Console {
    format: Format,
    bars: MultiProgress,
}

/// The `tracing` target of those events.
pub(crate) const NOTES: &str = "ladework_cli::console";

impl Console {
    pub(crate) fn new(format: Format) -> Self {
        let target = match format {
            Format::Text => ProgressDrawTarget::stderr(),
            Format::Json => ProgressDrawTarget::hidden(),
        };
        Self { format, bars: MultiProgress::with_draw_target(target) }
    }

    pub(crate) fn note(&self, message: impl Display) {
        match self.format {
            Format::Text => self.write_line(&message.to_string()),
            Format::Json => tracing::info!(target: NOTES, "{message}"),
        }
    }

    pub(crate) fn warn(&self, message: impl Display) {
        match self.format {
            Format::Text => self.write_line(&message.to_string()),
            Format::Json => tracing::warn!(target: NOTES, "{message}"),
        }
    }

    pub(crate) fn error(&self, message: impl Display) {
        match self.format {
            Format::Text => self.write_line(&format!("error: {message}")),
            Format::Json => tracing::error!(target: NOTES, "{message}"),
        }
    }

    /// Writes above any progress bar. The escapes are JSON's, so a line of JSON stays valid.
    pub(crate) fn write_line(&self, line: &str) {
        let line = escape::line(line) + "\n";
        // There is nowhere left to report that standard error is closed.
        let _ = self.bars.suspend(|| io::stderr().write_all(line.as_bytes()));
    }
}

/// Prints lines of a result.
pub(crate) fn print<L: AsRef<str>>(lines: impl IntoIterator<Item = L>) -> Result<()> {
    print_own(&lines.into_iter().map(|line| escape::line(line.as_ref()) + "\n").collect::<String>())
}

/// Prints JSON text: indented on a terminal, else on one line.
pub(crate) fn print_json_text(json: &str) -> Result<()> {
    print_own(&(escape::json(json, io::stdout().is_terminal()) + "\n"))
}

/// JSON text on one line, for a result that is printed in pieces.
pub(crate) fn json_text(json: &str) -> String {
    escape::json(json, false)
}

pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print_json_text(&serde_json::to_string(value).map_err(|why| Exit::CouldNotRun.because(why))?)
}

/// Prints text that holds nothing from users, as it is.
pub(crate) fn print_own(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        // A reader such as `head` has seen enough.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Exit::CouldNotRun.because(format_args!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints help, the version, or what is wrong with the arguments.
pub(crate) fn usage(error: &clap::Error) -> Exit {
    if !error.use_stderr() {
        let _ = error.print();
        return Exit::Success;
    }
    let console = Console::new(Format::Text);
    error.render().to_string().lines().for_each(|line| console.write_line(line));
    Exit::Usage
}

/// Lines up cells in columns. The last of each row is not padded.
pub(crate) fn table<const N: usize>(rows: &[[String; N]]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<_> = (0..N).map(|column| width(column).unwrap_or(0).min(60)).collect();
    let lines = rows.iter().map(|row| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}"));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    });
    lines.collect()
}

/// `1 command`, `2 commands`.
pub(crate) fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
