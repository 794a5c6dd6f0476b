//! Finding commands by subject, name and outcome.

use std::collections::BTreeSet;

use askama::Template;
use ladework_bus::Fault;
use ladework_bus::ports::{CommandFilter, CommandState, Store};
use uuid::Uuid;

use super::command::Row;
use super::frame::{Frame, Page, Parameters, render};

const PAGE: u32 = 50;

/// How many of the latest commands are asked which kinds of subject there are.
const SAMPLE: u32 = 500;
const MOST_KINDS: usize = 20;

#[derive(Template)]
#[template(path = "search.html")]
struct Search {
    frame: Frame,
    filter: CommandFilter,
    rows: Vec<Row>,
    /// Where the next page starts.
    older: Option<Uuid>,
    was_discarded: bool,
}

pub(super) async fn show(frame: Frame, parameters: Parameters) -> Page {
    let store = &**frame.site.dispatcher.store();
    let mut filter = CommandFilter::default();
    filter.state = parameters.get("state").and_then(CommandState::named);
    filter.name = parameters.get("name").map(str::to_owned);
    filter.before = parameters.get("before").and_then(|id| id.parse().ok());
    filter.limit = PAGE + 1;
    if let Some(typed) = parameters.get("subject") {
        filter.subject = Some(complete_subject(store, typed).await?);
    }
    let mut rows: Vec<_> = store.commands(&filter).await?.iter().map(Row::of).collect();
    let has_more = rows.len() > PAGE as usize;
    rows.truncate(PAGE as usize);
    let older = rows.last().filter(|_| has_more).map(|row| row.id);
    let was_discarded = parameters.get("discarded").is_some();
    render(&Search { frame, filter, rows, older, was_discarded })
}

/// People know a key, and seldom its kind. This tries the kinds that are in recent use.
pub(super) async fn complete_subject(store: &dyn Store, typed: &str) -> Result<String, Fault> {
    if typed.contains(':') {
        return Ok(typed.to_owned());
    }
    let mut filter = CommandFilter::default();
    filter.limit = SAMPLE;
    let latest = store.commands(&filter).await?;
    let kinds: BTreeSet<_> = latest.iter().map(|record| record.envelope.subject.kind()).collect();
    filter.limit = 1;
    for kind in kinds.into_iter().take(MOST_KINDS) {
        filter.subject = Some(format!("{kind}:{typed}"));
        if let Some(found) = store.commands(&filter).await?.first() {
            return Ok(found.envelope.subject.to_string());
        }
    }
    Ok(typed.to_owned())
}
