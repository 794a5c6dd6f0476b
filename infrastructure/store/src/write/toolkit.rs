//! The rows of a commit in the queue, the event log and the ledger.

use std::sync::Arc;

use ladework_bus::ports::{Ending, Envelope, Hold, Receipt, RecordedEvent};

use super::calls::CallStatements;
use super::staged::Staged;
use super::statement::{Column, Draft, Miss, Phase, Statement};
use super::timers::TimerStatements;
use crate::CellType::{Bool, Integer, Text, Timestamp, Uuid};
use crate::ports::envelope::{self, errors_cell, micros};
use crate::{Cell, Engine};

const POSITION: Column<'static> = ("position", Integer);
/// After a failover another command can have the same position.
const ID: Column<'static> = ("id", Uuid);
const KEY: [Column<'static>; 3] = [("key", Text), ("command_id", Uuid), ("fingerprint", Text)];
const ENDING: [Column<'static>; 3] = [("outcome", Text), ("result", Text), ("errors", Text)];
const EVENT: [Column<'static>; 8] = [
    ("id", Uuid),
    ("subject", Text),
    ("name", Text),
    ("version", Integer),
    ("payload", Text),
    ("correlation", Uuid),
    ("causation", Uuid),
    ("recorded_at", Timestamp),
];

/// Follows the clock, so that a restored database does not hand out the positions that it has lost.
/// The transaction's other events come after it by themselves. On PostgreSQL a trigger sees to it.
const FIRST_EVENT: (&str, &str) = (
    "position",
    "max(ladework_now(), (SELECT coalesce(max(position), 0) + 1 FROM ladework_events))",
);

/// How long a command of an unknown type is held: in effect, until a worker recognizes it.
const CENTURY: std::time::Duration = std::time::Duration::from_hours(100 * 365 * 24);

pub(crate) struct ToolkitStatements {
    pub(crate) calls: CallStatements,
    pub(crate) timers: TimerStatements,
    acknowledge: Arc<Statement>,
    hold: Arc<Statement>,
    take_key: Arc<Statement>,
    free_key: Arc<Statement>,
    finish: Arc<Statement>,
    bury: Arc<Statement>,
    log: Arc<Statement>,
    enqueue: Arc<Statement>,
    schedule: Arc<Statement>,
    move_bookmark: Arc<Statement>,
}

impl ToolkitStatements {
    pub(crate) fn new(engine: Engine) -> Self {
        let on = |table, phase| Draft::on(table, engine, phase);

        let mut acknowledge = on("ladework_queue", Phase::Acknowledge).or(Miss::Fenced);
        let acknowledged = [POSITION, ID].map(|it| acknowledge.find(it, &[])).concat();

        let mut hold = on("ladework_queue", Phase::Acknowledge).or(Miss::Fenced);
        let mut set = hold.equal(&[("errors", Text), ("is_unknown", Bool)]);
        set.push(format!("held_until = ladework_later({})", hold.parameter(Integer)));
        let mut at = hold.find(POSITION, &[]);
        at.push(format!("id = coalesce({}, id)", hold.parameter(Uuid)));

        let mut free_key = on("ladework_keys", Phase::Acknowledge);
        let freed = free_key.find(KEY[0], &KEY[1..2]);

        let mut bookmark = on("ladework_bookmarks", Phase::Acknowledge).or(Miss::Fenced);
        let (to, from) =
            (bookmark.equal(&[POSITION]), bookmark.find(("source", Text), &[POSITION]));

        let take_key = on("ladework_keys", Phase::TakeKey).or(Miss::KeyTaken);
        let finished = [envelope::COLUMNS.as_slice(), &ENDING].concat();
        let now = [("finished_at", "ladework_now()")];
        let buried = [finished.as_slice(), &[POSITION]].concat();
        let first_event = on("ladework_events", Phase::Log).insert(&EVENT, &[FIRST_EVENT], "");
        Self {
            calls: CallStatements::new(engine),
            timers: TimerStatements::new(engine),
            acknowledge: acknowledge.delete(&acknowledged),
            hold: hold.update(&set, &at),
            move_bookmark: bookmark.update(&to, &from),
            take_key: take_key.insert(&KEY, &[], "ON CONFLICT DO NOTHING"),
            free_key: free_key.delete(&freed),
            finish: on("ladework_finished", Phase::Log).insert(&finished, &now, ""),
            bury: on("ladework_finished", Phase::Log).insert(&buried, &now, ""),
            log: on("ladework_events", Phase::Log).opening_with(first_event).insert(
                &EVENT,
                &[],
                "",
            ),
            enqueue: on("ladework_queue", Phase::Log).insert(&envelope::COLUMNS, &[], ""),
            schedule: on("ladework_scheduled", Phase::Log).insert(&envelope::COLUMNS, &[], ""),
        }
    }

    pub(crate) fn receipt(&self, receipt: &Receipt, staged: &mut Staged) {
        let Receipt { position, envelope, ending, errors, .. } = receipt;
        let done = matches!(ending, Ending::Done(_));
        match (position, &envelope.key) {
            (Some(position), key) => {
                staged.push(&self.acknowledge, [(*position).into(), envelope.id.into()]);
                if let (Some(key), true) = (key, !done || envelope.timer().is_some()) {
                    staged.push(&self.free_key, [key.as_str().into(), envelope.id.into()]);
                }
            }
            (None, _) if done => self.take_key(envelope, staged),
            (None, _) => {}
        }
        let (outcome, result) = match ending {
            Ending::Done(reply) => ("done", Some(reply.clone())),
            Ending::Rejected(problem) => ("rejected", serde_json::to_string(problem).ok()),
            Ending::Dead => ("dead", None),
        };
        let cells = envelope::cells(envelope, !done).into_iter();
        let cells = cells.chain([outcome.into(), result.into(), errors_cell(errors)]);
        match ending {
            Ending::Dead => staged.push(&self.bury, cells.chain([(*position).into()])),
            _ => staged.push(&self.finish, cells),
        }
    }

    pub(crate) fn hold(&self, hold: &Hold, staged: &mut Staged) {
        let (unknown, pause) = (hold.pause.is_none(), micros(hold.pause.unwrap_or(CENTURY)));
        let (position, id) = (hold.position.into(), hold.id.into());
        staged.push(
            &self.hold,
            [errors_cell(&hold.errors), unknown.into(), pause.into(), position, id],
        );
    }

    pub(crate) fn event(&self, event: &RecordedEvent, staged: &mut Staged) {
        let cells: [Cell; EVENT.len()] = [
            event.id.into(),
            event.subject.as_str().into(),
            (*event.name).into(),
            event.version.into(),
            event.payload.as_str().into(),
            event.correlation.into(),
            event.causation.into(),
            event.recorded_at.into(),
        ];
        staged.push(&self.log, cells);
    }

    pub(crate) fn enqueue(&self, envelope: &Envelope, staged: &mut Staged) {
        self.take_key(envelope, staged);
        staged.enqueues |= envelope.run_at.is_none();
        let statement = if envelope.run_at.is_none() { &self.enqueue } else { &self.schedule };
        staged.push(statement, envelope::cells(envelope, true));
    }

    pub(crate) fn move_bookmark(&self, source: &str, from: i64, to: i64, staged: &mut Staged) {
        staged.push(&self.move_bookmark, [to.into(), source.into(), from.into()]);
    }

    fn take_key(&self, envelope: &Envelope, staged: &mut Staged) {
        if let Some(key) = &envelope.key {
            let fingerprint = envelope.fingerprint.clone();
            staged.push(
                &self.take_key,
                [key.as_str().into(), envelope.id.into(), fingerprint.into()],
            );
        }
    }
}
