//! Runs migrations on PostgreSQL without a lock that another program would wait for.
//!
//! Altering a table shuts everyone out until the transaction ends, even one that is rolled back. So
//! each table that a migration names is first copied to a temporary one, which hides it from this
//! session alone.

use async_trait::async_trait;
use tokio::sync::Mutex;

use super::statements::about_rows;
use crate::constraints::mentions;
use crate::driver::{Driver, Read, Session, quoted};
use crate::migrate::Pending;
use crate::write::{Refusal, Staged};
use crate::{Database, Engine, Error, Row};

/// One snapshot, so that the copies of a table and its children agree. New tables are temporary.
const BEGIN: &str = "
    SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
    SET LOCAL lock_timeout = '100ms'; SET LOCAL statement_timeout = 0; SET LOCAL jit = off;
    SELECT set_config('search_path', 'pg_temp, ' || current_setting('search_path'), true)";

/// Each gives a name, and the statements that hide it behind a copy with its named constraints.
const TABLES: &str = "
    SELECT relname::text, format(
        'CREATE TEMP TABLE %1$I (LIKE %2$I.%1$I INCLUDING DEFAULTS INCLUDING GENERATED INCLUDING IDENTITY);
         INSERT INTO pg_temp.%1$I (%3$s) OVERRIDING SYSTEM VALUE SELECT %3$s FROM %2$I.%1$I;
         %4$s ANALYZE pg_temp.%1$I',
        relname, nspname,
        (SELECT string_agg(quote_ident(attname), ', ') FROM pg_attribute
         WHERE attrelid = class.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''),
        (SELECT string_agg(format('ALTER TABLE pg_temp.%I ADD CONSTRAINT %I %s;',
                                  relname, conname, pg_get_constraintdef(rule.oid)), ' ')
         FROM pg_constraint AS rule WHERE conrelid = class.oid AND contype IN ('c', 'p', 'u')))
    FROM pg_class AS class JOIN pg_namespace AS space ON space.oid = relnamespace
    WHERE relkind IN ('r', 'p', 'v') AND pg_table_is_visible(class.oid) AND nspname <> 'pg_catalog'";

/// A real table that this session has done more to than read.
const TOUCHED: &str = "
    SELECT relation::regclass::text FROM pg_locks JOIN pg_class ON pg_class.oid = relation
    WHERE pid = pg_backend_pid() AND mode <> 'AccessShareLock'
      AND relkind IN ('r', 'p') AND relpersistence <> 't'
      AND relnamespace <> 'pg_catalog'::regnamespace";

/// The database after these migrations. It can only be read, and only through the value returned.
pub(super) async fn rehearse(real: &Database, pending: &[Pending]) -> Result<Database, Error> {
    let (schema, home) = (&real.0.schema, real.home_schema().await?.name);
    let scripts: Vec<_> = pending.iter().map(|it| about_rows(&it.script(), &home)).collect();
    let all = scripts.concat().join("\n");
    let all = schema.names.apply(&all);

    let mut session = real.0.driver.begin().await?;
    session.script(BEGIN).await?;
    for table in session.run(TABLES, &[]).await?.0 {
        let name: String = table.get(0)?;
        if mentions(&all, &name) {
            let copied = session.script(&table.get::<String>(1)?).await;
            copied.map_err(|why| cannot(&format!("{} cannot be copied: {why}", quoted(&name))))?;
        }
    }
    for (Pending { context, version, name, .. }, statements) in pending.iter().zip(&scripts) {
        for statement in statements {
            session.script(statement).await.map_err(|error| match error {
                Error::Statement(_) | Error::Unique(_) => Error::Migration(format!(
                    "{context} migration {version} ({name}) failed: {error}"
                )),
                other => other,
            })?;
            if let Some(table) = session.run(TOUCHED, &[]).await?.0.first() {
                let table: String = table.get(0)?;
                return Err(cannot(&format!("{name} changes {table}, which has no copy")));
            }
        }
    }
    session.script("SET LOCAL enable_seqscan = off; RESET lock_timeout").await?;
    let driver = Box::new(Rehearsal(Mutex::new(session)));
    Ok(Database::on(Engine::Postgres, driver, schema.clone(), real.0.keys.clone()))
}

fn cannot(why: &str) -> Error {
    Error::Statement(format!(
        "the migrations cannot be tried out here, since {why}; migrate a restored backup, and check that"
    ))
}

/// Dropping it closes the connection, which rolls everything back.
struct Rehearsal(Mutex<Box<dyn Session>>);

#[async_trait]
impl Driver for Rehearsal {
    async fn read(&self, read: Read) -> Result<Vec<Vec<Row>>, Error> {
        let mut session = self.0.lock().await;
        session.script("SAVEPOINT reading; SET TRANSACTION READ ONLY").await?;
        let mut results = Vec::new();
        for sql in &*read.statements {
            results.push(session.run(sql, &read.parameters).await.map(|(rows, _)| rows));
        }
        // A statement that fails must not end the transaction.
        session.script("ROLLBACK TO reading; RELEASE reading").await?;
        results.into_iter().collect()
    }

    async fn write(&self, _: Staged) -> Result<(), Refusal> {
        Err(read_only().into())
    }

    async fn begin(&self) -> Result<Box<dyn Session>, Error> {
        Err(read_only())
    }

    async fn ping(&self) -> Result<(), Error> {
        Err(read_only())
    }

    async fn changed(&self) {
        std::future::pending::<()>().await;
    }
}

fn read_only() -> Error {
    Error::ReadOnly("it is a preview".to_owned())
}
