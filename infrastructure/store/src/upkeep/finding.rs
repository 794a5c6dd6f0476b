//! One thing that a build would refuse.

use std::fmt;

use ladework_bus::Subject;
use ladework_model::{Violation, Violations};
use serde::Serialize;

/// A stored record that breaks a rule, or a reason why the build would not start.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// An aggregate's name, or `command`, `event`, `migration` or `schema`.
    pub kind: String,
    /// The aggregate's key, or the id of the command or event.
    pub key: String,
    /// The name of the command or event.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// What the command or event is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subject: Option<Subject>,
    /// Whose it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tenant: Option<String>,
    /// The way to the field, such as `lines.2.sku`. Empty for the record as a whole.
    pub field: String,
    /// The code of the rule, such as `too_long`.
    pub rule: String,
    /// The field and what is wrong with it. It quotes no secret.
    pub message: String,
}

impl Finding {
    pub(super) fn general(kind: &str, rule: &str, message: impl fmt::Display) -> Self {
        let (kind, rule, message) = (kind.to_owned(), rule.to_owned(), message.to_string());
        Self { kind, rule, message, ..Self::default() }
    }

    pub(super) fn of_aggregate(subject: &Subject) -> Self {
        let (kind, key) = (subject.kind().to_owned(), subject.key().to_owned());
        Self { kind, key, tenant: subject.tenant().map(str::to_owned), ..Self::default() }
    }

    pub(super) fn of_message(kind: &str, id: uuid::Uuid, name: &str, subject: &Subject) -> Self {
        Self {
            kind: kind.to_owned(),
            key: id.to_string(),
            name: Some(name.to_owned()),
            subject: Some(subject.clone()),
            ..Self::of_aggregate(subject)
        }
    }

    /// One like this for each violation.
    pub(super) fn each(self, violations: Violations) -> impl Iterator<Item = Self> {
        violations.into_iter().map(move |violation: Violation| {
            let field = violation.pointer().trim_start_matches('/').replace('/', ".");
            let colon = if field.is_empty() { "" } else { ": " };
            let message = format!("{field}{colon}{}", violation.message());
            Self { field, rule: violation.code().to_owned(), message, ..self.clone() }
        })
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [Some(&self.kind), self.name.as_ref(), Some(&self.key)];
        let parts = parts.into_iter().flatten().map(String::as_str).filter(|it| !it.is_empty());
        f.write_str(&parts.collect::<Vec<_>>().join(" "))?;
        if let Some(tenant) = &self.tenant {
            write!(f, " of {tenant}")?;
        }
        write!(f, ": {}", self.message)
    }
}
