//! The queue, as a worker uses it.

use std::time::Duration;

use async_trait::async_trait;
use chrono::{DateTime, Utc};
use ladework_bus::ports::{CallStep, ClaimedCall, ClaimedCalls};
use ladework_bus::ports::{
    Claim, Claimed, CommandVersion, Envelope, Lanes, Outlook, Queue, Roster,
};
use ladework_bus::{CallInfo, Fault};
use uuid::Uuid;

use super::calls::UNPAUSED_CALL;
use super::claim::Among;
use super::envelope::{self, NAMES, errors_cell, micros};
use super::pauses::{PAUSING, UNPAUSED};
use super::roster;
use crate::driver::list;
use crate::{Database, Error, Row};

/// Rows per transaction of housekeeping, so that commits never wait long for it.
const PORTION: u32 = 2000;

#[async_trait]
impl Queue for Database {
    async fn revise_roster(
        &self,
        worker: Uuid,
        lease: Duration,
        revise: &mut (dyn for<'a> FnMut(&'a mut Roster) + Send),
    ) -> Result<(), Fault> {
        let mut transaction = self.begin().await?;
        transaction.take_turn("roster").await?;
        let mut roster = roster::read(&mut transaction).await?;
        let before = roster.members.clone();
        revise(&mut roster);
        roster::write(&mut transaction, &before, &roster.members, worker, micros(lease)).await?;
        Ok(transaction.commit().await?)
    }

    async fn claim(&self, claim: Claim) -> Result<Vec<Claimed>, Fault> {
        if self.0.schema.has_tenants {
            return Ok(self.claim_in_turns(claim).await?);
        }
        Ok(self.next_commands(&claim, Among::All).await?)
    }

    async fn suspect(&self, positions: &[i64]) -> Result<(), Fault> {
        let sql = format!(
            "UPDATE ladework_queue SET suspicions = suspicions + 1 WHERE {}",
            self.engine().at_positions("$1")
        );
        self.execute(&sql, &[list(positions)]).await?;
        Ok(())
    }

    async fn set_errors(&self, position: i64, errors: &[String]) -> Result<(), Fault> {
        let sql = "UPDATE ladework_queue SET errors = $1 WHERE position = $2";
        self.execute(sql, &[errors_cell(errors), position.into()]).await?;
        Ok(())
    }

    async fn set_errors_of(&self, command: &Claimed, errors: &[String]) -> Result<(), Fault> {
        let sql = "UPDATE ladework_queue SET errors = $1 WHERE id = $2";
        self.execute(sql, &[errors_cell(errors), command.envelope.id.into()]).await?;
        Ok(())
    }

    async fn recognize(&self, command: &CommandVersion, lanes: Lanes) -> Result<(), Fault> {
        let sql = "UPDATE ladework_queue SET held_until = NULL, is_unknown = false
                   WHERE held_until IS NOT NULL AND is_unknown AND command = $1 AND version = $2
                     AND ($3 >> ladework_lane(subject)) & 1 = 1";
        let which = [command.0.as_str().into(), command.1.into(), lanes.0.cast_signed().into()];
        self.execute(sql, &which).await?;
        Ok(())
    }

    async fn claim_calls(&self, kind: &CallInfo, lease: Duration) -> Result<ClaimedCalls, Fault> {
        Ok(self.next_calls(kind, lease).await?)
    }

    async fn step_call(&self, call: &ClaimedCall, step: &CallStep) -> Result<bool, Fault> {
        Ok(self.move_call(call, step).await?)
    }

    async fn admit_due(&self) -> Result<(), Fault> {
        let mut transaction = self.begin().await?;
        transaction.take_turn("admission").await?;
        let due = format!(
            "SELECT position, run_at FROM ladework_scheduled WHERE run_at <= ladework_now()
             ORDER BY run_at, position LIMIT {PORTION} {}",
            // Or a timer could be cancelled after it was copied, and before it is deleted.
            self.engine().pick("", "FOR UPDATE SKIP LOCKED"),
        );
        let due = transaction.query(&due, &[]).await?;
        let Some(last) = due.last() else { return Ok(()) };
        // By position, so that a row that is committed meanwhile is neither copied nor deleted.
        let positions = due.iter().map(|row| row.get(0)).collect::<Result<Vec<i64>, _>>()?;
        let chosen = [last.get(1)?, list(&positions)];
        let those = format!("run_at <= $1 AND {}", self.engine().at_positions("$2"));
        let copy = format!(
            "INSERT INTO ladework_queue ({NAMES})
             SELECT {NAMES} FROM ladework_scheduled WHERE {those} ORDER BY run_at, position"
        );
        transaction.execute(&copy, &chosen).await?;
        transaction
            .execute(&format!("DELETE FROM ladework_scheduled WHERE {those}"), &chosen)
            .await?;
        transaction.announce().await?;
        Ok(transaction.commit().await?)
    }

    async fn outlook(&self) -> Result<Outlook, Fault> {
        let look = async |also: &str| {
            let sql = format!(
                "SELECT ladework_now(),
                   (SELECT min(run_at) FROM ladework_scheduled),
                   (SELECT min(held_until) FROM ladework_queue WHERE held_until > ladework_now()),
                   (SELECT position FROM ladework_queue WHERE {also} AND subject NOT IN (
                        SELECT subject FROM ladework_queue WHERE held_until IS NOT NULL AND is_unknown)
                    ORDER BY position DESC LIMIT 1) IS NULL
                   AND NOT EXISTS (SELECT 1 FROM ladework_calls WHERE {UNPAUSED_CALL}),
                   {PAUSING}"
            );
            only(self.look_up(sql, Vec::new()).await?)
        };
        let mut row = look("true").await?;
        if row.get(4)? {
            row = look(UNPAUSED).await?;
        }
        let now: DateTime<Utc> = row.get(0)?;
        // A time that chrono cannot hold is not coming.
        let until = |index| Some((row.get::<DateTime<Utc>>(index).ok()? - now).to_std());
        let mut outlook = Outlook::default();
        outlook.next_scheduled = until(1).map(Result::unwrap_or_default);
        outlook.next_retry = until(2).map(Result::unwrap_or_default);
        outlook.drained = row.get(3)? && outlook.next_scheduled != Some(Duration::ZERO);
        Ok(outlook)
    }

    async fn now(&self) -> Result<DateTime<Utc>, Fault> {
        Ok(only(self.look_up("SELECT ladework_now()".to_owned(), Vec::new()).await?)?.get(0)?)
    }

    async fn next_time(
        &self,
        schedule: &str,
        cron: &str,
        first: DateTime<Utc>,
    ) -> Result<DateTime<Utc>, Fault> {
        let sql = "INSERT INTO ladework_schedules AS old (name, cron, next_at) VALUES ($1, $2, $3)
                   ON CONFLICT (name) DO UPDATE SET cron = excluded.cron, next_at =
                       CASE WHEN old.cron = excluded.cron THEN old.next_at ELSE excluded.next_at END
                   RETURNING next_at";
        let mut transaction = self.begin().await?;
        let rows = transaction.query(sql, &[schedule.into(), cron.into(), first.into()]).await?;
        transaction.commit().await?;
        Ok(only(rows)?.get(0)?)
    }

    async fn fire(
        &self,
        schedule: &str,
        due: DateTime<Utc>,
        next: DateTime<Utc>,
        command: Envelope,
    ) -> Result<(), Fault> {
        self.fire_all(schedule, due, next, vec![command]).await
    }

    async fn fire_all(
        &self,
        schedule: &str,
        due: DateTime<Utc>,
        next: DateTime<Utc>,
        commands: Vec<Envelope>,
    ) -> Result<(), Fault> {
        let advance = "UPDATE ladework_schedules SET next_at = $3 WHERE name = $1 AND next_at = $2";
        let mut transaction = self.begin().await?;
        if transaction.execute(advance, &[schedule.into(), due.into(), next.into()]).await? == 0 {
            return Ok(());
        }
        let values: Vec<_> = (1..=envelope::NEXT).map(|number| format!("${number}")).collect();
        let insert = format!("INSERT INTO ladework_queue ({NAMES}) VALUES ({})", values.join(", "));
        for command in &commands {
            transaction.execute(&insert, &envelope::cells(command, true)).await?;
        }
        transaction.announce().await?;
        Ok(transaction.commit().await?)
    }

    async fn prune(&self, age: Duration) -> Result<u64, Fault> {
        let old = format!(
            "SELECT id FROM ladework_finished WHERE finished_at < ladework_later($1)
             AND outcome <> 'dead' ORDER BY finished_at LIMIT {PORTION}"
        );
        let ago = [(-micros(age)).into()];
        if self.look_up(old.clone(), ago.to_vec()).await?.is_empty() {
            return Ok(0);
        }
        let mut transaction = self.begin().await?;
        transaction.take_turn("pruning").await?;
        let old = self.engine().among("id", &old);
        let delete = format!("DELETE FROM ladework_finished WHERE {old} RETURNING key, outcome");
        let pruned = transaction.query(&delete, &ago).await?;
        // A rejected command or a timer has freed its key already, and another may have it now.
        let done = pruned.iter().filter(|row| row.get(1) == Ok("done".to_owned()));
        let mut keys: Vec<String> = done.filter_map(|row| row.get(0).ok()).collect();
        keys.retain(|key| Envelope::timer_of(key).is_none());
        let listed = format!("SELECT value FROM {}", self.engine().texts("$1"));
        let free =
            format!("DELETE FROM ladework_keys WHERE {}", self.engine().among("key", &listed));
        transaction.execute(&free, &[list(&keys)]).await?;
        transaction.commit().await?;
        Ok(pruned.len() as u64)
    }

    async fn changed(&self) {
        self.0.driver.changed().await;
    }
}

pub(super) fn only(mut rows: Vec<Row>) -> Result<Row, Error> {
    rows.pop().ok_or_else(|| Error::Statement("a query that always has a row had none".to_owned()))
}
