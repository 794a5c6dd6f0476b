//! A database as it will be after this build's migrations.

use std::path::PathBuf;

use tempfile::TempDir;

use super::Finding;
use super::rehearsal::rehearse;
use crate::database::{Missing, connect};
use crate::location::Location;
use crate::migrate::{APPLIED, Pending, migrate, pending};
use crate::verify::verify;
use crate::{Database, Engine, Error, Keyring, Schema};

/// A database as this build would find it after its migrations, which have not run on it.
///
/// With none to run, it is the database itself. Otherwise they run on a copy of a SQLite file in the
/// temporary folder. On PostgreSQL they run on temporary copies of the tables that they name, in a
/// transaction that is never committed. Programs that use the database are not held up either way.
#[derive(Debug)]
pub struct Preview {
    database: Database,
    migrations: Vec<String>,
    stage: Stage,
}

#[derive(Debug)]
enum Stage {
    Current,
    Copied {
        _folder: TempDir,
    },
    /// The tables have their columns and rows, but not their triggers and indexes.
    Rehearsed,
    /// A migration failed, so the tables are as they were.
    Refused(String),
}

impl Preview {
    /// As [`Database::open`], but the database must exist, and nothing in it changes.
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
        let (real, pending) = schema.placed(|schema| as_it_is(location, schema, &keys)).await?;
        let migrations = pending.iter().map(|it| format!("{} ({})", it.version, it.name)).collect();
        let migrated = match Location::read(location)? {
            _ if pending.is_empty() => Ok((real.clone(), Stage::Current)),
            Location::Sqlite(path) => migrate_copy(&real, path).await,
            Location::Postgres => rehearse(&real, &pending).await.map(|it| (it, Stage::Rehearsed)),
        };
        let (database, stage) = match migrated {
            Err(Error::Migration(why)) => (real, Stage::Refused(why)),
            other => other?,
        };
        Ok(Self { database, migrations, stage })
    }

    /// What to put a bus on, and to query. Do not write to it.
    pub fn database(&self) -> &Database {
        &self.database
    }

    /// The number and name of each of the context's migrations that is still to run.
    pub fn migrations(&self) -> &[String] {
        &self.migrations
    }

    /// If a migration would fail, the database without it, so that the rows in its way can be
    /// [repaired](Database::repair).
    pub fn unmigrated(self) -> Option<Database> {
        self.is_refused().then_some(self.database)
    }

    pub(super) fn is_refused(&self) -> bool {
        matches!(self.stage, Stage::Refused(_))
    }

    /// Why the build would not start.
    pub(super) async fn obstacles(&self) -> Result<Vec<Finding>, Error> {
        match &self.stage {
            Stage::Refused(why) => Ok(vec![Finding::general("migration", "failed", why)]),
            Stage::Rehearsed => Ok(Vec::new()),
            _ => match verify(&self.database, &self.database.0.schema).await {
                Err(Error::Mismatch(all)) => {
                    Ok(all.iter().map(|it| Finding::general("schema", "mismatch", it)).collect())
                }
                other => other.map(|()| Vec::new()),
            },
        }
    }
}

/// The database, and the context's migrations that it lacks. The toolkit's change nothing that is read.
async fn as_it_is(
    location: &str,
    schema: Schema,
    keys: &Keyring,
) -> Result<(Database, Vec<Pending>), Error> {
    let (engine, driver) = connect(location, &schema, Missing::Refuse).await?;
    let database = Database::on(engine, driver, schema, keys.clone());
    let is_new = match engine {
        Engine::Sqlite => !database.has_table("ladework_migrations").await?,
        Engine::Postgres => database.home_schema().await?.is_new,
    };
    let applied = if is_new { Vec::new() } else { database.query(APPLIED, &[]).await? };
    database.0.projecting.note_tables(database.has_table("ladework_projections").await?);
    let mut pending = pending(&database.0.schema, engine, &applied)?;
    pending.retain(|it| it.context == database.0.schema.name);
    Ok((database, pending))
}

async fn migrate_copy(real: &Database, path: PathBuf) -> Result<(Database, Stage), Error> {
    let folder = TempDir::new()
        .map_err(|why| Error::Unavailable(format!("cannot make a temporary folder: {why}")))?;
    let (schema, to) = (&real.0.schema, folder.path().join("preview.db"));
    crate::sqlite::back_up(path, schema.clone(), to.clone()).await?;
    let driver = crate::sqlite::connect(to, schema.clone()).await?;
    // Sorting for an index would otherwise take memory in step with the table.
    let settings = "ROLLBACK; PRAGMA temp_store = FILE; PRAGMA synchronous = OFF";
    driver.begin().await?.script(settings).await?;
    let copy = Database::on(Engine::Sqlite, driver, schema.clone(), real.0.keys.clone());
    migrate(&copy, schema).await?;
    Ok((copy, Stage::Copied { _folder: folder }))
}
