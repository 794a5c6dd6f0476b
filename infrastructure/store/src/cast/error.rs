//! Why a cast failed.

use std::fmt::Display;

use ladework_model::Violations;

/// A value that cannot be written, or cells that cannot be read. The table adds its name and the
/// row's key, which makes a [`MappingError`](crate::MappingError).
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct CastError {
    pub(crate) column: Option<String>,
    pub(crate) reason: String,
}

impl CastError {
    /// An error about all of the cast's columns.
    pub fn new(reason: impl Display) -> Self {
        Self { column: None, reason: reason.to_string() }
    }

    /// Narrows the error to one column.
    #[must_use]
    pub fn in_column(self, name: impl Into<String>) -> Self {
        Self { column: Some(name.into()), ..self }
    }
}

impl From<Violations> for CastError {
    fn from(violations: Violations) -> Self {
        Self::new(violations)
    }
}
