//! What is wrong with an input, and where.

use std::borrow::Cow;
use std::convert::Infallible;
use std::fmt;

use serde::{Deserialize, Serialize};

/// The most violations that one read or one constructor reports.
pub const MAX_VIOLATIONS: usize = 100;

const EXCERPT_CHARS: usize = 64;

/// The start of `text`, short enough to quote in a message, with control characters replaced.
pub fn excerpt(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let mut short: String = chars.by_ref().take(EXCERPT_CHARS).collect();
    if chars.next().is_some() {
        short.push('…');
    }
    short
}

/// A name as a segment of a JSON Pointer.
pub(crate) fn escaped(name: &str) -> String {
    name.replace('~', "~0").replace('/', "~1")
}

/// One broken rule.
///
/// ```
/// # use ladework_model::Violation;
/// let violation = Violation::new("too_fine", "has more than 2 decimals").at("/lines/2/unit_price");
/// assert_eq!(violation.to_string(), "/lines/2/unit_price: has more than 2 decimals");
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Violation {
    pointer: String,
    code: Cow<'static, str>,
    message: Cow<'static, str>,
    /// The message was made from the declaration alone, so it cannot hold a secret.
    #[serde(skip)]
    input_free: bool,
}

impl Violation {
    /// A violation of the value as a whole. The message reads on from the field's name: "must be …".
    ///
    /// Inside a secret, only a `&'static str` message is kept, since any other may quote the secret.
    pub fn new(code: impl Into<Cow<'static, str>>, message: impl Into<Cow<'static, str>>) -> Self {
        let message = message.into();
        let input_free = matches!(message, Cow::Borrowed(_));
        Self { pointer: String::new(), code: code.into(), message, input_free }
    }

    /// A violation whose message was formatted without the input.
    pub(crate) fn stated(code: &'static str, message: String) -> Self {
        Self { input_free: true, ..Self::new(code, message) }
    }

    pub(crate) fn required() -> Self {
        Self::new("required", "is required")
    }

    /// Places the violation at a JSON Pointer, written with the fields' own names.
    /// The leading slash may be left out.
    #[must_use]
    pub fn at(mut self, pointer: impl Into<String>) -> Self {
        self.pointer = pointer.into();
        if !self.pointer.is_empty() && !self.pointer.starts_with('/') {
            self.pointer.insert(0, '/');
        }
        self
    }

    /// Where the problem is, as a JSON Pointer. Empty for the value as a whole.
    pub fn pointer(&self) -> &str {
        &self.pointer
    }

    /// A stable name for the problem, such as `too_small`.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The problem in words.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn nest(&mut self, segment: &str) {
        self.pointer = format!("/{}{}", escaped(segment), self.pointer);
    }

    pub(crate) fn conceal(&mut self) {
        if !self.input_free {
            self.message = Cow::Borrowed("is not valid");
            self.input_free = true;
        }
    }
}

impl PartialEq for Violation {
    fn eq(&self, other: &Self) -> bool {
        self.pointer == other.pointer && self.code == other.code && self.message == other.message
    }
}

impl Eq for Violation {}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.pointer.is_empty() {
            f.write_str(&self.message)
        } else {
            write!(f, "{}: {}", self.pointer, self.message)
        }
    }
}

impl std::error::Error for Violation {}

/// Everything that is wrong with an input, up to [`MAX_VIOLATIONS`]. Serializes as a list.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Violations {
    pub(crate) list: Vec<Violation>,
}

impl Violations {
    /// An empty collection, for a rule that may find several problems.
    pub const fn new() -> Self {
        Self { list: Vec::new() }
    }

    /// Adds a violation, unless the cap is reached.
    pub fn push(&mut self, violation: Violation) {
        if !self.is_full() {
            self.list.push(violation);
        }
    }

    /// The violations, in the order they were found.
    pub fn iter(&self) -> std::slice::Iter<'_, Violation> {
        self.list.iter()
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Whether the cap was reached, so that the input may have further problems.
    pub fn is_full(&self) -> bool {
        self.list.len() >= MAX_VIOLATIONS
    }

    /// `Ok` if there are none.
    pub fn into_result(self) -> Result<(), Self> {
        if self.is_empty() { Ok(()) } else { Err(self) }
    }

    /// Moves every violation below `pointer`: `/city` under `/ship_to` is `/ship_to/city`.
    #[must_use]
    pub fn under(self, pointer: &str) -> Self {
        let below = |violation: Violation| {
            let place = format!("{pointer}{}", violation.pointer);
            violation.at(place)
        };
        self.into_iter().map(below).collect()
    }

    /// Replaces every message that may quote the input, for a secret's violations.
    #[must_use]
    pub fn concealed(mut self) -> Self {
        self.list.iter_mut().for_each(Violation::conceal);
        self
    }

    /// Replaces the codes, the messages or both.
    #[must_use]
    pub fn reworded(mut self, code: Option<&'static str>, message: Option<&'static str>) -> Self {
        for violation in &mut self.list {
            if let Some(code) = code {
                violation.code = code.into();
            }
            if let Some(message) = message {
                violation.message = message.into();
                violation.input_free = true;
            }
        }
        self
    }
}

impl From<Violation> for Violations {
    fn from(violation: Violation) -> Self {
        Self { list: vec![violation] }
    }
}

impl From<Infallible> for Violations {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}

impl Extend<Violation> for Violations {
    fn extend<I: IntoIterator<Item = Violation>>(&mut self, violations: I) {
        let room = MAX_VIOLATIONS.saturating_sub(self.list.len());
        self.list.extend(violations.into_iter().take(room));
    }
}

impl FromIterator<Violation> for Violations {
    fn from_iter<I: IntoIterator<Item = Violation>>(violations: I) -> Self {
        let mut all = Self::new();
        all.extend(violations);
        all
    }
}

impl IntoIterator for Violations {
    type Item = Violation;
    type IntoIter = std::vec::IntoIter<Violation>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.into_iter()
    }
}

impl<'a> IntoIterator for &'a Violations {
    type Item = &'a Violation;
    type IntoIter = std::slice::Iter<'a, Violation>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Display for Violations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, violation) in self.iter().enumerate() {
            write!(f, "{}{violation}", if index == 0 { "" } else { "; " })?;
        }
        if self.is_full() {
            write!(f, "; only the first {MAX_VIOLATIONS} problems are listed")?;
        }
        Ok(())
    }
}

impl std::error::Error for Violations {}

/// A business "no". In a handler, `?` turns it into a rejection: final, recorded and not retried.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a rejection nor a fault",
    // After a `?`, the compiler keeps only the label.
    label = "neither a rejection nor a fault: write `.map_err(Fault::new)?` if something broke, or `.map_err(|e| Failure::rejected(\"code\", e.to_string()))?` for a business \"no\"",
    note = "an error type of your own can implement `Reject`"
)]
pub trait Reject: std::error::Error {
    /// A stable name for the reason, such as `illegal_transition`.
    fn code(&self) -> &'static str;

    /// The broken rules, if the reason is invalid input.
    fn violations(&self) -> Option<&Violations> {
        None
    }
}

impl Reject for Violations {
    fn code(&self) -> &'static str {
        "invalid_input"
    }

    fn violations(&self) -> Option<&Violations> {
        Some(self)
    }
}
