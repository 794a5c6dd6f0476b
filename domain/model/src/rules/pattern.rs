//! `pattern = "^[A-Z]{3}$"`

use std::sync::OnceLock;

use regex_lite::Regex;

use crate::Violation;

/// A regular expression that is compiled on first use and matches in linear time.
///
/// As in JSON Schema, it matches anywhere unless anchored, and `\d` and `\w` are ASCII.
#[derive(Debug)]
pub struct Pattern {
    source: &'static str,
    compiled: OnceLock<Option<Regex>>,
}

impl Pattern {
    /// A pattern for a `static`. One that does not compile matches nothing; the macros refuse it.
    pub const fn new(source: &'static str) -> Self {
        Self { source, compiled: OnceLock::new() }
    }

    /// Refuses text with no match, as `no_match`.
    pub fn check(&self, text: &str) -> Result<(), Violation> {
        match self.compiled.get_or_init(|| Regex::new(self.source).ok()) {
            Some(regex) if regex.is_match(text) => Ok(()),
            _ => Err(Violation::stated("no_match", format!("must match {}", self.source))),
        }
    }
}
