//! One command: why it ended as it did, and what can be done with a dead one.

use askama::Template;
use axum::response::Redirect;
use ladework_bus::Dispatcher;
use ladework_bus::ports::{CommandRecord, CommandState, Envelope};
use ladework_model::Json;
use uuid::Uuid;

use super::answer::Answer;
use super::frame::{Frame, Page, Parameters, render};
use super::text;
use crate::Refusal;
use crate::site::Segments;

/// A command in a list.
pub(super) struct Row {
    pub(super) id: Uuid,
    pub(super) name: String,
    /// `call` or `timer`, unless it is an ordinary command.
    pub(super) role: Option<&'static str>,
    pub(super) subject: String,
    pub(super) state: &'static str,
    pub(super) accepted: String,
    /// Why it was rejected, or its latest fault.
    pub(super) reason: String,
}

impl Row {
    pub(super) fn of(dispatcher: &Dispatcher, record: &CommandRecord) -> Self {
        let call = dispatcher.is_call(&record.envelope.name).then_some("call");
        let rejection = record.problem.as_ref().map(ToString::to_string);
        let fault = record.errors.last().filter(|_| record.state != CommandState::Done);
        Self {
            id: record.envelope.id,
            name: record.envelope.name.to_string(),
            role: call.or(record.envelope.timer().map(|_| "timer")),
            subject: record.envelope.subject.to_string(),
            state: record.state.name(),
            accepted: text::time(record.envelope.accepted_at),
            reason: rejection.or_else(|| fault.cloned()).unwrap_or_default(),
        }
    }
}

/// A process that loops goes deeper than a page is wide.
const MOST_INDENTS: usize = 12;

/// One of the commands, calls and timers that a request started.
struct Branch {
    indent: String,
    row: Row,
    /// When it is due, or will be tried again.
    next: Option<String>,
}

#[derive(Template)]
#[template(path = "command.html")]
struct CommandPage {
    frame: Frame,
    record: CommandRecord,
    payload: Option<String>,
    reply: Option<Answer>,
    can_be_corrected: bool,
    tree: Vec<Branch>,
    was_retried: bool,
}

pub(super) async fn show(
    frame: Frame,
    Segments(id): Segments<Uuid>,
    parameters: Parameters,
) -> Page {
    let dispatcher = &frame.site.operated;
    let record = frame.ledger.command(id).await?.ok_or_else(|| {
        let detail = format!("no command has the id {id}; it may have been discarded or pruned");
        Refusal::rejected("not_found", detail)
    })?;
    let Envelope { name, version, payload, .. } = &record.envelope;
    // What was enqueued with SQL has not had its secrets sealed.
    let may_hold_secret = *version == Envelope::AS_SENT
        && dispatcher.message(name).is_none_or(|command| command.input().has_secret());
    let reply = dispatcher.reply(&record)?.map(|reply| text::json(&reply));
    let reply: Option<Json> = reply.and_then(|reply| serde_json::from_str(&reply).ok());
    let has_failed = matches!(record.state, CommandState::Dead | CommandState::Rejected);
    let tree = frame.ledger.tree(id).await?;
    let branch = |(depth, record): &(usize, CommandRecord)| {
        let is_waiting = record.state == CommandState::Scheduled;
        let next = record.retry_at.or(record.envelope.run_at.filter(|_| is_waiting));
        let indent = "· ".repeat(MOST_INDENTS.min(*depth));
        Branch { indent, row: Row::of(dispatcher, record), next: next.map(text::time) }
    };
    render(&CommandPage {
        payload: (!payload.is_empty() && !may_hold_secret).then(|| text::json(payload)),
        reply: reply.filter(|reply| !reply.is_null()).map(|reply| Answer::of(&frame, "", &reply)),
        can_be_corrected: has_failed && frame.may_write() && dispatcher.message(name).is_some(),
        tree: tree.iter().map(branch).collect(),
        was_retried: parameters.get("retried").is_some(),
        frame,
        record,
    })
}

pub(super) async fn retry(frame: Frame, Segments(id): Segments<Uuid>) -> Result<Redirect, Refusal> {
    let operator = writer(&frame)?;
    frame.ledger.retry(id).await?;
    tracing::info!(%id, operator, "a dead command was put back in the queue");
    Ok(Redirect::to(&format!("{}/console/commands/{id}?retried=1", frame.base)))
}

pub(super) async fn discard(
    frame: Frame,
    Segments(id): Segments<Uuid>,
) -> Result<Redirect, Refusal> {
    let operator = writer(&frame)?;
    let store = &frame.ledger;
    let state = store.command(id).await?.map_or(CommandState::Dead, |record| record.state).name();
    store.discard(id).await?;
    tracing::info!(%id, operator, state, "a command was discarded");
    Ok(Redirect::to(&format!("{}/console/commands?state={state}&discarded=1", frame.base)))
}

pub(super) async fn resume(frame: Frame, parameters: Parameters) -> Result<Redirect, Refusal> {
    let (operator, command) = (writer(&frame)?, parameters.get("command"));
    frame.ledger.resume(command).await?;
    tracing::info!(command, operator, "a pause was ended");
    Ok(Redirect::to(frame.home()))
}

/// The operator's name, if they may write.
fn writer(frame: &Frame) -> Result<Option<&str>, Refusal> {
    match &frame.caller {
        Some(caller) if caller.may_write() => Ok(caller.name()),
        _ => {
            Err(Refusal::rejected("forbidden", "a read-only token cannot retry, discard or resume"))
        }
    }
}
