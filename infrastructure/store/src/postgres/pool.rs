//! The pool: which connections it makes, and which it keeps.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use deadpool::managed::{Manager, Metrics, Object, Pool, PoolError, RecycleError, RecycleResult};
use deadpool_postgres::{ClientWrapper, Runtime};
use tokio::time::timeout;
use tokio_postgres::Client;

use super::dial::Dialer;
use super::directness::is_direct;
use super::errors::failure;
use super::target::{PATIENCE, Target};
use crate::Error;
use crate::database::Missing;
use crate::names::Names;

/// While the database is read-only, a connection serves queries for this long.
const READ_ONLY_LIFE: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(super) struct Connections(Pool<Keeper>);

pub(super) struct Keeper {
    dialer: Dialer,
    names: Names,
    /// Cleared for good by the first connection that leads to a pooler.
    direct: AtomicBool,
    read_only: Mutex<Option<Spell>>,
    /// The start of the server that the newest connection leads to, and since when that is so.
    server: Mutex<Option<(String, Instant)>>,
}

/// A connection from before the end of a read-only spell can stay read-only for good: it keeps the
/// settings that it began with, or leads to a primary that has become a standby.
#[derive(Clone, Copy)]
struct Spell {
    last_seen: Instant,
    is_over: bool,
}

impl Connections {
    /// Connects once, so that a wrong address shows at start-up.
    pub(super) async fn open(
        target: Target,
        names: Names,
        missing: Missing,
    ) -> Result<Self, Error> {
        let size = target.pool_size;
        let (direct, (read_only, server)) = (AtomicBool::new(true), Default::default());
        let dialer = Dialer::new(target);
        let pool = Pool::builder(Keeper { dialer, names, direct, read_only, server })
            .max_size(size)
            .runtime(Runtime::Tokio1)
            .wait_timeout(Some(3 * PATIENCE));
        let connections = Self(pool.build().map_err(|why| Error::Location(why.to_string()))?);
        let mut first = connections.0.get().await;
        if let Err(PoolError::Backend(Unmade { database_is_missing: true, .. })) = first
            && missing == Missing::Create
        {
            // If this fails, another program may have created it. If none has, that is the error.
            connections.dialer().create_database().await;
            first = connections.0.get().await;
        }
        let encoding = text(&*first.map_err(unavailable)?, "SHOW server_encoding").await?;
        if encoding != "UTF8" {
            return Err(Error::Location(format!(
                "the database's encoding is {encoding}, and only UTF8 holds every text; create one \
                 with `createdb --encoding=UTF8 --template=template0`, and move any data with pg_dump"
            )));
        }
        Ok(connections)
    }

    pub(super) async fn get(&self) -> Result<Object<Keeper>, Error> {
        self.0.get().await.map_err(unavailable)
    }

    pub(super) fn dialer(&self) -> &Dialer {
        &self.0.manager().dialer
    }

    pub(super) fn names(&self) -> &Names {
        &self.0.manager().names
    }

    pub(super) fn are_direct(&self) -> bool {
        self.0.manager().direct.load(Relaxed)
    }

    /// When a new connection first led to the present server.
    pub(super) fn changed_server_at(&self) -> Option<Instant> {
        locked(&self.0.manager().server).as_ref().map(|(_, since)| *since)
    }

    /// Fails unless a connection can write.
    pub(super) async fn ping(&self) -> Result<(), Error> {
        let connection = self.get().await?;
        if self.0.manager().can_write(&connection).await? {
            return Ok(());
        }
        Err(Error::ReadOnly("it is a standby, or default_transaction_read_only is on".to_owned()))
    }

    /// Gives up the connections if a write has found one read-only.
    pub(super) fn learn_from(&self, error: &Error) {
        if matches!(error, Error::ReadOnly(_)) {
            self.0.manager().saw_read_only();
        }
    }
}

impl Keeper {
    fn spell(&self) -> MutexGuard<'_, Option<Spell>> {
        locked(&self.read_only)
    }

    fn saw_read_only(&self) {
        *self.spell() = Some(Spell { last_seen: Instant::now(), is_over: false });
    }

    async fn can_write(&self, client: &Client) -> Result<bool, Error> {
        let can_write = text(client, "SHOW transaction_read_only").await? == "off";
        if !can_write {
            self.saw_read_only();
        } else if let Some(spell) = &mut *self.spell() {
            spell.is_over = true;
        }
        Ok(can_write)
    }

    async fn examine(&self, client: &Client) -> Result<(), Error> {
        self.direct.fetch_and(is_direct(client).await.map_err(failure)?, Relaxed);
        let started =
            text(client, "SELECT extract(epoch FROM pg_postmaster_start_time())::text").await?;
        {
            let mut server = locked(&self.server);
            server.take_if(|(known, _)| *known != started);
            server.get_or_insert((started, Instant::now()));
        }
        self.can_write(client).await.map(drop)
    }
}

/// Why a connection was not made.
pub(super) struct Unmade {
    error: Error,
    database_is_missing: bool,
}

/// A pooled connection.
pub(super) struct Kept {
    client: ClientWrapper,
    made_at: Instant,
}

impl std::ops::Deref for Kept {
    type Target = ClientWrapper;

    fn deref(&self) -> &ClientWrapper {
        &self.client
    }
}

impl Manager for Keeper {
    type Type = Kept;
    type Error = Unmade;

    async fn create(&self) -> Result<Kept, Unmade> {
        let made_at = Instant::now();
        let (client, connection) = self.dialer.dial().await.map_err(|unreached| Unmade {
            database_is_missing: unreached.database_is_missing,
            error: unreached.into(),
        })?;
        // Whoever is using the connection when it breaks gets the error.
        let client = ClientWrapper::new(client, tokio::spawn(async { drop(connection.await) }));
        let examined = timeout(2 * PATIENCE, self.examine(&client)).await.unwrap_or_else(|_| {
            Err(Error::Unavailable("PostgreSQL does not answer a new connection".to_owned()))
        });
        examined.map_err(|error| Unmade { error, database_is_missing: false })?;
        Ok(Kept { client, made_at })
    }

    async fn recycle(&self, kept: &mut Kept, _: &Metrics) -> RecycleResult<Unmade> {
        let is_suspect = self.spell().is_some_and(|Spell { last_seen, is_over }| {
            kept.made_at <= last_seen && (is_over || kept.made_at.elapsed() > READ_ONLY_LIFE)
        });
        if is_suspect || kept.is_closed() {
            return Err(RecycleError::message("it is closed, or may be read-only"));
        }
        Ok(())
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

async fn text(client: &Client, sql: &str) -> Result<String, Error> {
    let row = client.query_typed_one(sql, &[]).await;
    row.and_then(|row| row.try_get(0)).map_err(failure)
}

fn unavailable(error: PoolError<Unmade>) -> Error {
    match error {
        PoolError::Backend(Unmade { error, .. }) => error,
        _ => Error::Unavailable("no connection to PostgreSQL came free in time".to_owned()),
    }
}
