//! What happened to one subject: its commands, each with the events that it caused.

use std::collections::HashMap;

use askama::Template;
use chrono::{DateTime, Utc};
use ladework_bus::ports::CommandFilter;
use ladework_bus::{Fault, Subject};
use ladework_model::rules::no_nul;
use uuid::Uuid;

use super::command::Row;
use super::frame::{Frame, Page, Parameters, render};
use super::records::{Link, RecordKind};
use super::subjects::{self, Found};
use super::text;

/// The most commands, and the most events, that are shown.
const LATEST: u32 = 200;

#[derive(Template)]
#[template(path = "timeline.html")]
struct Timeline {
    frame: Frame,
    found: Found,
    /// The page of the subject's record.
    record: Option<Link>,
    steps: Vec<Step>,
    is_cut: bool,
    /// Subjects to start from, when none is chosen.
    recent: Vec<String>,
}

struct Step {
    id: Uuid,
    at: DateTime<Utc>,
    /// Missing if the command has been pruned.
    command: Option<Row>,
    /// The name and the fields of each.
    events: Vec<(String, Vec<(String, String)>)>,
}

pub(super) async fn show(frame: Frame, parameters: Parameters) -> Page {
    let dispatcher = frame.site.operated.clone();
    let (found, steps, recent) = (Found::default(), Vec::new(), Vec::new());
    let mut page = Timeline { frame, found, record: None, steps, is_cut: false, recent };
    match parameters.get("subject").filter(|typed| no_nul(typed).is_ok()) {
        Some(typed) => {
            page.found = subjects::find(&page.frame, typed).await?;
            (page.steps, page.is_cut) = self::steps(&page.frame, &page.found.subject).await?;
            let subject = Subject::from(page.found.subject.as_str());
            let kind = RecordKind::all(&dispatcher).find(|it| it.subject_kind() == subject.kind());
            // A record's page asks as the operator does, and so in that one's tenant.
            page.record =
                kind.filter(|_| subject.tenant() == page.frame.tenant()).map(|kind| Link {
                    label: format!("Show the {}", subject.kind().replace('_', " ")),
                    href: kind.page(&page.frame, subject.key()),
                });
        }
        None => {
            for record in page.frame.ledger.commands(&CommandFilter::default()).await? {
                let subject = record.envelope.subject.to_string();
                if !page.recent.contains(&subject) {
                    page.recent.push(subject);
                }
            }
        }
    }
    render(&page)
}

/// The steps, oldest first, and whether earlier ones were left out.
async fn steps(frame: &Frame, subject: &str) -> Result<(Vec<Step>, bool), Fault> {
    let dispatcher = &frame.site.operated;
    let mut filter = CommandFilter::default();
    (filter.subject, filter.limit) = (Some(subject.to_owned()), LATEST);
    let commands = frame.ledger.commands(&filter).await?;
    let events = dispatcher.store().history(&frame.subject(subject)).await?;
    let skipped = events.len().saturating_sub(LATEST as usize);

    let mut steps = HashMap::new();
    for record in &commands {
        let id = record.envelope.id;
        let at = record.finished_at.or(record.envelope.run_at);
        let at = at.unwrap_or(record.envelope.accepted_at);
        steps.insert(
            id,
            Step { id, at, command: Some(Row::of(dispatcher, record)), events: Vec::new() },
        );
    }
    for event in &events[skipped..] {
        let (id, at) = (event.causation, event.recorded_at);
        let step = steps.entry(id).or_insert(Step { id, at, command: None, events: Vec::new() });
        step.events.push((event.name.to_string(), text::leaves(dispatcher.event_fields(event))));
    }
    let mut steps: Vec<_> = steps.into_values().collect();
    // An invoice or a process moves on through commands of its order.
    for step in steps.iter_mut().filter(|step| step.command.is_none()) {
        let record = frame.ledger.command(step.id).await?;
        step.command = record.map(|record| Row::of(dispatcher, &record));
    }
    steps.sort_by_key(|step| (step.at, step.id));
    Ok((steps, skipped > 0 || commands.len() == LATEST as usize))
}
