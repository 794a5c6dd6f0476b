//! What can go wrong, by exit code.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) enum Error {
    Refused(String),
    Usage(String),
    CouldNotRun(String),
}

impl Error {
    pub(crate) fn file(verb: &str, path: &Path, why: &io::Error) -> Self {
        Self::CouldNotRun(format!("cannot {verb} {}: {why}", path.display()))
    }

    pub(crate) fn report(self) -> ExitCode {
        let (code, message) = match self {
            Self::Refused(message) => (1, message),
            Self::Usage(message) => (2, message),
            Self::CouldNotRun(message) => (3, message),
        };
        // If standard error is closed, the code is all that is left to say.
        let _ = writeln!(io::stderr(), "error: {}", printable(&message));
        ExitCode::from(code)
    }
}

/// The text with its control characters spelled out, so that a terminal does not act on them.
pub(crate) fn printable(text: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.chars().map(shown).collect()
}
