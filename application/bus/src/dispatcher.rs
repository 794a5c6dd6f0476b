//! The bus by name: what the command line, the HTTP API, importers and workers use.

mod accept;
mod enqueue;
mod fingerprint;
mod queued;
mod send;
mod turns;

use std::sync::Arc;

use chrono::{DateTime, SubsecRound, Utc};
use ladework_model::{Machine, Reading};

pub use self::accept::{Accepted, MAX_KEY_BYTES, MAX_PAYLOAD_BYTES};
pub use self::enqueue::Enqueued;
pub(crate) use self::fingerprint::Unsealed;
pub use self::queued::Ran;
pub use self::send::Sent;
use self::turns::Turns;
use crate::catalog::{Catalog, MessageInfo, Schedule};
use crate::erased::{AnyContext, AnyData, QueryRoute};
use crate::middleware::{Call, Purpose, run_through};
use crate::ports::{CommandRecord, RecordedEvent, Store};
use crate::{Caller, Fault, Json, Outcome, Payload, View};

/// A [`Bus`](crate::Bus) without its context's type. Messages go in by name, and replies come out
/// as JSON. Clones share everything.
#[derive(Clone)]
pub struct Dispatcher {
    pub(crate) context: Arc<AnyContext>,
    pub(crate) catalog: Arc<Catalog>,
    store: Arc<dyn Store>,
    turns: Arc<Turns>,
}

impl Dispatcher {
    pub(crate) fn new(
        context: Arc<AnyContext>,
        catalog: Arc<Catalog>,
        store: Arc<dyn Store>,
    ) -> Self {
        Self { context, catalog, store, turns: Arc::default() }
    }

    /// Every command and query, in the order of the registry.
    pub fn messages(&self) -> &[MessageInfo] {
        &self.catalog.messages
    }

    /// The command or query with this name.
    pub fn message(&self, name: &str) -> Option<&MessageInfo> {
        self.messages().iter().find(|info| info.name() == name)
    }

    /// The tables of the registered statuses.
    pub fn machines(&self) -> &[&'static Machine] {
        &self.catalog.machines
    }

    /// The registered schedules.
    pub fn schedules(&self) -> &[Schedule] {
        &self.catalog.schedules
    }

    /// The database, which is also the [`Ledger`](crate::ports::Ledger).
    pub fn store(&self) -> &Arc<dyn Store> {
        &self.store
    }

    /// Answers a query, as JSON.
    pub async fn ask(&self, name: &str, payload: Payload<'_>, caller: &Caller) -> Outcome<String> {
        let route = self.catalog.queries.get(name);
        let route = route.ok_or_else(|| self.catalog.unknown(name, false))?;
        let view = self.view();
        let query = accept::read_input(route.read, payload, view.now)?;
        Ok(answer(&*self.context, route, &*query, caller, &view).await?.api_json()?)
    }

    /// A done command's reply, as JSON in API form.
    pub fn reply(&self, record: &CommandRecord) -> Result<Option<String>, Fault> {
        let Some(stored) = &record.reply else { return Ok(None) };
        let Some(known) = self.catalog.commands.get(&*record.envelope.name) else {
            return Ok(Some(stored.clone()));
        };
        let reply = (known.route.read_reply)(self.stored(), Payload::Json(stored));
        reply.map_err(Fault::new)?.api_json().map(Some)
    }

    /// An event's fields in API form. Secrets are redacted or stay sealed.
    pub fn event_fields(&self, event: &RecordedEvent) -> Json {
        self.catalog.event_fields(event, self.store.sealer())
    }

    pub(crate) fn view(&self) -> View {
        View { repository: self.store.clone(), catalog: self.catalog.clone(), now: now() }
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

/// Runs a query through the middleware and its handler.
pub(crate) async fn answer(
    context: &AnyContext,
    route: &QueryRoute,
    query: &dyn AnyData,
    caller: &Caller,
    view: &View,
) -> Outcome<Box<dyn AnyData>> {
    let (name, purpose) = (route.name, Purpose::Ask);
    let call = Call { name, purpose, message: query, caller, envelope: None };
    let mut reply = None;
    run_through(&view.catalog.middleware, call, async {
        reply = Some((route.answer)(context, query, view).await?);
        Ok(())
    })
    .await?;
    reply.ok_or_else(|| call.skipped())
}

/// The time, to the microsecond that both databases keep.
pub(crate) fn now() -> DateTime<Utc> {
    Utc::now().trunc_subsecs(6)
}
