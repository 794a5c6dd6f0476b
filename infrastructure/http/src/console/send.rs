//! Sending any message from a form.

use askama::Template;
use axum::Extension;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::Html;
use ladework_bus::{Caller, Dispatcher, MessageInfo, Options, Outcome, Payload};
use ladework_model::excerpt;
use ladework_model::shape::Form;
use uuid::Uuid;

use super::form::{self, Entries, Field};
use super::frame::{Frame, Page, render};
use super::text;
use crate::site::Segments;
use crate::{Refusal, body, commands};

#[derive(Template)]
#[template(path = "messages.html")]
struct Messages {
    frame: Frame,
}

#[derive(Template)]
#[template(path = "send.html")]
struct SendPage<'a> {
    frame: &'a Frame,
    message: &'a MessageInfo,
    form: Field,
    /// New on each page, so that a double click or a reload sends only once.
    key: Uuid,
    outcome: Option<Result<Success, Refusal>>,
}

struct Success {
    headline: &'static str,
    command: Option<Uuid>,
    reply: Option<String>,
}

pub(super) async fn list(frame: Frame) -> Page {
    render(&Messages { frame })
}

pub(super) async fn blank(frame: Frame, Segments(name): Segments<String>) -> Page {
    page(&frame, message(&frame, &name)?, &Entries::default(), None)
}

pub(super) async fn submit(
    frame: Frame,
    Segments(name): Segments<String>,
    Extension(caller): Extension<Caller>,
    request: Request,
) -> Result<(StatusCode, Html<String>), Refusal> {
    let message = message(&frame, &name)?;
    let mut entries = Entries::read(&body::read_text(request, &frame.site.limits).await?)?;
    if entries.edit_rows() {
        return Ok((StatusCode::OK, page(&frame, message, &entries, None)?));
    }
    let outcome = run(&frame.site.dispatcher, message, &entries, caller).await;
    let outcome = outcome.map_err(Refusal::from);
    let status = outcome.as_ref().map_or_else(Refusal::status, |_| StatusCode::OK);
    Ok((status, page(&frame, message, &entries, Some(outcome))?))
}

fn message<'a>(frame: &'a Frame, name: &str) -> Result<&'a MessageInfo, Refusal> {
    frame.site.dispatcher.message(name).ok_or_else(|| {
        let detail = format!("there is no message named {:?}", excerpt(name));
        Refusal::rejected("unknown_message", detail)
    })
}

async fn run(
    dispatcher: &Dispatcher,
    message: &MessageInfo,
    entries: &Entries,
    caller: Caller,
) -> Outcome<Success> {
    let fields = form::payload(&message.input().in_form(Form::Input), entries)?;
    let (name, payload) = (message.name(), Payload::Lenient(&fields));
    if !message.is_command() {
        let answer = dispatcher.ask(name, payload, &caller).await?;
        return Ok(Success { headline: "Answer", command: None, reply: Some(text::json(&answer)) });
    }
    let options = Options::new().caller(caller).key(entries.get("key"));
    let command = commands::accept(dispatcher, name, payload, options)?;
    if entries.get("action") == "enqueue" {
        let queued = dispatcher.enqueue(command).await?;
        return Ok(Success { headline: "Enqueued", command: Some(queued.id), reply: None });
    }
    let sent = dispatcher.send(command).await?;
    Ok(Success {
        headline: if sent.duplicate { "Already done" } else { "Done" },
        command: Some(sent.id),
        reply: (sent.reply != "null").then(|| text::json(&sent.reply)),
    })
}

fn page(
    frame: &Frame,
    message: &MessageInfo,
    entries: &Entries,
    outcome: Option<Result<Success, Refusal>>,
) -> Page {
    let refusal = outcome.as_ref().and_then(|outcome| outcome.as_ref().err());
    let violations = refusal.map(|refusal| refusal.problem().violations()).unwrap_or_default();
    let form = Field::form(&message.input().in_form(Form::Input), entries, violations);
    render(&SendPage { frame, message, form, key: Uuid::now_v7(), outcome })
}
