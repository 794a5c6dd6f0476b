//! A connection from the pool, and the statements that run on it.

use std::borrow::Cow;
use std::task::Poll;
use std::time::Instant;

use async_trait::async_trait;
use deadpool::managed::Object;
use deadpool_postgres::ClientWrapper;
use futures_util::TryStreamExt;
use futures_util::future::{join, maybe_done};
use tokio_postgres::types::{BorrowToSql, Type};
use tokio_postgres::{Client, Statement};

use super::errors::failure;
pub(super) use super::pool::Connections;
use super::pool::Keeper;
use super::values::{self, Parameter};
use crate::driver::Session;
use crate::projections::Write;
use crate::{Cell, Error, Row};

/// A wide table is updated in more ways than are worth keeping.
const MOST_PREPARED: usize = 512;

/// A connection from the pool. It goes back only if it is known to be outside a transaction.
pub(super) struct PostgresSession {
    connections: Connections,
    connection: Option<Object<Keeper>>,
    direct: bool,
    pub(super) reusable: bool,
    /// After a failed statement, PostgreSQL answers `COMMIT` with a silent rollback.
    failed: bool,
}

/// A statement that has been prepared on a session, where that is safe.
pub(super) enum Plan<'a> {
    Kept(Statement),
    Unnamed(Cow<'a, str>, &'a [Type]),
}

impl PostgresSession {
    pub(super) async fn new(connections: &Connections) -> Result<Self, Error> {
        let connection = Some(connections.get().await?);
        let (connections, direct) = (connections.clone(), connections.are_direct());
        Ok(Self { connections, connection, direct, reusable: false, failed: false })
    }

    pub(super) fn client(&self) -> Result<&ClientWrapper, Error> {
        let closed = || Error::Unavailable("the connection is closed".to_owned());
        Ok(self.connection.as_deref().ok_or_else(closed)?)
    }

    pub(super) fn has_changed_server_since(&self, time: Instant) -> bool {
        self.connections.changed_server_at().is_some_and(|changed| changed >= time)
    }

    pub(super) fn named<'a>(&self, sql: &'a str) -> Cow<'a, str> {
        self.connections.names().apply(sql)
    }

    pub(super) fn once<'a>(&self, sql: &'a str, types: &'a [Type]) -> Plan<'a> {
        Plan::Unnamed(self.named(sql), types)
    }

    /// For a statement that runs often.
    pub(super) async fn plan<'a>(
        &self,
        sql: &'a str,
        types: &'a [Type],
    ) -> Result<Plan<'a>, Error> {
        if !self.direct {
            return Ok(self.once(sql, types));
        }
        let client = self.client()?;
        if client.statement_cache.size() >= MOST_PREPARED {
            client.statement_cache.clear();
        }
        client.prepare_typed_cached(&self.named(sql), types).await.map(Plan::Kept).map_err(failure)
    }

    /// Ends the transaction with `COMMIT` or `ROLLBACK`.
    pub(super) async fn end(&mut self, how: &str) -> Result<(), Error> {
        self.end_after(&[], how).await
    }

    /// The same after some last statements, in one round trip. If one fails, a commit rolls back.
    pub(super) async fn end_after(&mut self, last: &[Write], how: &str) -> Result<(), Error> {
        let types = last.iter().map(|(_, cells)| cells.iter().map(values::type_of).collect());
        let (types, mut plans): (Vec<Vec<_>>, _) = (types.collect(), Vec::new());
        for ((sql, _), types) in last.iter().zip(&types) {
            plans.push(self.plan(sql, types).await?);
        }
        let client = self.client()?;
        let writes = plans
            .iter()
            .zip(last)
            .map(|(plan, (_, cells))| plan.run(client, Parameter::all(cells)));
        let (written, ended) = join(pipeline(writes.collect()), client.batch_execute(how)).await;
        self.reusable = ended.is_ok();
        let ended = ended.map_err(failure).inspect_err(|error| self.note_failure(error));
        ended.map_err(|error| match error {
            // The commit may have been made all the same.
            Error::TimedOut(why) => Error::Unavailable(why),
            other => other,
        })?;
        written.into_iter().try_for_each(|it| it.map(drop))
    }

    fn note_failure(&mut self, error: &Error) {
        self.failed = true;
        self.connections.learn_from(error);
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
        let types: Vec<_> = parameters.iter().map(values::type_of).collect();
        let result = self.once(sql, &types).run(self.client()?, Parameter::all(parameters)).await;
        result.inspect_err(|error| self.note_failure(error))
    }

    async fn script(&mut self, sql: &str) -> Result<(), Error> {
        let result = self.client()?.batch_execute(&self.named(sql)).await.map_err(failure);
        result.inspect_err(|error| self.note_failure(error))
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

impl Plan<'_> {
    /// The rows that the statement returned, and the number that it found or changed.
    pub(super) async fn run(
        &self,
        client: &Client,
        parameters: Vec<impl BorrowToSql>,
    ) -> Result<(Vec<Row>, u64), Error> {
        let found = match self {
            Self::Kept(statement) => client.query_raw(statement, parameters).await,
            Self::Unnamed(sql, types) => {
                let pairs: Vec<_> = parameters.into_iter().zip(types.to_vec()).collect();
                client.query_typed_raw(sql, pairs).await
            }
        };
        let (mut found, mut rows) = (std::pin::pin!(found.map_err(failure)?), Vec::new());
        while let Some(row) = found.try_next().await.map_err(failure)? {
            rows.push(values::row(&row)?);
        }
        Ok((rows, found.rows_affected().unwrap_or_default()))
    }
}

/// Sends the requests in order, each without waiting for the last one's answer. A request is sent
/// when it is first polled, and `join_all` keeps that order only for a few.
pub(super) async fn pipeline<F: Future>(requests: Vec<F>) -> Vec<F::Output> {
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
