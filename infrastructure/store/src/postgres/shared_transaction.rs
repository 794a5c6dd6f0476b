//! One transaction for many commits: all the statements in one round trip, then the commit.

use std::collections::BTreeMap;
use std::fmt::Write as _;

use futures_util::future::{join, join3};
use tokio_postgres::types::Type;
use uuid::Uuid;

use super::by_index;
use super::errors::failure;
use super::groups::groups;
use super::inspect::{Finding, Inspection};
use super::session::{Connections, PostgresSession, pipeline};
use super::values::Parameter;
use crate::projections::{GENERATIONS, Write, gate, keep_up};
use crate::write::{FENCE, Phase, Refusal, Staged};
use crate::{Cell, Engine, Error};

/// The timeouts bound the harm of someone else's lock, and of this process freezing with its own.
const BEGIN: &str = concat!(
    "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '1s';
     SET LOCAL idle_in_transaction_session_timeout = '3s'; ",
    by_index!()
);
/// While one row is waited for, so are all the commits that share its transaction.
const HASTE: &str = "SET LOCAL lock_timeout = '25ms'";
/// A commit that notifies waits its turn behind all others that do.
const COMMIT: &str = "SET LOCAL lock_timeout = '1s'; COMMIT";

/// Why nothing was committed.
pub(super) enum Failure {
    /// This worker's lease is gone.
    Revoked(Uuid),
    /// One of the commits is the cause, or several.
    OfSome(Refusal),
    /// None is. After an outage the commit may have been made, so it must not be tried again here.
    OfAll(Refusal),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Contended(_) => Self::OfAll(Refusal::Locked(Vec::new())),
            Error::Unavailable(_) | Error::ReadOnly(_) => Self::OfAll(error.into()),
            // What comes before the writes is the same for any commit.
            Error::TimedOut(why) => Self::OfAll(Error::Unavailable(why).into()),
            _ => Self::OfSome(error.into()),
        }
    }
}

pub(super) struct SharedTransaction {
    session: PostgresSession,
    /// What begins it, until that has been sent. An inspection sends it.
    begin: Option<String>,
}

impl SharedTransaction {
    pub(super) async fn new(connections: &Connections, batch: &[&Staged]) -> Result<Self, Error> {
        let begin = format!("{BEGIN}; {}{HASTE}; ", gates(batch));
        Ok(Self { session: PostgresSession::new(connections).await?, begin: Some(begin) })
    }

    /// Locks the aggregates that are free, and says what is to become of each commit.
    pub(super) async fn inspect(&mut self, batch: &[&Staged]) -> Result<Vec<Finding>, Failure> {
        let (inspection, begin) = (Inspection::of(batch), self.begin.take().unwrap_or_default());
        let (session, client) = (&self.session, self.session.client()?);
        let found = async {
            let mut plans = Vec::new();
            for (sql, _) in inspection.queries() {
                plans.push(session.plan(sql, &[Type::UNKNOWN]).await?);
            }
            let queries = inspection.queries().zip(&plans);
            let queries = queries.map(|((_, keys), plan)| plan.run(client, Parameter::all(keys)));
            Ok::<_, Error>(pipeline(queries.collect()).await)
        };
        let (opened, found) = join(client.batch_execute(&session.named(&begin)), found).await;
        opened.map_err(failure)?;
        Ok(inspection.findings(batch, found?.into_iter().map(|rows| Ok(rows?.0)))?)
    }

    pub(super) async fn write(mut self, batch: &[&Staged]) -> Result<(), Failure> {
        let written = if batch.is_empty() { Ok(Vec::new()) } else { self.send(batch).await };
        if let (Ok(projected), false) = (&written, batch.is_empty()) {
            return Ok(self.session.end_after(projected, COMMIT).await?);
        }
        // If this fails the connection is closed, which rolls back as well.
        let _ = self.session.end("ROLLBACK").await;
        written.map(drop)
    }

    /// Returns what is left to write to the projections, which goes out with the commit.
    async fn send(&self, batch: &[&Staged]) -> Result<Vec<Write>, Failure> {
        // On another server the same version of an aggregate can be another state.
        if batch
            .iter()
            .filter_map(|it| it.read_at)
            .any(|at| self.session.has_changed_server_since(at))
        {
            return Err(Failure::OfSome(Refusal::Stale(Vec::new())));
        }
        let mut workers: Vec<_> = batch.iter().filter_map(|staged| staged.worker).collect();
        workers.sort_unstable();
        workers.dedup();
        let fences: Vec<_> = workers.iter().map(|worker| [Cell::from(*worker)]).collect();
        let mut groups = groups(batch);
        if self.begin.is_none() {
            groups.retain(|group| group.phase() != Phase::Check);
        }
        let notify = if batch.iter().any(|it| it.enqueues) { "NOTIFY ladework_queue" } else { "" };
        let begin = format!("{}{notify}", self.begin.as_deref().unwrap_or_default());

        let client = self.session.client()?;
        let sent = async {
            let (fence, mut plans) = (self.session.plan(FENCE, &[Type::UUID]).await?, Vec::new());
            for group in &groups {
                plans.push(self.session.plan(group.sql(), &group.types).await?);
            }
            let mut generations = Vec::new();
            if saves_aggregates(batch) {
                generations.push(self.session.plan(GENERATIONS, &[]).await?);
            }
            let generations = generations.iter().map(|plan| plan.run(client, Parameter::all(&[])));
            let fences = fences.iter().map(|id| fence.run(client, Parameter::all(id)));
            let writes = groups.iter().zip(&plans).map(|(group, plan)| group.write(client, plan));
            let (fences, generations) =
                (pipeline(fences.collect()), pipeline(generations.collect()));
            Ok::<_, Error>(join3(fences, generations, pipeline(writes.collect())).await)
        };
        // It is sent first, so its timeout also covers preparing a statement for a locked table.
        let (opened, sent) = join(client.batch_execute(&self.session.named(&begin)), sent).await;
        opened.map_err(failure)?;
        // Only those that need the locked table are to wait.
        let (leases, mut generations, written) = sent.map_err(|error| match error {
            Error::Contended(_) => Failure::OfSome(Refusal::Locked(Vec::new())),
            other => other.into(),
        })?;
        for (worker, lease) in workers.into_iter().zip(leases) {
            if lease?.0.is_empty() {
                return Err(Failure::Revoked(worker));
            }
        }
        let generations = generations.pop().transpose()?.unwrap_or_default().0;
        written.into_iter().zip(&groups).try_for_each(|(verdict, group)| {
            verdict.map_err(|refusal| match refusal {
                Refusal::Failed(Error::Unavailable(_) | Error::ReadOnly(_), _) => {
                    Failure::OfAll(refusal)
                }
                // New rows wait for no row, so it is their table that is locked.
                Refusal::Locked(_) if group.phase() == Phase::Log => Failure::OfAll(refusal),
                _ => Failure::OfSome(refusal),
            })
        })?;
        Ok(keep_up(&generations, batch, Engine::Postgres)?)
    }
}

fn saves_aggregates(batch: &[&Staged]) -> bool {
    batch.iter().any(|staged| staged.shares.are_due)
}

/// A row that is not there cannot be locked. So a transaction that relies on an absence shuts out
/// the others that add to the table, and checks once those before it have committed.
fn gates(batch: &[&Staged]) -> String {
    // In one order, so that two transactions cannot deadlock here.
    let mut shuts_out = BTreeMap::<i32, bool>::new();
    for used in batch.iter().flat_map(|staged| &staged.used).filter(|it| it.version.is_none()) {
        *shuts_out.entry(used.table.number).or_default() |= !used.is_written;
    }
    for (table, relies_on_it) in batch.iter().flat_map(|staged| &staged.gates) {
        *shuts_out.entry(*table).or_default() |= relies_on_it;
    }
    let projections = if saves_aggregates(batch) { gate(true) } else { String::new() };
    shuts_out.into_iter().fold(projections, |mut sql, (table, shuts_out)| {
        let mode = if shuts_out { "" } else { "_shared" };
        // Writing to a string cannot fail.
        let _ = write!(
            sql,
            "SELECT pg_advisory_xact_lock{mode}('ladework_queue'::regclass::oid::int, {table}); "
        );
        sql
    })
}
