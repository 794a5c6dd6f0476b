//! An open database.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use foldhash::HashMap;

use crate::constraints::Constraints;
use crate::damage::Damage;
use crate::driver::{Driver, Read, Session};
use crate::load::Loader;
use crate::location::Location;
use crate::ports::Turns;
use crate::precision::Precision;
use crate::projections::Projecting;
use crate::write::{AggregateStatements, MissStatements, ToolkitStatements};
use crate::{Cell, Engine, Error, Keyring, Row, Schema, Transaction};
use crate::{migrate::migrate, verify::verify};

/// A migrated database: the store of a bus, the queue of a worker, and a place to run SQL.
///
/// Clones share the connections.
#[derive(Clone)]
pub struct Database(pub(crate) Arc<Opened>);

pub(crate) struct Opened {
    pub(crate) engine: Engine,
    pub(crate) driver: Box<dyn Driver>,
    pub(crate) schema: Schema,
    pub(crate) keys: Keyring,
    pub(crate) aggregates: HashMap<&'static str, (Loader, AggregateStatements)>,
    pub(crate) toolkit: ToolkitStatements,
    pub(crate) misses: MissStatements,
    pub(crate) projecting: Projecting,
    pub(crate) damage: Damage,
    pub(crate) turns: Turns,
    reads: AtomicU64,
}

impl Database {
    /// Opens a database, creating and migrating what is missing. The keys for secrets come from
    /// [`Keyring::from_env`].
    ///
    /// `location` is the path of a SQLite file, a `sqlite:` or `file:` URL, or a connection string
    /// of libpq: a `postgres://` URL or `keyword=value` pairs.
    ///
    /// A database of another program or of a newer release is refused untouched. One whose tables
    /// disagree with the mappings is refused too. Beside another context, this one gets a queue and
    /// a log of its own: see [`Schema::shared`].
    pub async fn open(location: &str, schema: Schema) -> Result<Self, Error> {
        let keys = Keyring::from_env().map_err(|error| Error::Location(error.to_string()))?;
        Self::open_with_keys(location, schema, keys).await
    }

    /// As [`open`](Self::open), with these keys.
    pub async fn open_with_keys(
        location: &str,
        schema: Schema,
        keys: Keyring,
    ) -> Result<Self, Error> {
        Box::pin(schema.placed(|schema| Self::open_placed(location, schema, keys.clone()))).await
    }

    async fn open_placed(location: &str, schema: Schema, keys: Keyring) -> Result<Self, Error> {
        let (engine, driver) = connect(location, &schema, Missing::Create).await?;
        let database = Self::on(engine, driver, schema, keys);
        migrate(&database, &database.0.schema).await?;
        verify(&database, &database.0.schema).await?;
        database.prepare_for_tenants().await?;
        for (_, statements) in database.0.aggregates.values() {
            let constraints = Constraints::read(&database, statements.mapping()).await?;
            let precision = Precision::read(&database, statements.mapping().layout()).await?;
            statements.learn(constraints, precision);
        }
        Ok(database)
    }

    /// The database as it is: not migrated, and not compared with the mappings.
    pub(crate) fn on(
        engine: Engine,
        driver: Box<dyn Driver>,
        schema: Schema,
        keys: Keyring,
    ) -> Self {
        let aggregates = schema.mappings.iter().map(|mapping| {
            let loader = Loader::new(mapping.clone(), engine);
            let statements = AggregateStatements::new(mapping.clone(), &schema.mappings, engine);
            (mapping.aggregate(), (loader, statements))
        });
        Self(Arc::new(Opened {
            engine,
            driver,
            aggregates: aggregates.collect(),
            toolkit: ToolkitStatements::new(engine),
            schema,
            keys,
            misses: MissStatements::default(),
            projecting: Projecting::default(),
            damage: Damage::default(),
            turns: Turns::default(),
            reads: AtomicU64::new(0),
        }))
    }

    /// Which database this is.
    pub fn engine(&self) -> Engine {
        self.0.engine
    }

    /// Runs a query, for a read model. The database refuses it if it would write.
    ///
    /// Parameters are `$1`, `$2` and so on. PostgreSQL infers the type of text and `NULL` from their
    /// first use, so write `status = $1 OR $1 IS NULL` in that order.
    ///
    /// With [tenants](Schema::tenants), use [`query_as`](Self::query_as). Here a query on a mapped
    /// table sees them all, so once a tenant has rows it is refused unless it names the column `tenant`.
    pub async fn query(&self, sql: &str, parameters: &[Cell]) -> Result<Vec<Row>, Error> {
        self.require_tenant_in(sql).await?;
        let read = Read::by_index(vec![sql.to_owned()], parameters.to_vec());
        match self.read(Read { by_index: false, ..read }).await {
            Ok(mut results) => Ok(results.pop().unwrap_or_default()),
            // A query can be slow, or try to write, while the database is well.
            Err(Error::TimedOut(why) | Error::ReadOnly(why)) => Err(Error::Statement(why)),
            Err(error) => Err(error),
        }
    }

    /// Runs a statement in a transaction of its own, and returns how many rows it changed.
    pub async fn execute(&self, sql: &str, parameters: &[Cell]) -> Result<u64, Error> {
        let mut transaction = self.begin().await?;
        let changed = transaction.execute(sql, parameters).await?;
        transaction.commit().await?;
        Ok(changed)
    }

    /// Begins a transaction. On SQLite every other write waits until it ends, so keep it short,
    /// and send no command while it is open.
    pub async fn begin(&self) -> Result<Transaction, Error> {
        Ok(self.transaction(self.0.driver.begin().await?))
    }

    pub(crate) fn transaction(&self, session: Box<dyn Session>) -> Transaction {
        Transaction { session, engine: self.engine(), damage: self.0.damage.clone() }
    }

    /// How many queries have run outside transactions, loads included. A test can show with it that
    /// a read model makes a fixed number of reads.
    pub fn statements(&self) -> u64 {
        self.0.reads.load(Relaxed)
    }

    pub(crate) async fn read(&self, read: Read) -> Result<Vec<Vec<Row>>, Error> {
        self.0.reads.fetch_add(read.statements.len() as u64, Relaxed);
        self.0.driver.read(read).await.inspect_err(|error| self.0.damage.note(error))
    }

    /// As [`query`](Self::query), for a statement that must follow an index.
    pub(crate) async fn look_up(
        &self,
        sql: String,
        parameters: Vec<Cell>,
    ) -> Result<Vec<Row>, Error> {
        Ok(self.read(Read::by_index(vec![sql], parameters)).await?.pop().unwrap_or_default())
    }
}

/// What to do about a database that does not exist.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Missing {
    Create,
    Refuse,
}

pub(crate) async fn connect(
    location: &str,
    schema: &Schema,
    missing: Missing,
) -> Result<(Engine, Box<dyn Driver>), Error> {
    match Location::read(location)? {
        Location::Sqlite(path) if missing == Missing::Refuse && is_blank(&path) => {
            Err(Error::Location(format!("{} does not exist, or is empty", path.display())))
        }
        Location::Sqlite(path) => {
            Ok((Engine::Sqlite, crate::sqlite::connect(path, schema.clone()).await?))
        }
        #[cfg(feature = "postgres")]
        Location::Postgres => {
            let driver =
                crate::postgres::Postgres::connect(location, schema.names.clone(), missing).await?;
            Ok((Engine::Postgres, Box::new(driver)))
        }
        #[cfg(not(feature = "postgres"))]
        Location::Postgres => {
            Err(Error::Location("this program was built without the `postgres` feature".to_owned()))
        }
    }
}

fn is_blank(path: &std::path::Path) -> bool {
    !path.metadata().is_ok_and(|file| file.len() > 0)
}

impl std::fmt::Debug for Database {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} on {:?}", self.0.schema.name, self.engine())
    }
}
