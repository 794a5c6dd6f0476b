//! Whether a caller may send a message at all.

use super::Executor;
use crate::ports::Capability;
use crate::{Caller, Failure, Fault, Outcome};

impl Executor {
    /// Asked before a payload is read, so that a closed message tells nothing of its rules, and
    /// again when a queued command runs.
    pub(crate) fn admit(&self, name: &str, caller: &Caller) -> Outcome<()> {
        if !caller.has_claims() {
            return Ok(());
        }
        if !self.journal.can(Capability::Claims) {
            return Err(Fault::new("this store does not keep the claims of callers").into());
        }
        let is_internal = || self.catalog.commands.get(name).is_some_and(|it| it.is_internal);
        let who = caller.name().unwrap_or("this caller");
        let detail = if caller.tenant().is_some() && !self.journal.can(Capability::Tenants) {
            format!("{who} has a tenant, and this context keeps no tenants apart")
        } else if !self.catalog.policies.open(name, caller) {
            format!("{who} may not send {name}")
        } else if !caller.is_operator() && is_internal() {
            format!("{name} is internal, and {who} is not an operator")
        } else {
            return Ok(());
        };
        Err(Failure::rejected("forbidden", detail))
    }
}
