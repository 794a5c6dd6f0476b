//! Why an import stopped. A bad row does not stop one: it is a [`Problem`](crate::Problem).

use std::io;
use std::path::Path;

/// Why an import stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ImportError {
    /// The file as a whole cannot be imported. Nothing was changed.
    #[error("{message}")]
    #[non_exhaustive]
    Refused {
        /// One of `unreadable`, `too_large`, `missing_column` and `ambiguous`.
        code: &'static str,
        /// The cause, the place, and the flag that settles it if there is one.
        message: String,
    },
    /// An option makes no sense for this importer or this file. Nothing was changed.
    #[error("{0}")]
    Usage(String),
    /// A file could not be read or written.
    #[error("cannot {action}: {cause}")]
    #[non_exhaustive]
    Io {
        /// What was being done, such as `read orders.csv`.
        action: String,
        /// What the system said.
        cause: io::Error,
    },
    /// A command could not run. What was imported stays, and a second run does the rest.
    #[error("{0}; importing the file again continues from here")]
    Interrupted(String),
}

impl ImportError {
    pub(crate) fn unreadable(message: impl Into<String>) -> Self {
        Self::Refused { code: "unreadable", message: message.into() }
    }

    pub(crate) fn too_large(message: impl Into<String>) -> Self {
        Self::Refused { code: "too_large", message: message.into() }
    }

    pub(crate) fn missing_column(message: impl Into<String>) -> Self {
        Self::Refused { code: "missing_column", message: message.into() }
    }

    pub(crate) fn ambiguous(message: impl Into<String>) -> Self {
        Self::Refused { code: "ambiguous", message: message.into() }
    }

    pub(crate) fn file(verb: &str, path: &Path, cause: io::Error) -> Self {
        Self::Io { action: format!("{verb} {}", path.display()), cause }
    }

    pub(crate) fn reading(cause: io::Error) -> Self {
        Self::Io { action: "read the file".into(), cause }
    }

    pub(crate) fn scratch(cause: io::Error) -> Self {
        Self::Io {
            action: format!("use a scratch file in {}", std::env::temp_dir().display()),
            cause,
        }
    }
}

/// Text from a file, fit for a message: short, in quotes, and unable to steer a terminal.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", printable(&shortened(text)))
}

pub(crate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}
