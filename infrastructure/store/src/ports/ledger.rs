//! Looking commands up, retrying them and discarding them.

use std::time::Duration;

use async_trait::async_trait;
use ladework_bus::ports::{CommandFilter, CommandRecord, CommandState, Ledger, Stats, Throughput};
use ladework_bus::{Failure, Fault, Outcome, Subject};
use uuid::Uuid;

use super::books::Books;
use super::envelope::{self, NAMES, NEXT};
use crate::driver::Read;
use crate::{Cell, Database, Error, Row};

#[async_trait]
impl Ledger for Database {
    async fn ping(&self) -> Result<(), Fault> {
        self.0.driver.ping().await?;
        self.query("SELECT 1 FROM ladework_migrations LIMIT 1", &[]).await?;
        self.damage().map_or(Ok(()), |damage| Err(damage.into()))
    }

    async fn stats(&self) -> Result<Stats, Fault> {
        Books::all(self).stats().await
    }

    async fn throughput(&self, step: Duration, steps: u32) -> Result<Vec<Throughput>, Fault> {
        Books::all(self).throughput(step, steps).await
    }

    async fn command(&self, id: Uuid) -> Result<Option<CommandRecord>, Fault> {
        Books::all(self).command(id).await
    }

    async fn commands(&self, filter: &CommandFilter) -> Result<Vec<CommandRecord>, Fault> {
        Books::all(self).commands(filter).await
    }

    async fn subjects(&self, text: &str, limit: u32) -> Result<Vec<Subject>, Fault> {
        Books::all(self).subjects(text, limit).await
    }

    async fn dead_in_order(&self, name: Option<&str>) -> Result<Vec<Uuid>, Fault> {
        Books::all(self).dead_in_order(name).await
    }

    async fn retry(&self, id: Uuid) -> Outcome<()> {
        let dead = "FROM ladework_finished WHERE id = $1 AND outcome = 'dead'";
        let id_cell = [id.into()];
        let mut transaction = self.begin().await?;
        transaction.take_turn("dead commands").await?;
        let found = transaction.query(&format!("SELECT key IS NULL {dead}"), &id_cell).await?;
        let keyless: bool = found.first().ok_or_else(|| not_dead(id))?.get(0)?;
        let take_key = format!(
            "INSERT INTO ladework_keys (key, command_id, fingerprint)
             SELECT key, id, fingerprint {dead} ON CONFLICT DO NOTHING"
        );
        if !keyless && transaction.execute(&take_key, &id_cell).await? == 0 {
            let detail = format!("another command has taken the key of {id}; discard this one");
            return Err(Failure::rejected("key_reused", detail));
        }
        let enqueue = format!("INSERT INTO ladework_queue ({NAMES}) SELECT {NAMES} {dead}");
        transaction.execute(&enqueue, &id_cell).await?;
        transaction.execute(&format!("DELETE {dead}"), &id_cell).await?;
        transaction.announce().await?;
        Ok(transaction.commit().await?)
    }

    async fn discard(&self, id: Uuid) -> Outcome<()> {
        let mut transaction = self.begin().await?;
        transaction.take_turn("dead commands").await?;
        transaction.take_turn("admission").await?;
        // A process waits for each call's answer. One that is open keeps its lease, and its place.
        let give_up = "UPDATE ladework_calls SET discarded = true,
                           due_at = CASE WHEN ticket IS NULL THEN ladework_now() ELSE due_at END
                       WHERE id = $1 AND NOT discarded";
        if transaction.execute(give_up, &[id.into()]).await? > 0 {
            return Ok(transaction.commit().await?);
        }
        // In the order that a command passes through them, so one on the move is still found.
        for place in [
            "ladework_scheduled WHERE id = $1",
            "ladework_queue WHERE id = $1",
            "ladework_calls WHERE id = $1",
            "ladework_finished WHERE id = $1 AND outcome = 'dead'",
        ] {
            let delete = format!("DELETE FROM {place} RETURNING key");
            if let Some(row) = transaction.query(&delete, &[id.into()]).await?.pop() {
                let free = "DELETE FROM ladework_keys WHERE key = $1 AND command_id = $2";
                transaction.execute(free, &[row.get(0)?, id.into()]).await?;
                transaction.announce().await?;
                return Ok(transaction.commit().await?);
            }
        }
        let detail = format!("there is no scheduled, pending or dead command with the id {id}");
        Err(Failure::rejected("not_found", detail))
    }

    async fn pause(&self, command: Option<&str>) -> Outcome<()> {
        Ok(self.add_pause(command).await?)
    }

    async fn resume(&self, command: Option<&str>) -> Outcome<()> {
        self.lift_pause(command).await
    }
}

/// A pattern for `LIKE` with each run of letters or digits, and anything around them: `%w%12%`.
fn loosely(text: &str) -> String {
    // The time to match grows with the runs.
    const MOST_CHARS: usize = 64;
    let mut pattern = String::from("%");
    let mut last = None;
    for c in text.chars().take(MOST_CHARS) {
        let class = c.is_alphanumeric().then(|| c.is_numeric());
        if last.is_some() && class != last {
            pattern.push('%');
        }
        pattern.extend(class.map(|_| c));
        last = class;
    }
    pattern + "%"
}

fn not_dead(id: Uuid) -> Failure {
    Failure::rejected("not_found", format!("there is no dead command with the id {id}"))
}

impl Books {
    pub(super) async fn matching(
        &self,
        filter: &CommandFilter,
    ) -> Result<Vec<CommandRecord>, Error> {
        let wanted = [
            ("command =", filter.name.as_deref().map(Cell::from)),
            ("subject =", filter.subject.as_deref().map(Cell::from)),
            ("coalesce(correlation, id) =", filter.correlation.map(Cell::from)),
            ("id <", filter.before.map(Cell::from)),
        ];
        let (mut conditions, mut parameters) = (vec!["true".to_owned()], Vec::new());
        for (test, value) in wanted.into_iter().filter_map(|(test, value)| Some((test, value?))) {
            if matches!(&value, Cell::Text(text) if text.contains('\0')) {
                return Ok(Vec::new());
            }
            parameters.push(value);
            conditions.push(format!("{test} ${}", parameters.len()));
        }
        self.records(filter.state, &conditions.join(" AND "), parameters, filter.limit).await
    }

    pub(super) async fn subjects_like(
        &self,
        text: &str,
        limit: u32,
    ) -> Result<Vec<Subject>, Error> {
        if text.contains('\0') {
            return Ok(Vec::new());
        }
        let places = ["events", "finished", "queue", "scheduled"].map(|table| {
            format!("SELECT subject FROM ladework_{table} WHERE lower(subject) LIKE lower($1)")
        });
        let sql = format!(
            "SELECT subject FROM ({}) AS found
             ORDER BY lower(substr(subject, length(subject) - length($2) + 1)) = lower($2) DESC,
                      length(subject), subject
             LIMIT {limit}",
            places.join(" UNION ")
        );
        let rows = self.query(&sql, &[loosely(text).into(), format!(":{text}").into()]).await?;
        let subject = |row: &Row| row.get::<String>(0).map(|subject| subject.as_str().into());
        rows.iter().map(subject).collect()
    }

    /// From one snapshot, so that a command on the move is found exactly once.
    pub(super) async fn records(
        &self,
        state: Option<CommandState>,
        conditions: &str,
        parameters: Vec<Cell>,
        limit: u32,
    ) -> Result<Vec<CommandRecord>, Error> {
        use CommandState::{Done, Pending, Scheduled};
        let select = |rest: &str, table: &str, only: &str| {
            format!(
                "SELECT {NAMES}, {rest} FROM {table} WHERE {conditions} {only}
                 ORDER BY id DESC LIMIT {limit}"
            )
        };
        let waiting = |state: CommandState, only: &str| {
            select(&format!("'{}', NULL, NULL, NULL", state.name()), "ladework_scheduled", only)
        };
        let finished =
            |only: &str| select("outcome, result, errors, finished_at", "ladework_finished", only);
        let scheduled = waiting(Scheduled, "AND run_at > ladework_now()");
        let due = waiting(Pending, "AND run_at <= ladework_now()");
        let queued = "'pending', NULL, errors, CASE WHEN NOT is_unknown THEN held_until END";
        let queued = select(queued, "ladework_queue", "");
        let calls = "'pending', NULL, errors, CASE WHEN ticket IS NULL AND due_at > ladework_now() THEN due_at END";
        let calls = select(calls, "ladework_calls", "");
        let statements = match state {
            None => vec![scheduled, due, queued, calls, finished("")],
            Some(Scheduled) => vec![scheduled],
            Some(Pending) => vec![due, queued, calls],
            Some(Done) => vec![finished("AND outcome = 'done'")],
            // The first condition is that of the partial index.
            Some(other) => {
                vec![finished(&format!("AND outcome <> 'done' AND outcome = '{}'", other.name()))]
            }
        };
        let rows = self.read(Read::by_index(statements, parameters)).await?.into_iter().flatten();
        let mut records = rows.map(record).collect::<Result<Vec<_>, _>>()?;
        records.sort_by_key(|record| std::cmp::Reverse(record.envelope.id));
        records.truncate(limit as usize);
        Ok(records)
    }
}

fn record(mut row: Row) -> Result<CommandRecord, Error> {
    let name: String = row.take(NEXT)?;
    let state = CommandState::named(&name)
        .ok_or_else(|| Error::Statement(format!("{name:?} is not the outcome of a command")))?;
    let (result, time): (Option<String>, _) = (row.take(NEXT + 1)?, row.take(NEXT + 3)?);
    let mut record = CommandRecord::new(envelope::read(&mut row)?, state);
    record.errors = envelope::errors(row.take(NEXT + 2)?);
    match state {
        CommandState::Scheduled | CommandState::Pending => record.retry_at = time,
        CommandState::Done => (record.finished_at, record.reply) = (time, result),
        _ => {
            record.finished_at = time;
            record.problem = result.and_then(|json| serde_json::from_str(&json).ok());
        }
    }
    Ok(record)
}
