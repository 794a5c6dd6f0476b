//! What can go wrong with a database.

use ladework_bus::{Failure, Fault};

use crate::MappingError;

/// A database could not be opened, or refused a statement. No variant holds a password.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It is down, unreachable, locked for too long, or full. Trying again later may work.
    #[error("{0}")]
    Unavailable(String),
    /// It takes no writes at present, as a standby does not. Trying again later may work.
    #[error("the database is read-only: {0}")]
    ReadOnly(String),
    /// The server cancelled a statement or a transaction that took longer than it allows.
    #[error("{0}")]
    TimedOut(String),
    /// A page is corrupt, or the file is gone. It is an outage that only an operator can end.
    #[error("{0}")]
    Damaged(String),
    /// The location or a setting in it cannot be used.
    #[error("{0}")]
    Location(String),
    /// It belongs to another program, and was left untouched.
    #[error("{0}")]
    Foreign(String),
    /// A newer release has migrated it in a way that does not only add, and it was left untouched.
    #[error(
        "the database is from a newer release: it has {context} migration {found}, and this \
         program knows them up to {known}; use the newer program"
    )]
    #[non_exhaustive]
    Newer {
        /// Whose migrations: the schema's name, or `ladework`.
        context: String,
        /// The highest such migration in the database.
        found: i64,
        /// The highest in this program.
        known: i64,
    },
    /// A migration failed, or was edited after it had run.
    #[error("{0}")]
    Migration(String),
    /// The table mappings and the migrated tables disagree in these ways.
    #[error("the table mappings disagree with the database: {}", .0.join("; "))]
    Mismatch(Vec<String>),
    /// A stored row breaks a rule.
    #[error(transparent)]
    Mapping(#[from] MappingError),
    /// A unique constraint over these columns was violated.
    #[error("another row has the same {0}")]
    Unique(String),
    /// The transaction deadlocked, or waited too long for a row. Running it again may work.
    #[error("{0}")]
    Contended(String),
    /// The database refused a statement, or a result was not of the expected type.
    #[error("{0}")]
    Statement(String),
}

/// As SQLite words it.
const FOREIGN_KEY: &str = "FOREIGN KEY constraint failed";

impl Error {
    pub(crate) fn foreign_key(why: &str) -> Self {
        Self::Statement(format!("{FOREIGN_KEY}: {why}"))
    }

    pub(crate) fn is_foreign_key(&self) -> bool {
        matches!(self, Self::Statement(why) if why.starts_with(FOREIGN_KEY))
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Unavailable(_)
            | Error::ReadOnly(_)
            | Error::TimedOut(_)
            | Error::Damaged(_)
            | Error::Contended(_) => Self::unavailable(error),
            _ => Self::new(error),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Fault(error.into())
    }
}
