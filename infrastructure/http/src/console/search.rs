//! Finding commands by subject, name and outcome.

use askama::Template;
use ladework_bus::ports::{CommandFilter, CommandState};
use uuid::Uuid;

use super::command::Row;
use super::frame::{Frame, Page, Parameters, render};
use super::subjects::{self, Found};

const PAGE: u32 = 50;

#[derive(Template)]
#[template(path = "search.html")]
struct Search {
    frame: Frame,
    filter: CommandFilter,
    found: Found,
    rows: Vec<Row>,
    /// Where the next page starts.
    older: Option<Uuid>,
    was_discarded: bool,
}

pub(super) async fn show(frame: Frame, parameters: Parameters) -> Page {
    let store = &frame.ledger;
    let mut filter = CommandFilter::default();
    filter.state = parameters.get("state").and_then(CommandState::named);
    filter.name = parameters.get("name").map(str::to_owned);
    filter.before = parameters.get("before").and_then(|id| id.parse().ok());
    filter.limit = PAGE + 1;
    let (mut found, mut by_id) = (Found::default(), None);
    if let Some(typed) = parameters.get("subject") {
        found = subjects::find(&frame, typed).await?;
        filter.subject = Some(found.subject.clone());
        if let Ok(id) = typed.parse() {
            by_id = store.command(id).await?;
        }
    }
    let records =
        if let Some(record) = by_id { vec![record] } else { store.commands(&filter).await? };
    let mut rows: Vec<_> = records.iter().map(|it| Row::of(&frame.site.operated, it)).collect();
    let has_more = rows.len() > PAGE as usize;
    rows.truncate(PAGE as usize);
    let older = rows.last().filter(|_| has_more).map(|row| row.id);
    let was_discarded = parameters.get("discarded").is_some();
    render(&Search { frame, filter, found, rows, older, was_discarded })
}
