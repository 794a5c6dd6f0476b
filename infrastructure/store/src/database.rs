//! An open database.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use foldhash::HashMap;

use crate::driver::{Driver, Read};
use crate::load::Loader;
use crate::write::{AggregateStatements, ToolkitStatements};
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
    reads: AtomicU64,
}

impl Database {
    /// Opens a SQLite file or a `postgres://` URL, creating and migrating what is missing. The keys
    /// for secrets come from [`Keyring::from_env`].
    ///
    /// A database of another program or of a newer release is refused untouched. One whose tables
    /// disagree with the mappings is refused too.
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
        let (engine, driver) = connect(location, &schema).await?;
        let aggregates = schema.mappings.iter().map(|mapping| {
            let loader = Loader::new(mapping.clone(), engine);
            (mapping.aggregate(), (loader, AggregateStatements::new(mapping.clone(), engine)))
        });
        let database = Self(Arc::new(Opened {
            engine,
            driver,
            aggregates: aggregates.collect(),
            toolkit: ToolkitStatements::new(engine),
            schema,
            keys,
            reads: AtomicU64::new(0),
        }));
        migrate(&database, &database.0.schema).await?;
        verify(&database, &database.0.schema).await?;
        Ok(database)
    }

    /// Which database this is.
    pub fn engine(&self) -> Engine {
        self.0.engine
    }

    /// Runs a query, for a read model. The database refuses it if it would write.
    ///
    /// Parameters are `$1`, `$2` and so on. PostgreSQL infers the type of text and `NULL` from their
    /// first use, so write `status = $1 OR $1 IS NULL` in that order.
    pub async fn query(&self, sql: &str, parameters: &[Cell]) -> Result<Vec<Row>, Error> {
        let read = Read::by_index(vec![sql.to_owned()], parameters.to_vec());
        Ok(self.read(Read { by_index: false, ..read }).await?.pop().unwrap_or_default())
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
        Ok(Transaction { session: self.0.driver.begin().await?, engine: self.engine() })
    }

    /// How many queries have run outside transactions, loads included. A test can show with it that
    /// a read model makes a fixed number of reads.
    pub fn statements(&self) -> u64 {
        self.0.reads.load(Relaxed)
    }

    pub(crate) async fn read(&self, read: Read) -> Result<Vec<Vec<Row>>, Error> {
        self.0.reads.fetch_add(read.statements.len() as u64, Relaxed);
        self.0.driver.read(read).await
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

async fn connect(location: &str, schema: &Schema) -> Result<(Engine, Box<dyn Driver>), Error> {
    let refuse = |why: String| Err(Error::Location(why));
    match location.split_once("://") {
        #[cfg(feature = "postgres")]
        Some(("postgres" | "postgresql", _)) => {
            Ok((Engine::Postgres, Box::new(crate::postgres::Postgres::connect(location).await?)))
        }
        #[cfg(not(feature = "postgres"))]
        Some(("postgres" | "postgresql", _)) => {
            refuse("this program was built without the `postgres` feature".to_owned())
        }
        None | Some(("sqlite", _)) => {
            let path = location.strip_prefix("sqlite://").unwrap_or(location);
            if matches!(path, "" | ":memory:") {
                return refuse(
                    "SQLite needs the path of a file; a temporary one will do".to_owned(),
                );
            }
            let sqlite = crate::sqlite::Sqlite::open(path.into(), schema.clone()).await?;
            Ok((Engine::Sqlite, Box::new(sqlite)))
        }
        Some((other, _)) => {
            refuse(format!("{other}:// is not supported; give a file's path or a postgres:// URL"))
        }
    }
}

impl std::fmt::Debug for Database {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} on {:?}", self.0.schema.name, self.engine())
    }
}
