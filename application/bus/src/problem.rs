//! A refusal, in the form that callers see.

use std::fmt;

use ladework_model::{Reject, Violation};
use serde::{Deserialize, Serialize, Serializer};

use crate::Subject;

/// Why a message was refused. It serializes as an RFC 9457 problem object.
///
/// The bus itself uses the codes `malformed`, `invalid_input`, `too_large`, `unknown_message`,
/// `forbidden`, `not_found`, `already_exists`, `same_aggregate`, `broken_rule`, `key_reused` and
/// `key_pending`.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(transparent)]
pub struct Problem(Box<Members>);

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Typed<'a> {
            r#type: String,
            #[serde(flatten)]
            members: &'a Members,
        }
        Typed { r#type: self.type_uri(), members: &self.0 }.serialize(to)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Members {
    title: String,
    code: String,
    detail: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    violations: Vec<Violation>,
}

impl Problem {
    /// A problem with a `snake_case` code for programs and a sentence for people.
    pub fn new(code: &str, detail: impl Into<String>) -> Self {
        let mut title = code.replace('_', " ");
        if let Some(first) = title.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        let (code, detail) = (code.to_owned(), detail.into());
        Self(Box::new(Members { title, code, detail, violations: Vec::new() }))
    }

    /// The problem that a domain error stands for.
    pub fn of(error: &impl Reject) -> Self {
        let mut problem = Self::new(error.code(), error.to_string());
        problem.0.violations.extend(error.violations().iter().flat_map(|all| all.iter().cloned()));
        problem
    }

    /// `order 10248 does not exist`.
    pub fn not_found(subject: &Subject) -> Self {
        Self::new("not_found", format!("{} {} does not exist", subject.kind(), subject.key()))
    }

    /// `order 10248 already exists`.
    pub fn already_exists(subject: &Subject) -> Self {
        Self::new("already_exists", format!("{} {} already exists", subject.kind(), subject.key()))
    }

    /// Its `type`: the code as a URI, such as `urn:ladework:problem:not_found`.
    pub fn type_uri(&self) -> String {
        let spell = |byte: u8| match byte {
            b'_' | b'-' | b'.' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => char::from(byte).into(),
            _ => format!("%{byte:02X}"),
        };
        format!("urn:ladework:problem:{}", self.code().bytes().map(spell).collect::<String>())
    }

    /// The code in words, the same for every problem with this code.
    pub fn title(&self) -> &str {
        &self.0.title
    }

    /// What a program matches on.
    pub fn code(&self) -> &str {
        &self.0.code
    }

    /// What was wrong this time.
    pub fn detail(&self) -> &str {
        &self.0.detail
    }

    /// The fields at fault, for invalid input.
    pub fn violations(&self) -> &[Violation] {
        &self.0.violations
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.detail())
    }
}

impl std::error::Error for Problem {}
