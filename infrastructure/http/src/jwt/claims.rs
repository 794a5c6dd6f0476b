//! From a token's claims to a caller.

use std::collections::{BTreeMap, BTreeSet};

use ladework_bus::ports::Capability;
use ladework_bus::{Caller, Dispatcher, Json, Policy, Problem};

use super::invalid;
use crate::Refusal;

/// Every such caller has it. So none is taken for the token of the same name, or shares the keys and
/// the rights of callers without claims.
const ISSUER: &str = "issuer";
const LONGEST_NAME: usize = 256;

pub(super) struct Claims {
    issuer: String,
    /// The caller's claims, each with its name in a token.
    taken: BTreeMap<String, String>,
    /// A caller needs one claim of each set: a tenant, and one that a policy names.
    confining: Vec<Vec<&'static str>>,
    pub(super) unrestricted: Vec<(String, String)>,
}

impl Claims {
    pub(super) fn new(issuer: &str) -> Result<Self, Problem> {
        Caller::default().with_claim(ISSUER, issuer)?;
        let taken = [Caller::TENANT, Caller::OPERATOR].map(|it| (it.to_owned(), it.to_owned()));
        let (confining, unrestricted) = Default::default();
        Ok(Self { issuer: issuer.to_owned(), taken: taken.into(), confining, unrestricted })
    }

    pub(super) fn take(&mut self, name: &str, from: &str) {
        self.taken.insert(name.to_owned(), from.to_owned());
    }

    pub(super) fn confine_for(&mut self, dispatcher: &Dispatcher) {
        let tenant = dispatcher.store().supports(Capability::Tenants).then_some(Caller::TENANT);
        let owners: BTreeSet<_> = dispatcher.policies().iter().map(Policy::claim).collect();
        self.confining = vec![tenant.into_iter().collect(), owners.into_iter().collect()];
        self.confining.retain(|set| !set.is_empty());
        for name in self.confining.iter().flatten() {
            self.taken.entry((*name).to_owned()).or_insert_with(|| (*name).to_owned());
        }
    }

    pub(super) fn caller(&self, token: &Json) -> Result<Caller, Refusal> {
        let is_name =
            |it: &&str| (1..=LONGEST_NAME).contains(&it.len()) && !it.contains(char::is_control);
        let name = token["sub"].as_str().filter(is_name);
        let name =
            name.ok_or_else(|| invalid("needs a sub of 1 to 256 bytes of printable text"))?;
        let mut caller = Caller::read_write(name).with_claim(ISSUER, &self.issuer)?;
        for (name, from) in &self.taken {
            let bad = |why: &dyn std::fmt::Display| invalid(format!("has a bad {from}: {why}"));
            let value = match &token[from] {
                Json::Null => continue,
                Json::Bool(false) if name == Caller::OPERATOR => continue,
                Json::String(text) => text.clone(),
                plain @ (Json::Bool(_) | Json::Number(_)) => plain.to_string(),
                _ => return Err(bad(&"it must be one value")),
            };
            caller = caller.with_claim(name, &value).map_err(|why| bad(&why))?;
        }
        let lacked =
            self.confining.iter().find(|set| set.iter().all(|it| caller.claim(it).is_none()));
        let Some(lacked) = lacked.filter(|_| !caller.is_operator() && !self.is_free(token)) else {
            return Ok(caller);
        };
        let wanted: Vec<_> = lacked.iter().map(|name| &*self.taken[*name]).collect();
        let detail = format!("the JWT needs the claim {}", wanted.join(" or "));
        Err(Refusal::rejected("forbidden", detail))
    }

    fn is_free(&self, token: &Json) -> bool {
        self.unrestricted.iter().any(|(claim, wanted)| {
            let as_json = wanted.parse::<Json>().ok();
            let is_wanted = |it: &Json| it == wanted || Some(it) == as_json.as_ref();
            let found = &token[claim];
            found.as_array().map_or_else(|| is_wanted(found), |all| all.iter().any(is_wanted))
        })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn with_tenants_and_a_policy_a_tenant_alone_is_not_taken_for_staff() {
        let mut claims = Claims::new("https://id.example").unwrap();
        claims.confining = vec![vec![Caller::TENANT], vec!["owner"]];
        claims.take("owner", "owner_no");
        claims.unrestricted.push(("roles".to_owned(), "staff".to_owned()));
        for (token, is_let_in) in [
            (json!({"sub": "a", "tenant": "acme", "owner_no": "O1"}), true),
            (json!({"sub": "a", "tenant": "acme", "roles": ["vet", "staff"]}), true),
            (json!({"sub": "a", "tenant": "acme", "operator": true}), true),
            (json!({"sub": "a", "tenant": "acme"}), false),
            (json!({"sub": "a", "tenant": "acme", "owner_no": null, "owner": "O1"}), false),
            (json!({"sub": "a", "owner_no": "O1", "roles": "vet"}), false),
        ] {
            assert_eq!(claims.caller(&token).is_ok(), is_let_in, "{token}");
        }
    }
}
