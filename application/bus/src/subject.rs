//! What a command or an event is about.

use std::fmt;
use std::sync::Arc;

use ladework_model::{Aggregate, Id};
use serde::{Serialize, Serializer};

use crate::Tenant;

/// A kind and a key, written `order:10248`. In a tenant it is `@acme/order:10248`, and so another
/// subject than the same order of any other. The bus adds that part, and handlers never do.
///
/// Where the kind is an aggregate's name, the worker loads that aggregate ahead of the handler,
/// together with those of the other commands in its batch.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Subject(Arc<str>);

impl Subject {
    /// The aggregate with this id.
    pub fn of<A: Aggregate>(id: &Id<A>) -> Self {
        Self::new(A::NAME, id)
    }

    /// Anything else that commands should take turns on. `kind` must not hold a colon.
    pub fn new(kind: &str, key: impl fmt::Display) -> Self {
        use fmt::Write;
        let mut text = String::with_capacity(64);
        // Writing to a string cannot fail.
        let _ = write!(text, "{kind}:{key}");
        Self(text.into())
    }

    /// The same kind and key in this tenant, or in none, whichever it was in before.
    #[must_use]
    pub fn within(self, tenant: Option<&str>) -> Self {
        let mut plain = self.as_str();
        while let Some((_, rest)) = split_tenant(plain) {
            plain = rest;
        }
        match tenant {
            Some(tenant) => Self(["@", tenant, "/", plain].concat().into()),
            None if plain.len() == self.0.len() => self,
            None => plain.into(),
        }
    }

    /// The name of the tenant that it is in.
    pub fn tenant(&self) -> Option<&str> {
        split_tenant(&self.0).map(|(tenant, _)| tenant)
    }

    /// The part before the first colon, without the tenant.
    pub fn kind(&self) -> &str {
        let plain = split_tenant(&self.0).map_or(self.as_str(), |(_, rest)| rest);
        plain.split_once(':').map_or(plain, |(kind, _)| kind)
    }

    /// The part after the first colon.
    pub fn key(&self) -> &str {
        self.0.split_once(':').map_or("", |(_, key)| key)
    }

    /// The tenant if there is one, the kind, a colon and the key.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

fn split_tenant(subject: &str) -> Option<(&str, &str)> {
    subject.strip_prefix('@')?.split_once('/').filter(|(tenant, _)| Tenant::is_name(tenant))
}

impl From<&str> for Subject {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Debug for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Subject {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&self.0)
    }
}
