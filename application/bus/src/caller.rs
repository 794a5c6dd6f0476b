//! Who sends a message.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Problem, Subject, Tenant};

const MOST_CLAIMS: usize = 16;
const LONGEST_CLAIM_NAME: usize = 64;
const LONGEST_CLAIM: usize = 256;

/// Who sent a message. The default is the program itself: unnamed, and allowed to write.
///
/// ```
/// use ladework_bus::Caller;
///
/// let ann = Caller::read_write("ann").in_tenant("acme".parse()?).with_claim("customer", "C1")?;
/// assert_eq!((ann.tenant(), ann.claim("customer")), (Some("acme"), Some("C1")));
/// assert_eq!(ann.to_string(), "ann tenant=acme customer=C1");
/// # Ok::<(), ladework_bus::Problem>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Caller {
    name: Option<Arc<str>>,
    read_only: bool,
    tenant: Option<Tenant>,
    claims: Option<Arc<BTreeMap<String, String>>>,
    started_by: Option<Arc<Caller>>,
}

impl Caller {
    /// The claim that names a caller's tenant.
    pub const TENANT: &str = "tenant";
    /// The claim that makes a caller an operator.
    pub const OPERATOR: &str = "operator";

    /// A caller who may send commands and queries.
    pub fn read_write(name: &str) -> Self {
        Self { name: Some(name.into()), ..Self::default() }
    }

    /// A caller whose commands the bus refuses as `forbidden`, whatever its middleware.
    pub fn read_only(name: &str) -> Self {
        Self { read_only: true, ..Self::read_write(name) }
    }

    /// The same caller, seeing and changing only what is this tenant's.
    #[must_use]
    pub fn in_tenant(self, tenant: Tenant) -> Self {
        Self { tenant: Some(tenant), ..self }
    }

    /// The same caller, as an operator of its tenant, or of all if it has none.
    #[must_use]
    pub fn as_operator(self) -> Self {
        self.claiming(Self::OPERATOR, "true")
    }

    /// Adds something that is known of the caller, for [policies](crate::Policy) and handlers. It is
    /// kept in the command log, so it must not be a secret.
    ///
    /// A caller has up to 16. A name has up to 64 bytes and no space or `=`, and a value up to 256.
    /// `tenant` must name a [`Tenant`], and `operator` can only be `true`.
    pub fn with_claim(self, name: &str, value: &str) -> Result<Self, Problem> {
        let is_text = |text: &str, longest| {
            text.len() <= longest && !text.trim().is_empty() && !text.contains(char::is_control)
        };
        let why = if !is_text(name, LONGEST_CLAIM_NAME) || name.contains([' ', '=']) {
            format!("a claim's name must have 1 to {LONGEST_CLAIM_NAME} bytes, and no space or =")
        } else if self.claim(name).is_some() {
            "a claim is given twice".to_owned()
        } else if name == Self::TENANT {
            return Ok(self.in_tenant(value.parse()?));
        } else if name == Self::OPERATOR && value != "true" {
            "the claim operator takes no value".to_owned()
        } else if !is_text(value, LONGEST_CLAIM) {
            format!("a claim's value must be 1 to {LONGEST_CLAIM} bytes of printable text")
        } else if self.claims().count() == MOST_CLAIMS {
            format!("a caller can have {MOST_CLAIMS} claims at most")
        } else {
            return Ok(self.claiming(name, value));
        };
        Err(Problem::new("invalid_input", why))
    }

    /// The caller's name, or `None` for the program itself.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether the caller may send commands.
    pub fn may_write(&self) -> bool {
        !self.read_only
    }

    /// The name of its tenant.
    pub fn tenant(&self) -> Option<&str> {
        self.tenant.as_ref().map(Tenant::as_str)
    }

    /// The value of one claim. One that was given without a value is `true`.
    pub fn claim(&self, name: &str) -> Option<&str> {
        match name {
            Self::TENANT => self.tenant(),
            _ => self.claims.as_ref()?.get(name).map(String::as_str),
        }
    }

    /// Its claims with their values: the tenant, then the others by name.
    pub fn claims(&self) -> impl Iterator<Item = (&str, &str)> {
        let others = self.claims.iter().flat_map(|claims| claims.iter());
        let tenant = self.tenant().map(|tenant| (Self::TENANT, tenant));
        tenant.into_iter().chain(others.map(|(name, value)| (name.as_str(), value.as_str())))
    }

    /// Whether it has a tenant or any other claim.
    pub fn has_claims(&self) -> bool {
        self.tenant.is_some() || self.claims.is_some()
    }

    /// Whether it may look at the queue and start internal commands. The program itself may, and so
    /// may a caller that has the claim `operator`, or no claims at all.
    pub fn is_operator(&self) -> bool {
        self.name.is_none() || !self.has_claims() || self.claim(Self::OPERATOR).is_some()
    }

    /// For a follow-up, a timer or a call: who sent the command that it all began with.
    ///
    /// These are steps of the program's own. They run in that caller's tenant, with no name and
    /// under no policy.
    pub fn started_by(&self) -> Option<&Self> {
        self.started_by.as_deref()
    }

    /// Whether both have the same name and claims, and so the same keys and results.
    pub fn is_same(&self, other: &Self) -> bool {
        (&self.name, &self.tenant, &self.claims) == (&other.name, &other.tenant, &other.claims)
    }

    fn claiming(mut self, name: &str, value: &str) -> Self {
        Arc::make_mut(self.claims.get_or_insert_default()).insert(name.into(), value.into());
        self
    }

    /// Whether it is the program, in a tenant or not.
    pub(crate) fn is_program(&self) -> bool {
        self.name.is_none() && self.claims.is_none()
    }

    /// The caller of whatever this one's command leads to.
    pub(crate) fn follower(&self) -> Self {
        let started_by =
            if self.is_program() { self.started_by.clone() } else { Some(Arc::new(self.clone())) };
        Self { tenant: self.tenant.clone(), started_by, ..Self::default() }
    }

    /// The key under which this caller's idempotency key is stored. No key has a tab, so nobody can
    /// write down another's.
    pub(crate) fn scope_key(&self, key: String) -> String {
        let tenant = self.tenant().unwrap_or_default();
        if !self.has_claims() {
            key
        } else if self.is_program() {
            format!("@{tenant}\t{key}")
        } else {
            let who = blake3::hash(self.stored().unwrap_or_default().as_bytes()).to_hex();
            format!("@{tenant} {}\t{key}", &who[..32])
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Stored {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    claims: Option<BTreeMap<String, String>>,
    /// Whether the rest is of the caller who started the command.
    follows: bool,
}

/// For stores.
impl Caller {
    /// The text to keep with its command: nothing for the program, the name of a caller that has no
    /// more, and otherwise JSON. The tenant is in the command's subject.
    pub fn stored(&self) -> Option<Cow<'_, str>> {
        let (who, follows) = self.started_by().map_or((self, false), |first| (first, true));
        if !follows && who.claims.is_none() && !who.name().is_some_and(|it| it.starts_with('{')) {
            return who.name().map(Cow::Borrowed);
        }
        let (name, claims) = (who.name().map(str::to_owned), who.claims.as_deref().cloned());
        serde_json::to_string(&Stored { name, claims, follows }).ok().map(Cow::Owned)
    }

    /// The caller that was [`stored`](Self::stored) with a command of this subject.
    pub fn from_stored(text: Option<&str>, subject: &Subject) -> Self {
        let tenant = subject.tenant().and_then(|name| name.parse().ok());
        let program = Self { tenant, ..Self::default() };
        match text.filter(|text| text.starts_with('{')).map(serde_json::from_str) {
            Some(Ok(Stored { name, claims, follows })) => {
                let who =
                    Self { name: name.map(Arc::from), claims: claims.map(Arc::new), ..program };
                if follows { who.follower() } else { who }
            }
            _ => Self { name: text.map(Arc::from), ..program },
        }
    }
}

/// As a token states it: `ann tenant=acme customer=C1`. A follow-up's is `the program, for ann`.
impl fmt::Display for Caller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name().unwrap_or("the program"))?;
        if let Some(first) = self.started_by() {
            return write!(f, ", for {first}");
        }
        self.claims().try_for_each(|(name, value)| match (name, value) {
            (Self::TENANT, _) => write!(f, " {name}={value}"),
            (_, "true") => write!(f, " {name}"),
            _ => write!(f, " {name}={value}"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn callers() -> Vec<Caller> {
        let names = [Caller::default(), Caller::read_write("ann"), Caller::read_write("bob")];
        let posing = Caller::read_write(r#"{"name":"ann","follows":false}"#);
        let claiming = names.into_iter().chain([posing]).flat_map(|it| {
            let customer = |id| it.clone().with_claim("customer", id).unwrap();
            [customer("C1"), customer("C2"), it.clone().as_operator(), it]
        });
        let everywhere = claiming.flat_map(|it| {
            let within = |name: &str| it.clone().in_tenant(name.parse().unwrap());
            [within("acme"), within("Acme"), it]
        });
        everywhere.collect()
    }

    #[test]
    fn a_caller_and_its_followers_come_back_from_the_store_as_they_were() {
        for first in callers() {
            let subject = Subject::new("order", 1).within(first.tenant());
            assert_eq!(first.follower().follower(), first.follower());
            for caller in [first.follower(), first] {
                assert_eq!(Caller::from_stored(caller.stored().as_deref(), &subject), caller);
            }
        }
    }

    #[test]
    fn only_callers_without_claims_share_a_key() {
        for (one, other) in
            callers().iter().flat_map(|a| callers().into_iter().map(move |b| (a, b)))
        {
            let shared = one.scope_key("k".into()) == other.scope_key("k".into());
            assert_eq!(shared, *one == other || !one.has_claims() && !other.has_claims());
        }
    }

    #[test]
    fn a_claim_that_could_be_misread_is_refused() {
        let ann = Caller::read_write("ann").with_claim("customer", "C1").unwrap();
        let long = "x".repeat(257);
        for (name, value) in [
            ("customer", "C2"),
            ("operator", "false"),
            ("tenant", "a/b"),
            ("tenant", ""),
            ("role", " "),
            ("role", "a\nb"),
            ("role", &long),
            ("a b", "c"),
        ] {
            assert!(ann.clone().with_claim(name, value).is_err(), "{name}={value}");
        }
    }
}
