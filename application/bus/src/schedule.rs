//! Commands that the calendar enqueues.

use ladework_model::Sealer;

use crate::clock::now;
use crate::erased::{AnyData, CommandType};
use crate::ports::{Envelope, Store};
use crate::{Caller, Command, Outcome};

/// A command that is enqueued by the calendar. See [`Registry::schedule`](crate::Registry::schedule).
pub struct Schedule {
    name: &'static str,
    cron: String,
    kind: CommandType,
    command: Box<dyn AnyData>,
    for_each_tenant: bool,
}

impl Schedule {
    pub(crate) fn new<C: Command>(
        name: &'static str,
        cron: &str,
        command: C,
        for_each_tenant: bool,
    ) -> Self {
        Self {
            name,
            cron: cron.to_owned(),
            kind: CommandType::of::<C>(),
            command: Box::new(command),
            for_each_tenant,
        }
    }

    /// The name that the database keeps its next time under.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The cron expression.
    pub fn cron(&self) -> &str {
        &self.cron
    }

    /// Its command with a new id, ready for the queue.
    pub fn envelope(&self, sealer: &dyn Sealer) -> Outcome<Envelope> {
        self.kind.envelope(&*self.command, None, sealer, now())
    }

    /// The commands of one firing: one with no tenant, and one for each tenant if it runs for each.
    pub async fn envelopes(&self, store: &dyn Store) -> Outcome<Vec<Envelope>> {
        let tenants = if self.for_each_tenant { store.tenants().await? } else { Vec::new() };
        let callers = tenants.into_iter().map(|tenant| Caller::default().in_tenant(tenant));
        let callers = [Caller::default()].into_iter().chain(callers);
        callers.map(|caller| Ok(self.envelope(store.sealer())?.sent_by(caller))).collect()
    }
}

impl std::fmt::Debug for Schedule {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {} at {}", self.name, self.kind.name, self.cron)
    }
}
