//! One attempt at a call, from its claim to its answer or its next try.

use std::sync::Arc;
use std::time::Duration;

use ladework_bus::ports::{CallStep, ClaimedCall, Ending, Receipt};
use ladework_bus::{CallInfo, CallResult, Failure, Fault, Outcome, Problem};
use tokio::time::{Instant, sleep, sleep_until, timeout, timeout_at};

use crate::report::Report;
use crate::settings::Settings;
use crate::shared::Shared;

const OUTAGE_PAUSE: Duration = Duration::from_millis(250);
/// How long a stopping worker waits for the database to take a result.
const FAREWELL: Duration = Duration::from_secs(3);
const DISCARDED: &str = "an operator discarded the call";

pub(super) async fn see_through(
    shared: Arc<Shared>,
    kind: CallInfo,
    call: ClaimedCall,
    claimed_at: Instant,
) {
    let attempts = kind.attempts.unwrap_or(shared.settings.attempts);
    let step = if call.is_discarded {
        unknown(&shared, &call, [&call.errors[..], &[DISCARDED.to_owned()]].concat())
    } else if call.errors.len() >= attempts {
        // The last attempt ended with its worker.
        unknown(&shared, &call, call.errors.clone())
    } else {
        let performing = async {
            sleep(call.delay).await;
            shared.dispatcher.executor().perform(&call.envelope, call.errors.len() + 1).await
        };
        let released = async {
            shared.stop.cancelled().await;
            sleep(shared.settings.grace).await;
        };
        tokio::select! {
            biased;
            // Its place may have gone to another call, so it must not stay open.
            () = keep_lease(&shared, &call, claimed_at) => return,
            outcome = performing => next_step(&shared, kind, attempts, &call, outcome),
            () = released => Ok(CallStep::Retry(Duration::ZERO, call.errors.clone())),
        }
    };
    match step {
        Ok(step) => record(&shared, &call, &step).await,
        Err(why) => tracing::error!(id = %call.envelope.id, %why, "a call has no answer"),
    }
}

/// Returns once the lease is gone, or would have run out by the database's clock.
async fn keep_lease(shared: &Shared, call: &ClaimedCall, mut renewed_at: Instant) {
    let (lease, mut pause) = (shared.settings.lease, shared.settings.lease / 3);
    loop {
        let expiry = renewed_at + lease;
        sleep_until(expiry.min(Instant::now() + pause)).await;
        let (asked_at, renew) = (Instant::now(), CallStep::Renew(lease));
        if asked_at >= expiry {
            return;
        }
        match timeout_at(expiry, shared.queue.step_call(call, &renew)).await {
            Ok(Ok(true)) => (renewed_at, pause) = (asked_at, lease / 3),
            Ok(Ok(false)) | Err(_) => return,
            Ok(Err(_)) => pause = OUTAGE_PAUSE,
        }
    }
}

fn next_step(
    shared: &Shared,
    kind: CallInfo,
    attempts: usize,
    call: &ClaimedCall,
    outcome: Outcome<String>,
) -> Outcome<CallStep> {
    let mut errors = call.errors.clone();
    let fault = match outcome {
        Ok(reply) => {
            return end(
                shared,
                call,
                Ending::Done(reply.clone()),
                errors,
                &CallResult::Done(reply),
            );
        }
        Err(Failure::Rejected(problem)) => {
            return end(
                shared,
                call,
                Ending::Rejected(problem.clone()),
                errors,
                &CallResult::Refused(problem),
            );
        }
        Err(Failure::Fault(fault)) => fault,
    };
    let (id, name) = (call.envelope.id, kind.name);
    if let Some(pause) = fault.retry_after() {
        tracing::info!(%id, name, ?pause, fault = fault.to_string(), "a call was put off");
        // A service that always says "now" must not be asked in a tight loop.
        return Ok(CallStep::Retry(pause.max(OUTAGE_PAUSE), errors));
    }
    tracing::warn!(%id, name, fault = fault.to_string(), "a call failed");
    errors.push(fault.to_string());
    if errors.len() >= attempts {
        return unknown(shared, call, errors);
    }
    let backoff = kind.backoff.unwrap_or(shared.settings.backoff);
    let longest_backoff = shared.settings.longest_backoff.max(backoff);
    let pause = Settings { backoff, longest_backoff, ..shared.settings }.pause(errors.len());
    Ok(CallStep::Retry(pause, errors))
}

fn unknown(shared: &Shared, call: &ClaimedCall, errors: Vec<String>) -> Outcome<CallStep> {
    let why = errors.last().cloned().unwrap_or_default();
    tracing::error!(id = %call.envelope.id, name = &*call.envelope.name, why, "a call's result is unknown");
    let ending = Ending::Rejected(Problem::new("no_answer", format!("result unknown: {why}")));
    end(shared, call, ending, errors, &CallResult::Unknown(why))
}

fn end(
    shared: &Shared,
    call: &ClaimedCall,
    ending: Ending,
    errors: Vec<String>,
    result: &CallResult<String>,
) -> Outcome<CallStep> {
    let (name, outcome) = match result {
        CallResult::Done(_) => (call.envelope.name.clone(), "done"),
        CallResult::Refused(_) => (call.envelope.name.clone(), "refused"),
        CallResult::Unknown(_) => (call.envelope.name.clone(), "unknown"),
    };
    metrics::counter!("ladework_calls_total", "call" => name, "outcome" => outcome).increment(1);
    let answer = shared.dispatcher.executor().answer_to(&call.envelope, result)?;
    let mut receipt = Receipt::new(0, call.envelope.clone(), ending, errors);
    receipt.position = None;
    Ok(CallStep::End(Box::new((receipt, answer))))
}

/// Outlasts an outage, since a result that is lost means that the call is made again.
async fn record(shared: &Shared, call: &ClaimedCall, step: &CallStep) {
    let recording = async {
        loop {
            match shared.queue.step_call(call, step).await {
                Err(fault) if fault.is_unavailable() => {
                    shared.reporter.report(Report::Trouble(&fault));
                }
                settled => return settled.map(drop),
            }
            sleep(OUTAGE_PAUSE).await;
        }
    };
    let mut recording = std::pin::pin!(recording);
    let recorded: Result<(), Fault> = match shared.stop.run_until_cancelled(&mut recording).await {
        Some(recorded) => recorded,
        None => timeout(FAREWELL, recording).await.unwrap_or(Ok(())),
    };
    if let Err(fault) = recorded {
        tracing::error!(id = %call.envelope.id, fault = fault.to_string(), "a call's result was not stored");
    }
}
