//! The rows that an erasure rewrites in the event log, the queue and the ledger.

use std::sync::Arc;

use ladework_bus::ports::{KeptCommand, RecordedEvent};

use super::staged::{Place, Staged};
use super::statement::{Column, Draft, Phase, Statement};
use crate::CellType::{Integer, Text, Uuid};
use crate::ports::envelope::errors_cell;
use crate::{Cell, Engine};

/// While `ladework_keys` has this key, a SQLite file still holds erased bytes. No command's begins so.
pub(crate) const UNSCRUBBED: &str = "\tunscrubbed";

const ID: Column<'static> = ("id", Uuid);
const PAYLOAD: [Column<'static>; 2] = [("payload", Text), ("version", Integer)];
const ERRORS: Column<'static> = ("errors", Text);

/// Events and commands as they are to be.
#[derive(Default)]
pub(crate) struct Cleared {
    pub(crate) events: Vec<RecordedEvent>,
    pub(crate) commands: Vec<KeptCommand>,
}

impl Cleared {
    /// Erasures are rare, so the statements are made anew for each.
    pub(crate) fn stage(&self, engine: Engine, staged: &mut Staged) {
        let on = |table| Draft::on(table, engine, Phase::Timers);
        let update = |table, columns: &[Column<'_>], fixed: &[&str], condition: Option<&str>| {
            let mut draft = on(table);
            let mut set = draft.equal(columns);
            set.extend(fixed.iter().map(|it| (*it).to_owned()));
            let mut found = draft.find(ID, &[]);
            found.extend(condition.map(str::to_owned));
            draft.update(&set, &found)
        };
        // A command may have moved on since it was read, so it is looked for everywhere, in its order.
        let payloads = [
            ("ladework_calls", None),
            ("ladework_scheduled", None),
            ("ladework_queue", None),
            ("ladework_finished", Some("outcome <> 'done'")),
        ]
        .map(|(table, only)| update(table, &PAYLOAD, &["fingerprint = NULL"], only));
        let errors = ["ladework_calls", "ladework_queue", "ladework_finished"]
            .map(|table| update(table, &[ERRORS], &[], None));
        let result = [update("ladework_finished", &[("result", Text)], &[], None)];
        let mut forget = on("ladework_keys");
        let held = forget.find(("key", Text), &[("command_id", Uuid)]);
        let forget = forget.update(&["fingerprint = NULL".to_owned()], &held);

        for kept @ KeptCommand { envelope, .. } in &self.commands {
            let mut write = |statements: &[Arc<Statement>], cells: &[Cell]| {
                for (step, statement) in statements.iter().enumerate() {
                    let cells = cells.iter().cloned().chain([envelope.id.into()]);
                    staged.push_at(Place { step, ..Place::default() }, statement, cells);
                }
            };
            if kept.is_theirs && kept.reply.is_none() {
                write(&payloads, &[envelope.payload.as_str().into(), envelope.version.into()]);
            }
            if !kept.errors.is_empty() {
                write(&errors, &[errors_cell(&kept.errors)]);
            }
            let problem = kept.problem.as_ref().and_then(|it| serde_json::to_string(it).ok());
            if let Some(text) = kept.reply.clone().or(problem) {
                write(&result, &[text.into()]);
            }
            if let (true, Some(key)) = (kept.is_theirs, &envelope.key) {
                write(std::slice::from_ref(&forget), &[key.as_str().into()]);
            }
        }

        let mut event = on("ladework_events");
        let (set, found) =
            (event.equal(&PAYLOAD), event.find(("subject", Text), &[("position", Integer)]));
        let event = event.update(&set, &found);
        for RecordedEvent { payload, version, subject, position, .. } in &self.events {
            let (payload, subject) = (payload.as_str().into(), subject.as_str().into());
            staged.push(&event, [payload, (*version).into(), subject, (*position).into()]);
        }

        if engine == Engine::Sqlite {
            let anew = "ON CONFLICT (key) DO UPDATE SET command_id = excluded.command_id";
            let mark =
                on("ladework_keys").insert(&[("key", Text), ("command_id", Uuid)], &[], anew);
            staged.push(&mark, [UNSCRUBBED.into(), uuid::Uuid::now_v7().into()]);
            staged.erases = true;
        }
    }
}
