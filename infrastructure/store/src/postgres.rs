//! PostgreSQL: a pool of connections, and tasks that share transactions between commits.
//!
//! Nothing here outlives a transaction on its connection, neither a prepared statement nor a
//! setting, so all of it works through PgBouncer in transaction mode.

mod committer;
mod connect;
mod errors;
mod listener;
mod tls;
mod values;

use std::sync::Arc;
use std::task::Poll;

use async_trait::async_trait;
use deadpool_postgres::{Object, Pool};
use futures_util::TryStreamExt;
use futures_util::future::{join3, maybe_done};
use tokio_postgres::Client;

use self::committer::Committer;
use self::errors::failure;
use self::listener::Listener;
use self::values::Bound;
use crate::driver::{Driver, Read, Session};
use crate::write::{Refusal, Staged};
use crate::{Cell, Error, Row};

/// Our statements name their index. Left to its statistics, which are always stale for a queue, the
/// planner would sooner or later read a whole table for each batch.
const BY_INDEX: &str = "SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off;
    SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off; SET LOCAL jit = off";

pub(crate) struct Postgres {
    pool: Pool,
    committer: Committer,
    listener: Arc<Listener>,
}

impl Postgres {
    pub(crate) async fn connect(url: &str) -> Result<Self, Error> {
        let target = connect::Target::parse(url)?;
        let pool = target.pool().await?;
        let listener = Arc::new(Listener::new(target, pool.clone()));
        Ok(Self { committer: Committer::start(&pool, &listener), pool, listener })
    }
}

#[async_trait]
impl Driver for Postgres {
    async fn read(&self, read: Read) -> Result<Vec<Vec<Row>>, Error> {
        let mut session = PostgresSession::new(&self.pool).await?;
        let client = session.client()?;
        let settings = if read.by_index { BY_INDEX } else { "" };
        let begin = format!("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; {settings}");
        let queries = read.statements.iter().map(|sql| run(client, sql, &read.parameters));
        // Sent in this order without waiting, so the whole read is one round trip.
        let (opened, results, ended) = join3(
            client.batch_execute(&begin),
            pipeline(queries.collect()),
            client.batch_execute("COMMIT"),
        )
        .await;
        session.reusable = ended.is_ok();
        opened.map_err(failure)?;
        results.into_iter().map(|result| Ok(result?.0)).collect()
    }

    async fn write(&self, staged: Staged) -> Result<(), Refusal> {
        self.committer.write(staged).await
    }

    async fn begin(&self) -> Result<Box<dyn Session>, Error> {
        let mut session = PostgresSession::new(&self.pool).await?;
        session.script("BEGIN ISOLATION LEVEL READ COMMITTED").await?;
        Ok(Box::new(session))
    }

    async fn changed(&self) {
        self.listener.changed().await;
    }
}

/// A connection from the pool. It goes back only if it is known to be outside a transaction.
struct PostgresSession {
    connection: Option<Object>,
    reusable: bool,
    /// After a failed statement, PostgreSQL answers `COMMIT` with a silent rollback.
    failed: bool,
}

impl PostgresSession {
    async fn new(pool: &Pool) -> Result<Self, Error> {
        let connection = pool.get().await.map_err(connect::unavailable)?;
        Ok(Self { connection: Some(connection), reusable: false, failed: false })
    }

    fn client(&self) -> Result<&Client, Error> {
        let client = self.connection.as_deref().map(|wrapper| &**wrapper);
        client.ok_or_else(|| Error::Unavailable("the connection is closed".to_owned()))
    }

    /// Ends the transaction with `COMMIT` or `ROLLBACK`.
    async fn end(&mut self, how: &str) -> Result<(), Error> {
        self.script(how).await?;
        self.reusable = true;
        Ok(())
    }
}

impl Drop for PostgresSession {
    fn drop(&mut self) {
        if let Some(connection) = self.connection.take_if(|_| !self.reusable) {
            // Closing the connection rolls back.
            drop(Object::take(connection));
        }
    }
}

#[async_trait]
impl Session for PostgresSession {
    async fn run(&mut self, sql: &str, parameters: &[Cell]) -> Result<(Vec<Row>, u64), Error> {
        let result = run(self.client()?, sql, parameters).await;
        self.failed |= result.is_err();
        result
    }

    async fn script(&mut self, sql: &str) -> Result<(), Error> {
        let result = self.client()?.batch_execute(sql).await.map_err(failure);
        self.failed |= result.is_err();
        result
    }

    async fn commit(mut self: Box<Self>) -> Result<(), Error> {
        if self.failed {
            return Err(Error::Statement(
                "a statement failed, so nothing was committed".to_owned(),
            ));
        }
        self.end("COMMIT").await
    }
}

async fn run(client: &Client, sql: &str, parameters: &[Cell]) -> Result<(Vec<Row>, u64), Error> {
    let parameters: Vec<_> =
        parameters.iter().map(|cell| (Bound(cell), values::type_of(cell))).collect();
    let mut found = std::pin::pin!(client.query_typed_raw(sql, parameters).await.map_err(failure)?);
    let mut rows = Vec::new();
    while let Some(row) = found.try_next().await.map_err(failure)? {
        rows.push(values::row(&row)?);
    }
    Ok((rows, found.rows_affected().unwrap_or_default()))
}

/// Sends the requests in order, each without waiting for the last one's answer. A request is sent
/// when it is first polled, and `join_all` keeps that order only for a few.
async fn pipeline<F: Future>(requests: Vec<F>) -> Vec<F::Output> {
    let mut requests: Vec<_> = requests.into_iter().map(|it| Box::pin(maybe_done(it))).collect();
    std::future::poll_fn(|cx| {
        let mut all = Poll::Ready(());
        for request in &mut requests {
            if request.as_mut().poll(cx).is_pending() {
                all = Poll::Pending;
            }
        }
        all
    })
    .await;
    requests.iter_mut().filter_map(|request| request.as_mut().take_output()).collect()
}
