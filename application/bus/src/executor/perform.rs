//! Makes one attempt at a call, and turns a result into its answer.

use std::panic::AssertUnwindSafe;

use futures_util::FutureExt;
use tracing::Instrument;

use super::decode::upcast_and_read;
use super::{Executor, Setback};
use crate::calls::answered;
use crate::clock::new_id;
use crate::erased::CallRoute;
use crate::middleware::panicked;
use crate::ports::Envelope;
use crate::{Attempt, CallInfo, CallResult, Failure, Fault, Outcome};

impl Executor {
    /// The registered calls.
    pub fn calls(&self) -> impl Iterator<Item = &CallInfo> {
        self.catalog.calls.values().map(|route| &route.info)
    }

    /// Makes the `attempt`th attempt at a call, within its timeout. The reply is in stored form.
    pub async fn perform(&self, call: &Envelope, attempt: usize) -> Outcome<String> {
        let (route, sealer) = (self.call_route(call)?, self.repository.sealer());
        let (CallInfo { name, timeout, .. }, attempt) = (route.info, Attempt::of(call, attempt));
        let typed = upcast_and_read(route.read, route.upcast, route.info.version, call, sealer);
        let typed = typed.map_err(Fault::from)?;
        let span = tracing::info_span!(
            "call",
            message_name = name,
            id = %call.id,
            subject = call.subject.as_str(),
            started_by = call.caller.started_by().and_then(crate::Caller::name),
            attempt = attempt.number(),
            correlation = %call.correlation,
            causation = call.causation.map(display),
            traceparent = attempt.traceparent(),
        );
        // Unwind safe: it is lent nothing that it could leave half changed.
        let performing = AssertUnwindSafe((route.perform)(&*self.context, &*typed, &attempt));
        match tokio::time::timeout(timeout, performing.catch_unwind()).instrument(span).await {
            Ok(Ok(reply)) => Ok(reply?.stored_json(sealer)?),
            Ok(Err(panic)) => Err(panicked(name, &*panic)),
            Err(_) => Err(Fault::new(format_args!("{name} timed out after {timeout:?}")).into()),
        }
    }

    /// The command that brings a call's result back to its handler. A reply is in stored form.
    pub fn answer_to(&self, call: &Envelope, result: &CallResult<String>) -> Outcome<Envelope> {
        let payload = answered(&call.payload, &call.call_key(), result);
        Ok(call.next(new_id(), self.call_route(call)?.answered, payload))
    }

    fn call_route(&self, call: &Envelope) -> Result<&CallRoute, Failure> {
        let known = self.catalog.calls.get(&*call.name);
        let known = known.filter(|route| route.info.version >= call.version);
        known.ok_or_else(|| Fault::from(Setback::Unknown).into())
    }
}
