//! Writes many commits in one transaction, with one statement for each kind of row.

use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join3;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::sync::{Semaphore, oneshot};
use tokio::time::timeout;
use tokio_postgres::Client;
use tokio_postgres::types::Type;
use uuid::Uuid;

use super::by_index;
use super::errors::failure;
use super::listener::Listener;
use super::session::{Connections, Plan, PostgresSession, pipeline};
use super::values::{Bound, Parameter, sent_as};
use crate::write::{FENCE, Miss, Refusal, Staged, Statement};
use crate::{Cell, Error};

const MOST_ROWS: usize = 20_000;
/// With two, a transaction that waits for a row or for the disk does not stop all others.
const TRANSACTIONS: u32 = 2;
/// A transaction costs the server as much as some twenty commits. So fewer than `PLENTY` wait up to
/// `PATIENCE` for the open transaction to end, and gain company meanwhile.
const PLENTY: usize = 64;
const PATIENCE: Duration = Duration::from_millis(10);

/// The timeouts bound the harm of someone else's lock, and of this process freezing with its own.
const BEGIN: &str = concat!(
    "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '1s';
     SET LOCAL idle_in_transaction_session_timeout = '3s'; ",
    by_index!()
);

type Verdict = Result<(), Refusal>;
type Job = (Staged, oneshot::Sender<Verdict>);

pub(super) struct Committer(UnboundedSender<Job>);

impl Committer {
    pub(super) fn start(connections: &Connections, listener: &Arc<Listener>) -> Self {
        let (jobs, inbox) = unbounded_channel();
        tokio::spawn(gather(inbox, connections.clone(), listener.clone()));
        Self(jobs)
    }

    pub(super) async fn write(&self, staged: Staged) -> Verdict {
        let gone = || Error::Statement("the task that writes to PostgreSQL has ended".to_owned());
        let (reply, verdict) = oneshot::channel();
        self.0.send((staged, reply)).map_err(|_| gone())?;
        verdict.await.map_err(|_| gone())?
    }
}

async fn gather(
    mut inbox: UnboundedReceiver<Job>,
    connections: Connections,
    listener: Arc<Listener>,
) {
    let transactions = Arc::new(Semaphore::new(TRANSACTIONS as usize));
    while let Some(first) = inbox.recv().await {
        if inbox.len() < PLENTY {
            drop(timeout(PATIENCE, transactions.acquire_many(TRANSACTIONS)).await);
        }
        let permit = transactions.clone().acquire_owned().await;
        let (mut rows, mut batch) = (first.0.len(), vec![first]);
        while rows < MOST_ROWS
            && let Ok(job) = inbox.try_recv()
        {
            rows += job.0.len();
            batch.push(job);
        }
        let (connections, listener) = (connections.clone(), listener.clone());
        tokio::spawn(async move {
            settle(&connections, &listener, batch).await;
            drop(permit);
        });
    }
}

/// A refusal does not say whose row it was, so a refused batch is halved until one commit is left.
async fn settle(connections: &Connections, listener: &Listener, batch: Vec<Job>) {
    let mut batches = vec![batch];
    while let Some(mut batch) = batches.pop() {
        let verdict = match transact(connections, &batch).await {
            Ok(None) => Ok(()),
            Ok(Some(revoked)) => {
                let fenced = batch.extract_if(.., |(staged, _)| staged.worker == Some(revoked));
                answer(fenced, &Err(Refusal::Missed(Miss::Fenced, usize::MAX)));
                batches.extend((!batch.is_empty()).then_some(batch));
                continue;
            }
            // The commit may have been made, so it must not be tried again here.
            Err(refusal @ Refusal::Failed(Error::Unavailable(_), _)) => Err(refusal),
            Err(refusal) if batch.len() == 1 => Err(refusal),
            Err(_) => {
                batches.push(batch.split_off(batch.len() / 2));
                batches.push(batch);
                continue;
            }
        };
        if batch.iter().any(|(staged, _)| staged.enqueues) {
            listener.wake();
        }
        answer(batch, &verdict);
    }
}

fn answer(jobs: impl IntoIterator<Item = Job>, verdict: &Verdict) {
    for (_, reply) in jobs {
        // The caller may have stopped waiting.
        let _ = reply.send(verdict.clone());
    }
}

/// Two round trips: all the statements, then the commit. Returns a worker whose lease is gone, in
/// which case nothing was committed.
async fn transact(connections: &Connections, batch: &[Job]) -> Result<Option<Uuid>, Refusal> {
    let mut workers: Vec<_> = batch.iter().filter_map(|(staged, _)| staged.worker).collect();
    workers.sort_unstable();
    workers.dedup();
    let fences: Vec<_> = workers.iter().map(|worker| [Cell::from(*worker)]).collect();
    let groups = group(batch);
    let notify = if batch.iter().any(|it| it.0.enqueues) { "NOTIFY ladework_queue" } else { "" };
    let begin = format!("{BEGIN}; {notify}");

    let mut session = PostgresSession::new(connections).await?;
    let (fence, mut plans) = (session.plan(FENCE, &[Type::UUID]).await?, Vec::new());
    for group in &groups {
        plans.push(session.plan(group.sql(), &group.types).await?);
    }
    let client = session.client()?;
    let fences = pipeline(fences.iter().map(|id| fence.run(client, Parameter::all(id))).collect());
    let writes = groups.iter().zip(&plans).map(|(group, plan)| group.write(client, plan));
    let writes = pipeline(writes.collect());
    let (opened, leases, written) = join3(client.batch_execute(&begin), fences, writes).await;

    let outcome = opened.map_err(|error| Refusal::from(failure(error))).and_then(|()| {
        for (worker, lease) in workers.into_iter().zip(leases) {
            if lease?.0.is_empty() {
                return Ok(Some(worker));
            }
        }
        written.into_iter().collect::<Verdict>().map(|()| None)
    });
    if matches!(outcome, Ok(None)) {
        session.end("COMMIT").await?;
    } else {
        // If this fails the connection is closed, which rolls back as well.
        let _ = session.end("ROLLBACK").await;
    }
    outcome
}

/// All rows of one statement, as a column of values for each parameter.
struct Group<'a> {
    statement: &'a Statement,
    columns: Vec<Vec<Bound<'a>>>,
    types: Vec<Type>,
    /// The change that the rows stand for, when the batch is one commit.
    change: usize,
}

fn group(batch: &[Job]) -> Vec<Group<'_>> {
    let mut groups: Vec<Group<'_>> = Vec::new();
    for (statement, cells, change) in batch.iter().flat_map(|(staged, _)| staged.rows()) {
        // A commit on its own gets a statement per change, so that a refusal names its change.
        let change = if batch.len() == 1 { change } else { usize::MAX };
        let same = |it: &Group<'_>| std::ptr::eq(it.statement, statement) && it.change == change;
        let index = groups.iter().rposition(same).unwrap_or_else(|| {
            let columns = cells.iter().map(|_| Vec::with_capacity(batch.len())).collect();
            groups.push(Group { statement, columns, types: Vec::new(), change });
            groups.len() - 1
        });
        for (column, cell) in groups[index].columns.iter_mut().zip(cells) {
            column.push(Bound(cell));
        }
    }
    for group in &mut groups {
        let types = group.statement.parameters.iter().map(|kind| sent_as(*kind));
        group.types = types.map(|(one, many)| if group.rows() == 1 { one } else { many }).collect();
    }
    groups.sort_by_key(|group| group.statement.phase);
    groups
}

impl Group<'_> {
    fn rows(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    fn sql(&self) -> &str {
        if self.rows() == 1 { &self.statement.sql } else { &self.statement.for_arrays }
    }

    async fn write(&self, client: &Client, plan: &Plan<'_>) -> Verdict {
        let written = match self.rows() {
            1 => plan.run(client, self.columns.iter().flatten().collect()).await,
            _ => plan.run(client, self.columns.iter().collect()).await,
        };
        let (_, hits) = written.map_err(|error| Refusal::Failed(error, self.change))?;
        match self.statement.miss {
            Some(miss) if hits != self.rows() as u64 => Err(Refusal::Missed(miss, self.change)),
            _ => Ok(()),
        }
    }
}
