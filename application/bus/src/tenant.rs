//! One of the parties that share a database and must not see each other.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::Problem;

const LONGEST_NAME: usize = 64;

/// A tenant's name: 1 to 64 ASCII letters, digits, `.`, `_` or `-`. Case counts.
///
/// What has no tenant is a tenant of its own, and is `None` wherever one is asked for.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Tenant(Arc<str>);

impl Tenant {
    /// Its name.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn is_name(text: &str) -> bool {
        (1..=LONGEST_NAME).contains(&text.len())
            && text.bytes().all(|it| it.is_ascii_alphanumeric() || matches!(it, b'.' | b'_' | b'-'))
    }
}

impl FromStr for Tenant {
    type Err = Problem;

    fn from_str(name: &str) -> Result<Self, Problem> {
        if Self::is_name(name) {
            return Ok(Self(name.into()));
        }
        let detail =
            format!("a tenant's name must be 1 to {LONGEST_NAME} ASCII letters, digits, ., _ or -");
        Err(Problem::new("invalid_input", detail))
    }
}

impl fmt::Display for Tenant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Debug for Tenant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
