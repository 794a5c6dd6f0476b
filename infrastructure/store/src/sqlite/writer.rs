//! The thread that makes every write. Commits that wait together share a transaction.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use async_trait::async_trait;
use rusqlite::Connection;
use tokio::sync::{Notify, oneshot};

use super::connection::{control, failure, named, run};
use super::files::Files;
use super::scrub::Scrub;
use super::upkeep::Upkeep;
use super::writes::{Verdict, commit};
use crate::driver::Session;
use crate::names::Names;
use crate::write::Staged;
use crate::{Cell, Error, Row};

/// Bounds how long one transaction keeps other processes waiting.
const MOST_ROWS: usize = 20_000;

type Call = Box<dyn FnOnce(&Connection, &Files) + Send>;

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
    names: Names,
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
    pub(super) fn start(
        mut connection: Connection,
        files: Arc<Files>,
        names: Names,
        enqueued: Arc<Notify>,
    ) -> Result<Self, Error> {
        let (jobs, inbox) = channel();
        let thread = std::thread::Builder::new().name("ladework-sqlite".to_owned());
        let its_names = names.clone();
        let thread = thread.spawn(move || {
            let mut upkeep = Upkeep::new(files, Scrub::new(its_names.clone()));
            serve(&mut connection, &its_names, &mut upkeep, &inbox, &enqueued);
            upkeep.close(&mut connection);
        });
        let thread =
            thread.map_err(|why| Error::Unavailable(format!("no thread to write: {why}")))?;
        Ok(Self { thread: Arc::new(Thread(jobs.clone(), Some(thread))), jobs, names })
    }

    pub(super) async fn write(&self, staged: Staged) -> Verdict {
        let (reply, verdict) = oneshot::channel();
        self.jobs.send(Job::Write(staged, reply)).map_err(gone)?;
        verdict.await.map_err(gone)?.0
    }

    /// Has the thread see to its upkeep, by way of a session that ends at once.
    pub(super) fn nudge(&self) {
        let _ = self.jobs.send(Job::Session(channel().1, ForeignKeys::On));
    }

    pub(super) async fn begin(&self, keys: ForeignKeys) -> Result<SqliteSession, Error> {
        let (calls, inbox) = channel();
        self.jobs.send(Job::Session(inbox, keys)).map_err(gone)?;
        let session =
            SqliteSession { calls, names: self.names.clone(), _thread: self.thread.clone() };
        if keys == ForeignKeys::Off {
            session
                .call(|connection, _| {
                    connection.execute_batch("PRAGMA foreign_keys = OFF").map_err(failure)
                })
                .await?;
        }
        session.call(begin).await?;
        Ok(session)
    }
}

fn gone<E>(_: E) -> Error {
    Error::Statement("the thread that writes to SQLite has ended".to_owned())
}

fn serve(
    connection: &mut Connection,
    names: &Names,
    upkeep: &mut Upkeep,
    inbox: &Receiver<Job>,
    enqueued: &Notify,
) {
    let mut next = None;
    while let Some(job) = next.take().or_else(|| inbox.recv().ok()) {
        let without_keys = matches!(job, Job::Session(_, ForeignKeys::Off));
        match job {
            Job::Stop => return,
            Job::Session(calls, _) => calls.iter().for_each(|call| call(connection, &upkeep.files)),
            Job::Write(staged, reply) => {
                let begun = begin(connection, &upkeep.files);
                // Gathered after the wait for the lock, so that the wait fills the transaction.
                let (mut rows, mut batch, mut replies) = (staged.len(), vec![staged], vec![reply]);
                while rows < MOST_ROWS && next.is_none() && !batch[0].alone {
                    match inbox.try_recv() {
                        Ok(Job::Write(staged, reply)) if !staged.alone => {
                            rows += staged.len();
                            batch.push(staged);
                            replies.push(reply);
                        }
                        Ok(other) => next = Some(other),
                        Err(_) => break,
                    }
                }
                let verdicts = begun.and_then(|()| commit(connection, names, &batch));
                // A commit to a file that has lost its name is no commit.
                let verdicts =
                    verdicts.and_then(|verdicts| upkeep.files.check().map(|()| verdicts));
                let verdicts =
                    verdicts.unwrap_or_else(|error| vec![Err(error.into()); batch.len()]);
                if batch.iter().any(|staged| staged.enqueues) {
                    enqueued.notify_one();
                }
                if batch.iter().any(|staged| staged.erases) {
                    upkeep.scrub.note_erasure();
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
        upkeep.tend(connection);
    }
}

fn begin(connection: &Connection, files: &Files) -> Result<(), Error> {
    files.check()?;
    control(connection, "BEGIN IMMEDIATE")
}

/// After some errors SQLite rolls back by itself, and would then commit each statement on its own.
fn still_open(connection: &Connection) -> Result<&Connection, Error> {
    if connection.is_autocommit() {
        return Err(Error::Statement(
            "the transaction has ended, or SQLite has rolled back".to_owned(),
        ));
    }
    Ok(connection)
}

pub(super) struct SqliteSession {
    /// Declared first, so that the session has ended before the thread is waited for.
    calls: Sender<Call>,
    names: Names,
    _thread: Arc<Thread>,
}

impl SqliteSession {
    async fn call<T: Send + 'static>(
        &self,
        call: impl FnOnce(&Connection, &Files) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let (reply, result) = oneshot::channel();
        self.calls
            .send(Box::new(move |connection, files| drop(reply.send(call(connection, files)))))
            .map_err(gone)?;
        result.await.map_err(gone)?
    }
}

#[async_trait]
impl Session for SqliteSession {
    async fn run(&mut self, sql: &str, parameters: &[Cell]) -> Result<(Vec<Row>, u64), Error> {
        let (sql, parameters) = (named(&self.names, sql).into_owned(), parameters.to_vec());
        self.call(move |connection, _| {
            Ok((run(still_open(connection)?, &sql, &parameters, usize::MAX)?, connection.changes()))
        })
        .await
    }

    async fn script(&mut self, sql: &str) -> Result<(), Error> {
        let sql = named(&self.names, sql).into_owned();
        self.call(move |connection, _| still_open(connection)?.execute_batch(&sql).map_err(failure))
            .await
    }

    async fn commit(self: Box<Self>) -> Result<(), Error> {
        self.call(|connection, files| {
            control(still_open(connection)?, "COMMIT")?;
            files.check()
        })
        .await
    }
}
