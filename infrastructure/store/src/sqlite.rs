//! SQLite: one thread that writes, and a pool of connections that read.

mod backup;
mod connection;
mod files;
mod open;
mod scrub;
mod upkeep;
mod writer;
mod writes;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use async_trait::async_trait;
use rusqlite::Connection;
use tokio::sync::{Notify, Semaphore};
use tokio::time::timeout;

use self::connection::{control, named, run};
use self::files::Files;
use self::writer::{ForeignKeys, Writer};
use crate::driver::{Driver, Read, Session};
use crate::names::Names;
use crate::write::{Refusal, Staged};
use crate::{Error, Row, Schema};

const MOST_READERS: usize = 16;
/// How often a waiting worker looks whether another process has written to the file. The pause
/// doubles from the first to the second, so that an idle worker costs next to nothing.
const WATCH_SOON: Duration = Duration::from_millis(15);
const WATCH_IDLE: Duration = Duration::from_millis(60);

struct Sqlite {
    readers: Arc<Readers>,
    reading: Semaphore,
    /// A connection of its own, and the `data_version` that it saw last.
    watcher: Mutex<(Connection, i64)>,
    enqueued: Arc<Notify>,
    /// Dropped last: only the last connection to close folds the write-ahead log into the file.
    writer: Writer,
}

struct Readers {
    files: Arc<Files>,
    names: Names,
    idle: Mutex<Vec<Connection>>,
}

pub(crate) async fn connect(path: PathBuf, schema: Schema) -> Result<Box<dyn Driver>, Error> {
    Ok(Box::new(Sqlite::open(path, schema).await?))
}

pub(crate) async fn back_up(path: PathBuf, schema: Schema, to: PathBuf) -> Result<(), Error> {
    blocking(move || backup::back_up(&path, &schema, &to)).await
}

pub(crate) async fn restore(
    path: PathBuf,
    schema: Schema,
    from: PathBuf,
) -> Result<Option<PathBuf>, Error> {
    blocking(move || backup::restore(&path, &schema, &from)).await
}

impl Sqlite {
    async fn open(path: PathBuf, schema: Schema) -> Result<Self, Error> {
        blocking(move || {
            let enqueued = Arc::new(Notify::new());
            let (connection, files) = open::writer(&path, &schema)?;
            let (files, names) = (Arc::new(files), schema.names);
            let writer = Writer::start(connection, files.clone(), names.clone(), enqueued.clone())?;
            let watcher = Mutex::new((open::reader(&files)?, 0));
            let readers = Arc::new(Readers { files, names, idle: Mutex::default() });
            Ok(Self { readers, reading: Semaphore::new(MOST_READERS), watcher, enqueued, writer })
        })
        .await
    }

    fn file_changed(&self) -> bool {
        let (connection, seen) = &mut *self.watcher.lock().unwrap_or_else(PoisonError::into_inner);
        let pragma = connection.prepare_cached("PRAGMA data_version");
        let version = pragma.and_then(|mut pragma| pragma.query_row([], |row| row.get(0)));
        version.is_ok_and(|version| std::mem::replace(seen, version) != version)
    }
}

#[async_trait]
impl Driver for Sqlite {
    async fn read(&self, read: Read) -> Result<Vec<Vec<Row>>, Error> {
        self.readers.files.as_last_seen()?;
        // With a write-ahead log a reader waits for no lock, so this holds up the runtime no more
        // than checking the rows afterwards does.
        if let Some(connection) = read.brief.then(|| self.readers.idle().pop()).flatten() {
            return self.readers.read_on(connection, &read);
        }
        let _permit = self.reading.acquire().await;
        let readers = self.readers.clone();
        blocking(move || readers.read(&read)).await
    }

    async fn write(&self, staged: Staged) -> Result<(), Refusal> {
        self.writer.write(staged).await
    }

    async fn begin(&self) -> Result<Box<dyn Session>, Error> {
        Ok(Box::new(self.writer.begin(ForeignKeys::On).await?))
    }

    async fn begin_rebuilding(&self) -> Result<Box<dyn Session>, Error> {
        Ok(Box::new(self.writer.begin(ForeignKeys::Off).await?))
    }

    async fn ping(&self) -> Result<(), Error> {
        // The writer refuses as well, and saves what it can without waiting for a command to come.
        self.readers.files.check().inspect_err(|_| self.writer.nudge())
    }

    async fn changed(&self) {
        let mut pause = WATCH_SOON;
        while timeout(pause, self.enqueued.notified()).await.is_err() && !self.file_changed() {
            pause = WATCH_IDLE.min(2 * pause);
        }
    }
}

impl Readers {
    fn idle(&self) -> MutexGuard<'_, Vec<Connection>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn read(&self, read: &Read) -> Result<Vec<Vec<Row>>, Error> {
        let reused = self.idle().pop();
        self.read_on(reused.map_or_else(|| open::reader(&self.files), Ok)?, read)
    }

    fn read_on(&self, connection: Connection, read: &Read) -> Result<Vec<Vec<Row>>, Error> {
        control(&connection, "BEGIN")?;
        let each = read.statements.iter().map(|sql| named(&self.names, sql));
        let results = each.map(|sql| run(&connection, &sql, &read.parameters, read.enough_bytes));
        let results = results.collect();
        if control(&connection, "ROLLBACK").is_ok() {
            self.idle().push(connection);
        }
        results
    }
}

async fn blocking<T: Send + 'static>(
    job: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let ended = tokio::task::spawn_blocking(job).await;
    ended.unwrap_or_else(|why| Err(Error::Unavailable(format!("a database call ended: {why}"))))
}
