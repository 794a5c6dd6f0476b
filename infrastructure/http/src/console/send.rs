//! Sending any message from a form.

mod ask;
mod edit;
mod submission;

use std::sync::Arc;

use askama::Template;
use axum::Extension;
use axum::extract::{RawQuery, Request};
use axum::http::StatusCode;
use axum::response::{Html, Redirect};
use ladework_bus::{Caller, MessageInfo};
use ladework_model::shape::Form;
use ladework_model::{Shape, excerpt};
use uuid::Uuid;

use self::ask::Asked;
use super::answer::Answer;
use super::drafts::Draft;
use super::form::{Entries, Field};
use super::frame::{Frame, Page, render};
use super::records::{Link, RecordKind};
use super::text;
use crate::site::Segments;
use crate::{Refusal, body};

/// A longer question does not go into an address, which proxies cut short.
const QUERY_STRING_BYTES: usize = 4000;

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
    draft: &'a Draft,
    /// What the form carries besides its controls.
    hidden: Vec<(&'static str, String)>,
    form: Field,
    is_edit: bool,
    /// The record that a command is about.
    record: Option<Link>,
    refusal: Option<&'a Refusal>,
    reply: Option<Answer>,
    asked: Option<&'a Asked>,
}

/// One message, and who is at its form.
struct Desk<'a> {
    frame: &'a Frame,
    caller: Caller,
    message: &'a MessageInfo,
    shape: Shape,
}

pub(super) async fn list(frame: Frame) -> Page {
    render(&Messages { frame })
}

pub(super) async fn show(
    frame: Frame,
    Segments(name): Segments<String>,
    Extension(caller): Extension<Caller>,
    RawQuery(query): RawQuery,
) -> Result<(StatusCode, Html<String>), Refusal> {
    let desk = Desk::new(&frame, &name, caller)?;
    let given = Entries::read(&query.unwrap_or_default())?;
    let id = given.get("draft").to_owned();
    let draft = match desk.draft(&id) {
        Some(draft) => draft,
        None => Arc::new(desk.start(given).await?),
    };
    let is_asked = !desk.message.is_command() && !draft.entries.get("ask").is_empty();
    let asked = if is_asked { Some(desk.ask(&draft.entries).await) } else { None };
    let refusal = draft.outcome.as_ref().and_then(|outcome| outcome.as_ref().err());
    let refusal = refusal.or(asked.as_ref().and_then(|asked| asked.as_ref().err()));
    let page = desk.page(&draft, id, refusal, asked.iter().flatten().next())?;
    Ok((refusal.map_or(StatusCode::OK, Refusal::status), page))
}

pub(super) async fn submit(
    frame: Frame,
    Segments(name): Segments<String>,
    Extension(caller): Extension<Caller>,
    request: Request,
) -> Result<Redirect, Refusal> {
    let desk = Desk::new(&frame, &name, caller)?;
    let entries = Entries::read(&body::read_text(request, &frame.site.limits).await?)?;
    let draft = desk.submit(entries).await;
    let page = format!("{}/console/send/{}", frame.base, desk.message.name());
    let question = Some(draft.entries.encoded()).filter(|question| {
        let is_public = !desk.shape.has_secret() && question.len() <= QUERY_STRING_BYTES;
        is_public && !draft.entries.get("ask").is_empty()
    });
    if let Some(question) = question {
        return Ok(Redirect::to(&format!("{page}?{question}&ask=1")));
    }
    let sent = draft.outcome.iter().flatten().next().map(|sent| format!("&sent={}", sent.command));
    let id = frame.site.drafts.keep(&desk.caller, desk.message.name(), draft);
    Ok(Redirect::to(&format!("{page}?draft={id}{}", sent.unwrap_or_default())))
}

impl<'a> Desk<'a> {
    fn new(frame: &'a Frame, name: &str, caller: Caller) -> Result<Self, Refusal> {
        let message = frame.site.operated.message(name).ok_or_else(|| {
            let detail = format!("there is no message named {:?}", excerpt(name));
            Refusal::rejected("unknown_message", detail)
        })?;
        Ok(Self { frame, caller, message, shape: message.input().in_form(Form::Input) })
    }

    fn draft(&self, id: &str) -> Option<Arc<Draft>> {
        self.frame.site.drafts.find(&self.caller, self.message.name(), id)
    }

    /// The kind of record that a command is about, and the control for its key.
    fn record(&self) -> Option<(RecordKind<'a>, String)> {
        let command = Some(self.message).filter(|message| message.is_command())?;
        let (kind, key) = RecordKind::of_command(&self.frame.site.operated, command)?;
        Some((kind, format!("/{}", key.name)))
    }

    fn page(
        &self,
        draft: &Draft,
        id: String,
        refusal: Option<&Refusal>,
        asked: Option<&Asked>,
    ) -> Page {
        let (frame, entries) = (self.frame, &draft.entries);
        let violations = refusal.map(|refusal| refusal.problem().violations()).unwrap_or_default();
        let form = Field::form(&self.shape, entries, &self.unclearable(entries), violations);
        let carried = ["key", "shown", "reviewed", "correct"]
            .map(|name| (name, entries.get(name).to_owned()));
        let mut hidden: Vec<_> =
            carried.into_iter().chain([("draft", id)]).filter(|(_, it)| !it.is_empty()).collect();
        if entries.get("key").is_empty() {
            // So that a double click sends only once.
            hidden.push(("key", Uuid::now_v7().to_string()));
        }
        let record = self.record().filter(|(_, key)| !entries.get(key).trim().is_empty());
        let record = record.map(|(kind, key)| Link {
            label: format!("{} {}", text::label(&kind.subject_kind()), entries.get(&key)),
            href: kind.page(frame, entries.get(&key)),
        });
        let reply = draft.outcome.iter().flatten().find_map(|sent| sent.reply.as_deref());
        let reply = reply.and_then(|reply| serde_json::from_str(reply).ok());
        render(&SendPage {
            frame,
            message: self.message,
            draft,
            hidden,
            form,
            is_edit: self.edited(entries).is_some(),
            record,
            refusal,
            reply: reply.map(|reply| Answer::of(frame, "", &reply)),
            asked,
        })
    }
}
