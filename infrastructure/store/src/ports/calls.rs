//! Hands out calls within their limits, which hold across all workers.

use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
use ladework_bus::CallInfo;
use ladework_bus::ports::{CallStep, ClaimedCall, ClaimedCalls};
use uuid::Uuid;

use super::envelope::{self, NAMES, NEXT, errors_cell, micros};
use super::queue::only;
use crate::write::{Refusal, Staged};
use crate::{Cell, Database, Error, Row, Transaction};

/// The most calls to a claim, and so to a transaction.
const PORTION: u32 = 64;
/// How far ahead a claim hands out starts, under a limit per second.
const AHEAD: TimeDelta = TimeDelta::milliseconds(50);
/// How soon to look again when other workers have all the places.
const WHEN_FULL: Duration = Duration::from_millis(100);
/// Keeps a time within what both databases can hold.
const LONGEST_PAUSE: Duration = Duration::from_hours(100 * 365 * 24);
const LAPSED: &str = "the worker stopped answering during the call";

/// Whether a row of `ladework_calls` may start, for all that is paused.
pub(super) const UNPAUSED_CALL: &str = "NOT EXISTS (SELECT 1 FROM ladework_pauses AS pause WHERE pause.command IN ('*', ladework_calls.command))";

/// How things stand for one kind of call.
struct Standing {
    now: DateTime<Utc>,
    free_places: u32,
    /// When the next can start, as far as its own time and the limit per second go.
    next_start: Option<DateTime<Utc>>,
}

impl Standing {
    const SQL: &str = "
        SELECT ladework_now(),
               (SELECT count(*) FROM ladework_calls
                WHERE limits = $3 AND ticket IS NOT NULL AND due_at > ladework_now()),
               (SELECT due_at FROM ladework_calls WHERE command = $1 AND version <= $2 ORDER BY due_at LIMIT 1),
               (SELECT next_at FROM ladework_call_rates WHERE limits = $3),
               EXISTS (SELECT 1 FROM ladework_pauses WHERE command IN ('*', $1))";

    fn of(row: &Row, kind: &CallInfo) -> Result<Self, Error> {
        let (now, due): (DateTime<Utc>, Option<DateTime<Utc>>) = (row.get(0)?, row.get(2)?);
        let allowed = row.get::<Option<DateTime<Utc>>>(3)?.filter(|_| kind.per_second.is_some());
        let is_paused: bool = row.get(4)?;
        let next_start = due.filter(|_| !is_paused).map(|due| match allowed {
            // A claim looks ahead only for the limit. No call starts before its own time.
            Some(allowed) => due.max(allowed - AHEAD),
            None => due,
        });
        Ok(Self { now, free_places: kind.at_once.saturating_sub(row.get(1)?), next_start })
    }

    /// `None` if a claim would bring something.
    fn idle(&self) -> Option<ClaimedCalls> {
        let mut idle = ClaimedCalls::default();
        idle.next = match self.next_start.map(|start| (start - self.now).to_std()) {
            None => None,
            Some(Ok(wait)) => Some(wait),
            Some(Err(_)) if self.free_places == 0 => Some(WHEN_FULL),
            Some(Err(_)) => return None,
        };
        Some(idle)
    }
}

impl Database {
    pub(super) async fn next_calls(
        &self,
        kind: &CallInfo,
        lease: Duration,
    ) -> Result<ClaimedCalls, Error> {
        let which = [kind.name.into(), kind.version.into(), kind.limits.into()];
        // Most looks find nothing, and should cost no write.
        let glance = only(self.look_up(Standing::SQL.to_owned(), which.to_vec()).await?)?;
        if let Some(idle) = Standing::of(&glance, kind)?.idle() {
            return Ok(idle);
        }
        let mut transaction = self.begin().await?;
        transaction.take_turn("calls").await?;
        let row = only(transaction.query(Standing::SQL, &which).await?)?;
        let standing = Standing::of(&row, kind)?;
        if let Some(idle) = standing.idle() {
            return Ok(idle);
        }
        let due = format!(
            "SELECT {NAMES}, errors, ticket, discarded FROM ladework_calls
             WHERE command = $1 AND version <= $2 AND due_at <= ladework_now()
             ORDER BY due_at LIMIT {} {}",
            standing.free_places.min(PORTION),
            self.engine().pick("", "FOR UPDATE SKIP LOCKED"),
        );
        let gap = kind
            .per_second
            .map(|calls| TimeDelta::microseconds(1_000_000_u32.div_ceil(calls).into()));
        let allowed = row.get::<Option<DateTime<Utc>>>(3)?.filter(|_| gap.is_some());
        let (mut start, mut claimed) =
            (allowed.map_or(standing.now, |it| it.max(standing.now)), ClaimedCalls::default());
        for row in transaction.query(&due, &which[..2]).await? {
            if start > standing.now + AHEAD {
                break;
            }
            let mut call = take(&mut transaction, row, kind, lease).await?;
            call.delay = (start - standing.now).to_std().unwrap_or_default();
            start += gap.unwrap_or_default();
            claimed.calls.push(call);
        }
        if gap.is_some() {
            let sql = "INSERT INTO ladework_call_rates (limits, next_at) VALUES ($1, $2)
                       ON CONFLICT (limits) DO UPDATE SET next_at = excluded.next_at";
            transaction.execute(sql, &[kind.limits.into(), start.into()]).await?;
        }
        transaction.commit().await?;
        claimed.next = Some(if claimed.calls.is_empty() { WHEN_FULL } else { Duration::ZERO });
        Ok(claimed)
    }

    /// False if the claim is no longer this worker's.
    pub(super) async fn move_call(
        &self,
        call: &ClaimedCall,
        step: &CallStep,
    ) -> Result<bool, Error> {
        let (calls, mut staged) = (&self.0.toolkit.calls, Staged::default());
        match step {
            CallStep::Renew(lease) => {
                calls.put_off(call, *lease, Some(call.ticket), &call.errors, &mut staged);
            }
            CallStep::Retry(pause, errors) => {
                calls.put_off(call, LONGEST_PAUSE.min(*pause), None, errors, &mut staged);
            }
            CallStep::End(ended) => {
                let (mut receipt, answer) = (ended.0.clone(), &ended.1);
                // It is the other service's key, and holds none of ours.
                receipt.envelope.key = None;
                calls.end(call, &mut staged);
                self.0.toolkit.receipt(&receipt, &mut staged);
                self.0.toolkit.enqueue(answer, &mut staged);
            }
            _ => return Err(Error::Statement(format!("this store does not know {step:?}"))),
        }
        match self.0.driver.write(staged).await {
            Ok(()) => Ok(true),
            Err(Refusal::Failed(error, _)) => Err(error),
            Err(Refusal::Locked(_)) => Err(Error::Contended("the call's row is locked".to_owned())),
            Err(_) => Ok(false),
        }
    }
}

/// Gives the call a new ticket. If it still had one, that attempt has failed.
async fn take(
    transaction: &mut Transaction,
    mut row: Row,
    kind: &CallInfo,
    lease: Duration,
) -> Result<ClaimedCall, Error> {
    let mut call = ClaimedCall::new(envelope::read(&mut row)?, Uuid::now_v7());
    call.errors = envelope::errors(row.take(NEXT)?);
    call.errors.extend(row.take::<Option<Uuid>>(NEXT + 1)?.map(|_| LAPSED.to_owned()));
    call.is_discarded = row.take(NEXT + 2)?;
    let sql = "UPDATE ladework_calls SET due_at = ladework_later($1), ticket = $2, errors = $3,
               limits = $4 WHERE id = $5";
    let cells: [Cell; 5] = [
        micros(lease).into(),
        call.ticket.into(),
        errors_cell(&call.errors),
        kind.limits.into(),
        call.envelope.id.into(),
    ];
    transaction.execute(sql, &cells).await?;
    Ok(call)
}
