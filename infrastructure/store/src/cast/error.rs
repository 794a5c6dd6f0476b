//! Why a cast failed.

use std::fmt::Display;

use ladework_model::{Violation, Violations};

/// A value that cannot be written, or cells that cannot be read. The table adds its name and the
/// row's key, which makes a [`MappingError`](crate::MappingError).
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct CastError {
    pub(crate) column: Option<String>,
    pub(crate) reason: String,
    /// The rules that were broken, if that is the reason.
    violations: Violations,
}

impl CastError {
    /// An error about all of the cast's columns.
    pub fn new(reason: impl Display) -> Self {
        Self { column: None, reason: reason.to_string(), violations: Violations::new() }
    }

    /// Narrows the error to one column.
    #[must_use]
    pub fn in_column(self, name: impl Into<String>) -> Self {
        Self { column: Some(name.into()), ..self }
    }

    pub(crate) fn violations(&self) -> Violations {
        if self.violations.is_empty() {
            return Violation::new("unreadable", self.reason.clone()).into();
        }
        self.violations.clone()
    }
}

impl From<Violations> for CastError {
    fn from(violations: Violations) -> Self {
        Self { column: None, reason: violations.to_string(), violations }
    }
}
