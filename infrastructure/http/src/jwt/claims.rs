//! From a token's claims to a caller.

use std::collections::BTreeMap;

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
    /// A caller needs one of these, unless there are none.
    confining: Vec<&'static str>,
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
        self.confining = dispatcher.policies().iter().map(Policy::claim).chain(tenant).collect();
        self.confining.sort_unstable();
        self.confining.dedup();
        for name in &self.confining {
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
        let is_confined = self.confining.iter().any(|name| caller.claim(name).is_some());
        if self.confining.is_empty() || is_confined || caller.is_operator() || self.is_free(token) {
            return Ok(caller);
        }
        let wanted: Vec<_> = self.confining.iter().map(|name| &*self.taken[*name]).collect();
        let detail =
            format!("the JWT has no claim {}, so nothing here is its", wanted.join(" or "));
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
