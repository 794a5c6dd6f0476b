//! A command's record, as JSON and as text.

use chrono::{DateTime, SecondsFormat, Utc};
use ladework_bus::ports::{CommandRecord, CommandState};
use ladework_bus::{Dispatcher, Problem};
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};
use uuid::Uuid;

pub(super) const HEADINGS: [&str; 6] = ["ID", "STATE", "COMMAND", "SUBJECT", "TIME", "REASON"];

#[derive(Serialize)]
pub(super) struct Shown {
    pub(super) id: Uuid,
    state: CommandState,
    command: String,
    version: u32,
    subject: String,
    key: Option<String>,
    priority: u8,
    caller: Option<String>,
    tenant: Option<String>,
    /// The caller with its claims, or for a step of the program's own, who started it.
    sent_by: String,
    correlation: Uuid,
    causation: Option<Uuid>,
    accepted_at: DateTime<Utc>,
    run_at: Option<DateTime<Utc>>,
    retry_at: Option<DateTime<Utc>>,
    finished_at: Option<DateTime<Utc>>,
    errors: Vec<String>,
    problem: Option<Problem>,
    /// As stored, so secrets stay sealed.
    #[serde(skip_serializing_if = "Option::is_none")]
    payload: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reply: Option<Box<RawValue>>,
}

impl Shown {
    pub(super) fn in_brief(record: &CommandRecord) -> Self {
        let envelope = &record.envelope;
        Self {
            id: envelope.id,
            state: record.state,
            command: envelope.name.to_string(),
            version: envelope.version,
            subject: envelope.subject.to_string(),
            key: envelope.own_key().map(str::to_owned),
            priority: envelope.priority,
            caller: envelope.caller.name().map(str::to_owned),
            tenant: envelope.subject.tenant().map(str::to_owned),
            sent_by: envelope.caller.to_string(),
            correlation: envelope.correlation,
            causation: envelope.causation,
            accepted_at: envelope.accepted_at,
            run_at: envelope.run_at,
            retry_at: record.retry_at,
            finished_at: record.finished_at,
            errors: record.errors.clone(),
            problem: record.problem.clone(),
            payload: None,
            reply: None,
        }
    }

    pub(super) fn in_full(record: &CommandRecord, reply: Option<&str>) -> Self {
        let payload = Some(&record.envelope.payload).filter(|_| record.state != CommandState::Done);
        Self {
            payload: payload.and_then(|text| json_or_text(text)),
            reply: reply.and_then(json_or_text),
            ..Self::in_brief(record)
        }
    }

    /// The cells under [`HEADINGS`].
    pub(super) fn row(&self, bus: &Dispatcher) -> [String; 6] {
        let when = self.finished_at.or(self.retry_at).or(self.run_at).unwrap_or(self.accepted_at);
        let is_known = bus.runs(&self.command);
        let is_stuck = !is_known && self.finished_at.is_none();
        let stuck = is_stuck.then(|| "this program has no such command".to_owned());
        let reason = self.problem.as_ref().map(ToString::to_string).or(stuck);
        [
            self.id.to_string(),
            self.state.name().to_owned(),
            self.command.clone(),
            self.subject.clone(),
            time(when),
            reason.or_else(|| self.errors.last().cloned()).unwrap_or_default(),
        ]
    }

    /// A label and a value for each thing that is known.
    pub(super) fn details(&self) -> Vec<[String; 2]> {
        let problem = self.problem.as_ref().map(|it| format!("{it} ({})", it.code()));
        let known = [
            ("id", Some(self.id.to_string())),
            ("state", Some(self.state.name().to_owned())),
            ("command", Some(format!("{} (version {})", self.command, self.version))),
            ("subject", Some(self.subject.clone())),
            ("key", self.key.clone()),
            ("priority", (self.priority > 0).then(|| self.priority.to_string())),
            ("sent by", Some(self.sent_by.clone())),
            ("correlation", Some(self.correlation.to_string())),
            ("causation", self.causation.map(|id| id.to_string())),
            ("accepted at", Some(time(self.accepted_at))),
            ("run at", self.run_at.map(time)),
            ("retry at", self.retry_at.map(time)),
            ("finished at", self.finished_at.map(time)),
            ("payload", self.payload.as_ref().map(ToString::to_string)),
            ("reply", self.reply.as_ref().map(ToString::to_string)),
            ("rejection", problem),
        ];
        let known = known.into_iter().filter_map(|(label, value)| Some([label.to_owned(), value?]));
        let errors =
            self.errors.iter().zip(1..).map(|(why, n)| [format!("attempt {n}"), why.clone()]);
        known.chain(errors).collect()
    }
}

fn time(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Secs, true)
}

/// What was enqueued with SQL need not be JSON. Then it is shown as a string.
fn json_or_text(text: &str) -> Option<Box<RawValue>> {
    RawValue::from_string(text.to_owned()).or_else(|_| to_raw_value(text)).ok()
}
