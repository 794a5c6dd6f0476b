//! The bus by name: what the command line, the HTTP API, importers and workers use.

mod accept;
mod check;
mod enqueue;
mod fingerprint;
mod send;
mod turns;

use std::sync::Arc;

use ladework_model::{Machine, Reading};

pub(crate) use self::accept::check_key;
pub use self::accept::{Accepted, MAX_KEY_BYTES};
pub use self::enqueue::Enqueued;
pub(crate) use self::fingerprint::Unsealed;
pub use self::send::Sent;
use self::turns::Turns;
use crate::catalog::Catalog;
use crate::clock::now;
use crate::erased::{AnyContext, read_input};
use crate::ports::{
    Capability, CommandRecord, Ledger, Projection, RecordedEvent, Repository, Store,
};
use crate::{Caller, Executor, Failure, Fault, Json, MessageInfo, Outcome, Payload};
use crate::{Policy, Schedule, View};

/// A [`Bus`](crate::Bus) without its context's type. Messages go in by name, and replies come out
/// as JSON. Clones share everything.
#[derive(Clone)]
pub struct Dispatcher {
    executor: Executor,
    store: Arc<dyn Store>,
    /// Sends wait here for others with their subject.
    subjects: Arc<Turns>,
    /// And here, after a conflict, for others that lost to changes of the same aggregate.
    contested: Arc<Turns>,
    is_for_operators: bool,
}

impl Dispatcher {
    pub(crate) fn new(
        context: Arc<AnyContext>,
        catalog: Arc<Catalog>,
        store: Arc<dyn Store>,
    ) -> Self {
        let executor = Executor::new(context, catalog, store.clone(), Arc::new(store.clone()));
        let (subjects, contested) = Default::default();
        Self { executor, store, subjects, contested, is_for_operators: false }
    }

    /// The same bus, with handlers that read from elsewhere than its store.
    pub(crate) fn reading_from(mut self, repository: Arc<dyn Repository>) -> Self {
        self.executor.repository = repository;
        self
    }

    /// The same bus, listing and accepting the [internal](crate::Registry::internal) commands too.
    #[must_use]
    pub fn for_operators(&self) -> Self {
        Self { is_for_operators: true, ..self.clone() }
    }

    /// The same bus without them, as it is at first.
    #[must_use]
    pub fn for_callers(&self) -> Self {
        Self { is_for_operators: false, ..self.clone() }
    }

    /// What runs this bus's commands.
    pub fn executor(&self) -> &Executor {
        &self.executor
    }

    /// Every command and query, in the order of the registry.
    pub fn messages(&self) -> &[MessageInfo] {
        let catalog = &self.executor.catalog;
        if self.is_for_operators { &catalog.for_operators } else { &catalog.messages }
    }

    /// The command or query with this name.
    pub fn message(&self, name: &str) -> Option<&MessageInfo> {
        self.messages().iter().find(|info| info.name() == name)
    }

    /// Whether its workers run what has this name: a command, internal or not, or a call.
    pub fn runs(&self, name: &str) -> bool {
        self.executor.commands().iter().any(|known| known.0 == name) || self.is_call(name)
    }

    /// Whether this is the name of a registered call.
    pub fn is_call(&self, name: &str) -> bool {
        self.executor.catalog.calls.contains_key(name)
    }

    /// The names of the queries that list what an operator should see to.
    pub fn watched(&self) -> &[&'static str] {
        &self.executor.catalog.watched
    }

    /// The tables of the registered statuses.
    pub fn machines(&self) -> &[&'static Machine] {
        &self.executor.catalog.machines
    }

    /// The registered policies.
    pub fn policies(&self) -> &[Policy] {
        &self.executor.catalog.policies.0
    }

    /// The registered projections.
    pub fn projections(&self) -> &[Projection] {
        &self.executor.catalog.projections
    }

    /// What a query of this caller is given, for reading outside a handler. No middleware runs.
    pub fn view(&self, caller: &Caller) -> View {
        self.executor.view(caller, now())
    }

    /// The registered schedules.
    pub fn schedules(&self) -> &[Schedule] {
        &self.executor.catalog.schedules
    }

    /// The database, which is also the [`Ledger`](crate::ports::Ledger).
    pub fn store(&self) -> &Arc<dyn Store> {
        &self.store
    }

    /// The ledger as this operator may see it: its tenant's, or if it has none that of all.
    pub fn ledger(&self, operator: &Caller) -> Outcome<Arc<dyn Ledger>> {
        let Some(tenant) = operator.tenant() else { return Ok(self.store.clone()) };
        let own = self.store.ledger_of(Some(tenant));
        own.filter(|_| self.store.supports(Capability::Tenants)).ok_or_else(|| {
            let detail = format!("this context keeps no tenants apart, so it has no {tenant}");
            Failure::rejected("forbidden", detail)
        })
    }

    /// Answers a query, as JSON.
    pub async fn ask(&self, name: &str, payload: Payload<'_>, caller: &Caller) -> Outcome<String> {
        let route = self.executor.catalog.queries.get(name);
        let route = route.ok_or_else(|| self.executor.catalog.unknown(name, false))?;
        self.executor.admit(name, caller)?;
        let now = now();
        let query = read_input(route.read, payload, now)?;
        Ok(self.executor.answer(route, &*query, caller, now).await?.api_json()?)
    }

    /// A done command's reply, as JSON in API form.
    pub fn reply(&self, record: &CommandRecord) -> Result<Option<String>, Fault> {
        let Some(stored) = &record.reply else { return Ok(None) };
        let Some(known) = self.executor.catalog.commands.get(&*record.envelope.name) else {
            return Ok(Some(stored.clone()));
        };
        let reply = (known.route.read_reply)(self.stored(), Payload::Json(stored));
        reply.map_err(Fault::new)?.api_json().map(Some)
    }

    /// The version that [`event_fields`](Self::event_fields) gives, which upcasters may have raised.
    pub fn event_version(&self, event: &RecordedEvent) -> u32 {
        let events = &self.executor.catalog.events;
        let newer = events.type_of(event).map(|it| it.version).filter(|it| *it > event.version);
        let is_read = |_: &u32| matches!(events.read(event, self.store.sealer()), Some(Ok(_)));
        newer.filter(is_read).unwrap_or(event.version)
    }

    /// An event's fields in API form, after its upcasters. Secrets are redacted or stay sealed.
    pub fn event_fields(&self, event: &RecordedEvent) -> Json {
        self.executor.catalog.events.fields(event, self.store.sealer())
    }

    fn stored(&self) -> Reading<'_> {
        Reading::stored().sealer(self.store.sealer())
    }
}

impl std::fmt::Debug for Dispatcher {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.messages().iter().map(MessageInfo::name)).finish()
    }
}
