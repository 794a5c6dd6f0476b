//! A span for every message.

use async_trait::async_trait;
use tracing::Instrument;

use super::{Call, Handled, Middleware, Next};
use crate::{Failure, Outcome};

/// Runs each message in an `info` span with its name, id, subject, caller, and correlation and
/// causation ids, and logs how it ended. The message's fields are never logged.
#[derive(Debug, Clone, Copy)]
pub struct Trace;

#[async_trait]
impl Middleware for Trace {
    async fn around(&self, call: Call<'_>, next: Next<'_>) -> Outcome<Handled> {
        let span = tracing::info_span!(
            "message",
            message_name = call.name(),
            purpose = ?call.purpose(),
            id = call.id().map(display),
            subject = call.subject().map(crate::Subject::as_str),
            caller = call.caller().name(),
            started_by = call.caller().started_by().and_then(crate::Caller::name),
            correlation = call.correlation().map(display),
            causation = call.causation().map(display),
        );
        let outcome = next.run().instrument(span.clone()).await;
        span.in_scope(|| match &outcome {
            Ok(_) => tracing::debug!("handled"),
            Err(Failure::Rejected(problem)) => tracing::info!(code = problem.code(), "rejected"),
            Err(Failure::Fault(fault)) => {
                tracing::warn!(name = call.name(), fault = fault.to_string(), "failed");
            }
        });
        outcome
    }
}
