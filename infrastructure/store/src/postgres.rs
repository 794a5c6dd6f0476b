//! PostgreSQL: a pool of connections, and tasks that share transactions between commits.
//!
//! No setting outlives its transaction, and statements are kept prepared only where the connection
//! is known to lead straight to a server. So all of it works through PgBouncer in transaction mode.

mod committer;
mod conninfo;
mod dial;
mod directness;
mod errors;
mod groups;
mod inspect;
mod listener;
mod passfile;
mod pool;
mod session;
mod shared_transaction;
mod target;
mod tls;
mod values;

use std::sync::Arc;

use async_trait::async_trait;
use futures_util::future::join3;

use self::committer::Committer;
use self::errors::failure;
use self::listener::Listener;
use self::session::{Connections, PostgresSession, pipeline};
use self::target::Target;
use self::values::Parameter;
use crate::database::Missing;
use crate::driver::{Driver, Read, Session};
use crate::names::Names;
use crate::write::{Refusal, Staged};
use crate::{Error, Row};

/// Our statements name their index. Left to its statistics, which are always stale for a queue, the
/// planner would sooner or later read a whole table for each batch. So one plan serves every call.
macro_rules! by_index {
    () => {
        "SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off;
         SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off; SET LOCAL jit = off;
         SET LOCAL plan_cache_mode = force_generic_plan"
    };
}

use by_index;

const READ: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY";
const READ_BY_INDEX: &str =
    concat!("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ", by_index!());

pub(crate) struct Postgres {
    connections: Connections,
    committer: Committer,
    listener: Arc<Listener>,
}

impl Postgres {
    pub(crate) async fn connect(
        settings: &str,
        names: Names,
        missing: Missing,
    ) -> Result<Self, Error> {
        let connections = Connections::open(Target::parse(settings)?, names, missing).await?;
        let listener = Arc::new(Listener::new(connections.clone()));
        Ok(Self { committer: Committer::start(&connections, &listener), connections, listener })
    }
}

#[async_trait]
impl Driver for Postgres {
    async fn read(&self, read: Read) -> Result<Vec<Vec<Row>>, Error> {
        let mut session = PostgresSession::new(&self.connections).await?;
        let types: Vec<_> = read.parameters.iter().map(values::type_of).collect();
        let mut plans = Vec::with_capacity(read.statements.len());
        for sql in &*read.statements {
            plans.push(if read.by_index {
                session.plan(sql, &types).await?
            } else {
                session.once(sql, &types)
            });
        }
        let client = session.client()?;
        let queries = plans.iter().map(|plan| plan.run(client, Parameter::all(&read.parameters)));
        // Sent in this order without waiting, so the whole read is one round trip.
        let (opened, results, ended) = join3(
            client.batch_execute(if read.by_index { READ_BY_INDEX } else { READ }),
            pipeline(queries.collect()),
            client.batch_execute("COMMIT"),
        )
        .await;
        // A prepared statement fails for good once a migration has changed the type of its result.
        session.reusable = ended.is_ok() && (!read.by_index || results.iter().all(Result::is_ok));
        opened.map_err(failure)?;
        results.into_iter().map(|result| Ok(result?.0)).collect()
    }

    async fn write(&self, staged: Staged) -> Result<(), Refusal> {
        self.committer.write(staged).await.inspect_err(|refusal| {
            if let Refusal::Failed(error, _) = refusal {
                self.connections.learn_from(error);
            }
        })
    }

    async fn begin(&self) -> Result<Box<dyn Session>, Error> {
        let mut session = PostgresSession::new(&self.connections).await?;
        session.script("BEGIN ISOLATION LEVEL READ COMMITTED").await?;
        Ok(Box::new(session))
    }

    async fn ping(&self) -> Result<(), Error> {
        self.connections.ping().await
    }

    async fn changed(&self) {
        self.listener.changed().await;
    }
}
