//! `POST /commands/{name}`, and the place where a queued command is polled.

use axum::Extension;
use axum::extract::{Request, State};
use axum::http::header::LOCATION;
use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use axum::response::Response;
use ladework_bus::ports::{CommandRecord, CommandState};
use ladework_bus::{Accepted, Caller, Dispatcher, Failure, Fault};
use ladework_bus::{Options, Outcome, Payload, Problem};
use serde::Serialize;
use serde_json::value::RawValue;
use uuid::Uuid;

use crate::site::{Base, Segments, Shared};
use crate::{Refusal, body};

const IDEMPOTENCY_KEY: HeaderName = HeaderName::from_static("idempotency-key");
const TRACEPARENT: HeaderName = HeaderName::from_static("traceparent");
const PREFER: HeaderName = HeaderName::from_static("prefer");
pub(crate) const PREFERENCE_APPLIED: HeaderName = HeaderName::from_static("preference-applied");
pub(crate) const COMMAND_ID: HeaderName = HeaderName::from_static("command-id");
pub(crate) const REPLAYED: HeaderName = HeaderName::from_static("idempotent-replayed");
const RESPOND_ASYNC: &str = "respond-async";

pub(crate) async fn send(
    State(site): State<Shared>,
    Segments(name): Segments<String>,
    Extension(caller): Extension<Caller>,
    base: Base,
    request: Request,
) -> Result<Response, Refusal> {
    let later = prefers_async(request.headers());
    let options = options(request.headers(), caller);
    let payload = body::read_json(request, &site.limits).await?;
    let dispatcher = &site.dispatcher;
    let command = accept(dispatcher, &name, Payload::Json(&payload), options?)?;
    if !later {
        let sent = dispatcher.send(command).await?;
        return Ok(identified(body::json(sent.reply), sent.id, sent.duplicate));
    }

    let queued = dispatcher.enqueue(command).await?;
    let first = if queued.duplicate { dispatcher.store().command(queued.id).await? } else { None };
    let state = first.map_or(CommandState::Pending, |first| first.state);
    let progress = Progress { id: queued.id, command: &name, state, reply: None, problem: None };
    let mut response = identified(progress.response()?, queued.id, queued.duplicate);
    *response.status_mut() = StatusCode::ACCEPTED;
    let location = format!("{}/commands/{name}/{}", base.as_str(), queued.id);
    let headers = response.headers_mut();
    headers.insert(LOCATION, HeaderValue::try_from(location).map_err(Fault::new)?);
    headers.insert(PREFERENCE_APPLIED, HeaderValue::from_static(RESPOND_ASYNC));
    Ok(response)
}

/// A path of its own for `Prefer: respond-async`, so that each operation has one kind of answer.
pub(crate) async fn enqueue(
    site: State<Shared>,
    name: Segments<String>,
    caller: Extension<Caller>,
    base: Base,
    mut request: Request,
) -> Result<Response, Refusal> {
    request.headers_mut().insert(PREFER, HeaderValue::from_static(RESPOND_ASYNC));
    send(site, name, caller, base, request).await
}

/// A server may be run without keys on purpose. A secret that is sent to it is then no breakdown,
/// and its sender can do something about it.
pub(crate) fn accept(
    dispatcher: &Dispatcher,
    name: &str,
    payload: Payload<'_>,
    options: Options,
) -> Outcome<Accepted> {
    dispatcher.accept(name, payload, options).map_err(|failure| match failure {
        Failure::Fault(fault) if dispatcher.store().sealer().seal("").is_err() => {
            tracing::warn!(name, fault = fault.to_string(), "a secret was refused");
            let detail = "this server has no key to encrypt secrets with; leave the secret fields \
                          out, or ask its operator to give it one";
            Failure::rejected("secrets_unsupported", detail)
        }
        other => other,
    })
}

/// Only a command's sender is told of it, since a reply may hold what others may not ask for.
pub(crate) async fn progress(
    State(site): State<Shared>,
    Segments((name, id)): Segments<(String, Uuid)>,
    Extension(caller): Extension<Caller>,
) -> Result<Response, Refusal> {
    let record =
        site.dispatcher.store().command(id).await?.filter(|record| {
            record.envelope.name == name && record.envelope.caller.is_same(&caller)
        });
    let record = record.ok_or_else(|| {
        Refusal::rejected("not_found", format!("no such command of yours has the id {id}"))
    })?;
    Ok(Progress::of(&record, &site.dispatcher)?.response()?)
}

/// What has become of a command. It leaves out the faults, which are for operators.
#[derive(Serialize)]
struct Progress<'a> {
    id: Uuid,
    command: &'a str,
    state: CommandState,
    #[serde(skip_serializing_if = "Option::is_none")]
    reply: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    problem: Option<&'a Problem>,
}

impl<'a> Progress<'a> {
    fn of(record: &'a CommandRecord, dispatcher: &Dispatcher) -> Result<Self, Fault> {
        let reply = dispatcher.reply(record)?.map(RawValue::from_string);
        Ok(Self {
            id: record.envelope.id,
            command: &record.envelope.name,
            state: record.state,
            reply: reply.transpose().map_err(Fault::new)?,
            problem: record.problem.as_ref(),
        })
    }

    fn response(&self) -> Result<Response, Fault> {
        serde_json::to_string(self).map(body::json).map_err(Fault::new)
    }
}

fn options(headers: &HeaderMap, caller: Caller) -> Result<Options, Refusal> {
    let trace = headers.get(TRACEPARENT).and_then(|header| header.to_str().ok());
    let options = Options::new().caller(caller).traceparent(trace.unwrap_or_default());
    let mut keys = headers.get_all(IDEMPOTENCY_KEY).into_iter();
    let Some(key) = keys.next() else { return Ok(options) };
    let key = str::from_utf8(key.as_bytes()).ok().filter(|_| keys.next().is_none());
    let key =
        key.ok_or_else(|| Refusal::rejected("malformed", "send one Idempotency-Key, in UTF-8"))?;
    // The IETF draft quotes the key, and most clients do not.
    Ok(options.key(key.strip_prefix('"').and_then(|key| key.strip_suffix('"')).unwrap_or(key)))
}

fn prefers_async(headers: &HeaderMap) -> bool {
    let lines = headers.get_all(PREFER).into_iter().filter_map(|line| line.to_str().ok());
    let mut preferences = lines.flat_map(|line| line.split([',', ';']));
    preferences.any(|preference| preference.trim().eq_ignore_ascii_case(RESPOND_ASYNC))
}

fn identified(mut response: Response, id: Uuid, duplicate: bool) -> Response {
    let headers = response.headers_mut();
    if let Ok(id) = HeaderValue::from_str(id.hyphenated().encode_lower(&mut Uuid::encode_buffer()))
    {
        headers.insert(COMMAND_ID, id);
    }
    if duplicate {
        headers.insert(REPLAYED, HeaderValue::from_static("true"));
    }
    response
}
