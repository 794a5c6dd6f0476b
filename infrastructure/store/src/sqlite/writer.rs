//! The thread that makes every write. Commits that wait together share a transaction.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use async_trait::async_trait;
use rusqlite::{CachedStatement, Connection};
use tokio::sync::{Notify, oneshot};
use uuid::Uuid;

use super::connection::{Bound, failure, run};
use crate::driver::Session;
use crate::write::{FENCE, Refusal, Staged, Statement};
use crate::{Cell, Error, Row};

/// Bounds how long one transaction keeps other processes waiting.
const MOST_ROWS: usize = 20_000;

type Verdict = Result<(), Refusal>;
type Call = Box<dyn FnOnce(&Connection) + Send>;

enum Job {
    /// The rows go back with the verdict, to be freed by a thread that has time for it.
    Write(Staged, oneshot::Sender<(Verdict, Staged)>),
    /// Serves these calls until their sender is dropped.
    Session(Receiver<Call>, ForeignKeys),
    Stop,
}

/// Whether a session has them. SQLite ignores the setting once a transaction has begun.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ForeignKeys {
    On,
    Off,
}

pub(super) struct Writer {
    jobs: Sender<Job>,
    /// Shared with open sessions, so that whichever is dropped last ends the thread.
    thread: Arc<Thread>,
}

struct Thread(Sender<Job>, Option<JoinHandle<()>>);

impl Drop for Thread {
    /// Waits for the connection to close, so that a program leaves one whole file behind.
    fn drop(&mut self) {
        if let (Ok(()), Some(thread)) = (self.0.send(Job::Stop), self.1.take()) {
            let _ = thread.join();
        }
    }
}

impl Writer {
    pub(super) fn start(connection: Connection, enqueued: Arc<Notify>) -> Result<Self, Error> {
        let (jobs, inbox) = channel();
        let thread = std::thread::Builder::new().name("ladework-sqlite".to_owned());
        let thread = thread.spawn(move || serve(&connection, &inbox, &enqueued));
        let thread =
            thread.map_err(|why| Error::Unavailable(format!("no thread to write: {why}")))?;
        Ok(Self { thread: Arc::new(Thread(jobs.clone(), Some(thread))), jobs })
    }

    pub(super) async fn write(&self, staged: Staged) -> Verdict {
        let (reply, verdict) = oneshot::channel();
        self.jobs.send(Job::Write(staged, reply)).map_err(gone)?;
        verdict.await.map_err(gone)?.0
    }

    pub(super) async fn begin(&self, keys: ForeignKeys) -> Result<SqliteSession, Error> {
        let (calls, inbox) = channel();
        self.jobs.send(Job::Session(inbox, keys)).map_err(gone)?;
        let session = SqliteSession { calls, _thread: self.thread.clone() };
        if keys == ForeignKeys::Off {
            session
                .call(|connection| {
                    connection.execute_batch("PRAGMA foreign_keys = OFF").map_err(failure)
                })
                .await?;
        }
        session.call(|connection| control(connection, "BEGIN IMMEDIATE")).await?;
        Ok(session)
    }
}

fn gone<E>(_: E) -> Error {
    Error::Statement("the thread that writes to SQLite has ended".to_owned())
}

fn serve(connection: &Connection, inbox: &Receiver<Job>, enqueued: &Notify) {
    let mut next = None;
    while let Some(job) = next.take().or_else(|| inbox.recv().ok()) {
        let without_keys = matches!(job, Job::Session(_, ForeignKeys::Off));
        match job {
            Job::Stop => return,
            Job::Session(calls, _) => calls.iter().for_each(|call| call(connection)),
            Job::Write(staged, reply) => {
                let begun = control(connection, "BEGIN IMMEDIATE");
                // Gathered after the wait for the lock, so that the wait fills the transaction.
                let (mut rows, mut batch, mut replies) = (staged.len(), vec![staged], vec![reply]);
                while rows < MOST_ROWS && next.is_none() {
                    match inbox.try_recv() {
                        Ok(Job::Write(staged, reply)) => {
                            rows += staged.len();
                            batch.push(staged);
                            replies.push(reply);
                        }
                        Ok(other) => next = Some(other),
                        Err(_) => break,
                    }
                }
                let verdicts = begun.and_then(|()| commit(connection, &batch));
                let verdicts =
                    verdicts.unwrap_or_else(|error| vec![Err(error.into()); batch.len()]);
                if batch.iter().any(|staged| staged.enqueues) {
                    enqueued.notify_one();
                }
                for ((reply, verdict), staged) in replies.into_iter().zip(verdicts).zip(batch) {
                    // The caller may have stopped waiting.
                    let _ = reply.send((verdict, staged));
                }
            }
        }
        if !connection.is_autocommit() {
            let _ = control(connection, "ROLLBACK");
        }
        // Better to write no more than to write without them.
        if without_keys && connection.execute_batch("PRAGMA foreign_keys = ON").is_err() {
            return;
        }
    }
}

/// Savepoints cost more than the writes themselves, so they are used only after a refusal.
fn commit(connection: &Connection, batch: &[Staged]) -> Result<Vec<Verdict>, Error> {
    let mut writes = Writes { connection, prepared: Vec::new(), leased: None };
    let mut verdicts = vec![Ok(()); batch.len()];
    if let Err(refusal) = batch.iter().try_for_each(|staged| writes.apply(staged)) {
        if batch.len() == 1 {
            return Ok(vec![Err(refusal)]);
        }
        ends_transaction(&refusal)?;
        control(connection, "ROLLBACK")?;
        control(connection, "BEGIN IMMEDIATE")?;
        writes.leased = None;
        for (staged, verdict) in batch.iter().zip(&mut verdicts) {
            control(connection, "SAVEPOINT one")?;
            *verdict = writes.apply(staged);
            if let Err(refusal) = verdict {
                ends_transaction(refusal)?;
                control(connection, "ROLLBACK TO one")?;
            }
            control(connection, "RELEASE one")?;
        }
    }
    control(connection, "COMMIT")?;
    Ok(verdicts)
}

fn ends_transaction(refusal: &Refusal) -> Result<(), Error> {
    match refusal {
        Refusal::Failed(error @ Error::Unavailable(_), _) => Err(error.clone()),
        _ => Ok(()),
    }
}

fn control(connection: &Connection, sql: &str) -> Result<(), Error> {
    let ran = connection.prepare_cached(sql).and_then(|mut statement| statement.raw_execute());
    ran.map(drop).map_err(failure)
}

struct Writes<'a> {
    connection: &'a Connection,
    /// Found by address: the connection's own cache would hash the SQL for every row.
    prepared: Vec<(&'a Statement, CachedStatement<'a>)>,
    /// The worker whose lease has been seen to stand in this transaction.
    leased: Option<Uuid>,
}

impl<'a> Writes<'a> {
    fn apply(&mut self, staged: &'a Staged) -> Verdict {
        if let Some(worker) = staged.worker.filter(|worker| self.leased != Some(*worker)) {
            if run(self.connection, FENCE, &[worker.into()], usize::MAX)?.is_empty() {
                return Err(Refusal::Fenced);
            }
            self.leased = Some(worker);
        }
        staged.rows().try_for_each(|(line, cells)| {
            staged.judge(line, 1, self.row(&line.statement, cells).map(u64::from).map_err(failure))
        })
    }

    /// Whether the statement found or changed a row.
    fn row(&mut self, statement: &'a Statement, cells: &[Cell]) -> rusqlite::Result<bool> {
        let known = self.prepared.iter().position(|(known, _)| std::ptr::eq(*known, statement));
        if known.is_none() {
            self.prepared.push((statement, self.connection.prepare_cached(&statement.sql)?));
        }
        let index = known.unwrap_or(self.prepared.len() - 1);
        let prepared = &mut self.prepared[index].1;
        for (index, cell) in cells.iter().enumerate() {
            prepared.raw_bind_parameter(index + 1, Bound(cell))?;
        }
        if prepared.readonly() {
            return Ok(prepared.raw_query().next()?.is_some());
        }
        Ok(prepared.raw_execute()? > 0)
    }
}

pub(super) struct SqliteSession {
    /// Declared first, so that the session has ended before the thread is waited for.
    calls: Sender<Call>,
    _thread: Arc<Thread>,
}

impl SqliteSession {
    async fn call<T: Send + 'static>(
        &self,
        call: impl FnOnce(&Connection) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let (reply, result) = oneshot::channel();
        self.calls
            .send(Box::new(move |connection| drop(reply.send(call(connection)))))
            .map_err(gone)?;
        result.await.map_err(gone)?
    }
}

#[async_trait]
impl Session for SqliteSession {
    async fn run(&mut self, sql: &str, parameters: &[Cell]) -> Result<(Vec<Row>, u64), Error> {
        let (sql, parameters) = (sql.to_owned(), parameters.to_vec());
        self.call(move |connection| {
            Ok((run(connection, &sql, &parameters, usize::MAX)?, connection.changes()))
        })
        .await
    }

    async fn script(&mut self, sql: &str) -> Result<(), Error> {
        let sql = sql.to_owned();
        self.call(move |connection| connection.execute_batch(&sql).map_err(failure)).await
    }

    async fn commit(self: Box<Self>) -> Result<(), Error> {
        self.call(|connection| control(connection, "COMMIT")).await
    }
}
