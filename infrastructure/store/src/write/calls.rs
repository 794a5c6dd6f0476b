//! The rows of a call, from the commit that asks for it to its end.

use std::sync::Arc;
use std::time::Duration;

use ladework_bus::ports::{ClaimedCall, Envelope};

use super::staged::Staged;
use super::statement::{Column, Draft, Miss, Phase, Statement};
use crate::CellType::{Integer, Text, Uuid};
use crate::Engine;
use crate::ports::envelope::{self, errors_cell, micros};

const ID: Column<'static> = ("id", Uuid);
const TICKET: Column<'static> = ("ticket", Uuid);

pub(crate) struct CallStatements {
    ask: Arc<Statement>,
    put_off: Arc<Statement>,
    end: Arc<Statement>,
}

impl CallStatements {
    pub(super) fn new(engine: Engine) -> Self {
        let on = |phase| Draft::on("ladework_calls", engine, phase);
        let claimed = || on(Phase::Acknowledge).or(Miss::Fenced);
        let (mut put_off, mut end) = (claimed(), claimed());
        let mut set = put_off.equal(&[TICKET, ("errors", Text)]);
        set.push(format!("due_at = ladework_later({})", put_off.parameter(Integer)));
        let (waiting, ended) = (put_off.find(ID, &[TICKET]), end.find(ID, &[TICKET]));
        Self {
            ask: on(Phase::Log).insert(&envelope::COLUMNS, &[("due_at", "ladework_now()")], ""),
            put_off: put_off.update(&set, &waiting),
            end: end.delete(&ended),
        }
    }

    pub(crate) fn ask(&self, call: &Envelope, staged: &mut Staged) {
        staged.push(&self.ask, envelope::cells(call, true));
    }

    /// Makes it due after `pause`. With a `ticket` it stays open until then.
    pub(crate) fn put_off(
        &self,
        call: &ClaimedCall,
        pause: Duration,
        ticket: Option<uuid::Uuid>,
        errors: &[String],
        staged: &mut Staged,
    ) {
        let set = [ticket.into(), errors_cell(errors), micros(pause).into()];
        staged.push(
            &self.put_off,
            set.into_iter().chain([call.envelope.id.into(), call.ticket.into()]),
        );
    }

    pub(crate) fn end(&self, call: &ClaimedCall, staged: &mut Staged) {
        staged.push(&self.end, [call.envelope.id.into(), call.ticket.into()]);
    }
}
