//! Brings a database up to a schema, or refuses it.

mod rebuilding;
mod rolling;

use self::rebuilding::{drops_a_table, loose_ends, run};
use crate::{Database, Engine, Error, Row, Schema};

pub(crate) const APPLIED: &str =
    "SELECT context, version, checksum, name FROM ladework_migrations ORDER BY context, version";

const CREATE: &str = "CREATE TABLE IF NOT EXISTS ladework_migrations (
    context text NOT NULL, version bigint NOT NULL, name text NOT NULL, checksum text NOT NULL,
    PRIMARY KEY (context, version))";

/// A migration that has yet to run.
pub(crate) struct Pending {
    pub(crate) context: &'static str,
    pub(crate) version: i64,
    pub(crate) name: &'static str,
    sql: &'static str,
}

/// Runs the missing migrations. Programs that start together take turns.
pub(crate) async fn migrate(database: &Database, schema: &Schema) -> Result<(), Error> {
    while !rolling::patiently(|| Box::pin(advance(database, schema))).await? {}
    Ok(())
}

/// Runs them in one transaction, as far as one that builds indexes concurrently, or else that one.
/// `true` if none is left.
async fn advance(database: &Database, schema: &Schema) -> Result<bool, Error> {
    let engine = database.engine();
    let home = if engine == Engine::Postgres { Some(database.home_schema().await?) } else { None };
    let exists = "SELECT 1 FROM sqlite_schema WHERE name = 'ladework_migrations'";
    let is_new = match &home {
        Some(home) => home.is_new,
        None => database.query(exists, &[]).await?.is_empty(),
    };
    let applied = if is_new { Vec::new() } else { database.query(APPLIED, &[]).await? };
    let expected = pending(schema, engine, &applied)?;
    if expected.is_empty() {
        return Ok(true);
    }
    if let Some(next) = expected.first().filter(|it| it.context == Schema::toolkit().name)
        && schema.is_migrated_elsewhere
    {
        return Err(crate::host::behind(schema, next.version - 1));
    }
    // SQLite changes a table by copying and dropping it, and a drop would cascade to its children.
    let rebuilds = engine == Engine::Sqlite && expected.iter().any(|it| drops_a_table(it.sql));
    let driver = &database.0.driver;
    let session = if rebuilds { driver.begin_rebuilding() } else { driver.begin() }.await?;
    let mut transaction = database.transaction(session);
    transaction.take_turn_to_migrate().await?;
    if let Some(home) = home {
        home.enter(&mut transaction).await?;
    }
    transaction.script(CREATE).await?;
    let applied = transaction.query(APPLIED, &[]).await?;
    let known = if rebuilds { Some(loose_ends(&mut transaction).await?) } else { None };
    let pending = pending(schema, engine, &applied)?;
    // Nobody is at work on a new database, so there an index is built in the usual way.
    let is_apart =
        |it: &Pending| engine == Engine::Postgres && !applied.is_empty() && it.is_concurrent();
    let count = pending.iter().position(is_apart).map_or(pending.len(), |first| first.max(1));
    for migration @ Pending { context, version, name, sql } in &pending[..count] {
        let ran = if is_apart(migration) {
            transaction.script("SET LOCAL idle_in_transaction_session_timeout = 0").await?;
            migration.run_concurrently(database).await
        } else {
            run(&mut transaction, &migration.script(), known.as_ref()).await
        };
        let failed = |why| format!("{context} migration {version} ({name}) failed: {why}");
        ran.map_err(|error| match error {
            Error::Unavailable(_) | Error::ReadOnly(_) | Error::Damaged(_) => error,
            Error::Contended(_) => Error::Contended(failed(error)),
            _ => Error::Migration(failed(error)),
        })?;
        let name = migration.recorded_name();
        let record = [(*context).into(), (*version).into(), name.into(), checksum(sql).into()];
        transaction
            .execute("INSERT INTO ladework_migrations VALUES ($1, $2, $3, $4)", &record)
            .await?;
    }
    transaction.commit().await.map(|()| count == pending.len())
}

/// The toolkit's migrations above a version, for another tool to run.
pub(crate) fn toolkit_script(engine: Engine, after: i64) -> String {
    let toolkit = Schema::toolkit();
    let scripts = all(&toolkit, engine).filter(|it| it.version > after).map(|it| {
        let (name, Pending { context, version, sql, .. }) = (it.recorded_name(), it);
        format!(
            "-- Version {version} of the toolkit's tables.\n{sql}\n\
             INSERT INTO ladework_migrations (context, version, name, checksum)\n\
             VALUES ('{context}', {version}, '{name}', '{}');\n\n",
            checksum(sql)
        )
    });
    (after == 0).then(|| format!("{CREATE};\n\n")).into_iter().chain(scripts).collect()
}

/// Compares the rows of [`APPLIED`] with the toolkit's migrations and the schema's.
pub(crate) fn pending(
    schema: &Schema,
    engine: Engine,
    applied: &[Row],
) -> Result<Vec<Pending>, Error> {
    schema.check_names(applied.iter().any(|row| row.get(0) == Ok(schema.name.to_owned())))?;
    let toolkit = Schema::toolkit();
    let mut pending: Vec<_> =
        [&toolkit, schema].into_iter().flat_map(|it| all(it, engine)).collect();
    for row in applied.iter().rev() {
        let (context, version): (String, i64) = (row.get(0)?, row.get(1)?);
        let Some(owner) = [&toolkit, schema].into_iter().find(|it| it.name == context) else {
            return Err(Error::Foreign(format!(
                "the database belongs to {context}, not to {}; to share it, use `Schema::shared`",
                schema.name
            )));
        };
        let same = |it: &Pending| it.context == context && it.version == version;
        let Some(index) = pending.iter().position(same) else {
            if rolling::may_be_ignored(&row.get::<String>(3)?) {
                continue;
            }
            let known = all(owner, engine).last().map_or(0, |last| last.version);
            return Err(Error::Newer { context, found: version, known });
        };
        let Pending { name, sql, .. } = pending.remove(index);
        if row.get::<String>(2)? != checksum(sql) {
            return Err(Error::Migration(format!(
                "{context} migration {version} ({name}) was edited after it ran on this database; \
                 restore it, and make the change in a new migration"
            )));
        }
    }
    Ok(pending)
}

fn all(schema: &Schema, engine: Engine) -> impl Iterator<Item = Pending> {
    (1..).zip(&schema.migrations).map(move |(version, migration)| Pending {
        context: schema.name,
        version,
        name: migration.name,
        sql: engine.pick(migration.sqlite, migration.postgres),
    })
}

/// Blind to white space, so that a checkout with other line endings has the same migrations.
fn checksum(sql: &str) -> String {
    let words: Vec<_> = sql.split_whitespace().collect();
    blake3::hash(words.join(" ").as_bytes()).to_hex()[..16].to_owned()
}
