//! Brings a database up to a schema, or refuses it.

use crate::{Database, Engine, Error, Row, Schema};

pub(crate) const APPLIED: &str =
    "SELECT context, version, checksum FROM ladework_migrations ORDER BY context, version";

const CREATE: &str = "CREATE TABLE IF NOT EXISTS ladework_migrations (
    context text NOT NULL, version bigint NOT NULL, name text NOT NULL, checksum text NOT NULL,
    PRIMARY KEY (context, version))";

/// A migration that has yet to run.
pub(crate) struct Pending {
    context: &'static str,
    version: i64,
    name: &'static str,
    sql: &'static str,
}

/// Runs the missing migrations in one transaction. Programs that start together take turns.
pub(crate) async fn migrate(database: &Database, schema: &Schema) -> Result<(), Error> {
    let engine = database.engine();
    let exists = engine.pick(
        "SELECT 1 FROM sqlite_schema WHERE name = 'ladework_migrations'",
        "SELECT 1 WHERE to_regclass('ladework_migrations') IS NOT NULL",
    );
    if !database.query(exists, &[]).await?.is_empty()
        && pending(schema, engine, &database.query(APPLIED, &[]).await?)?.is_empty()
    {
        return Ok(());
    }
    let mut transaction = database.begin().await?;
    transaction.take_turn("migrations").await?;
    transaction.script(CREATE).await?;
    let applied = transaction.query(APPLIED, &[]).await?;
    for Pending { context, version, name, sql } in pending(schema, engine, &applied)? {
        transaction.script(sql).await.map_err(|error| match error {
            Error::Unavailable(_) => error,
            _ => {
                Error::Migration(format!("{context} migration {version} ({name}) failed: {error}"))
            }
        })?;
        let record = [context.into(), version.into(), name.into(), checksum(sql).into()];
        transaction
            .execute("INSERT INTO ladework_migrations VALUES ($1, $2, $3, $4)", &record)
            .await?;
    }
    transaction.commit().await
}

/// Compares the rows of [`APPLIED`] with the toolkit's migrations and the schema's.
pub(crate) fn pending(
    schema: &Schema,
    engine: Engine,
    applied: &[Row],
) -> Result<Vec<Pending>, Error> {
    let toolkit = Schema::toolkit();
    let mut pending: Vec<_> =
        [&toolkit, schema].into_iter().flat_map(|it| all(it, engine)).collect();
    for row in applied.iter().rev() {
        let (context, version): (String, i64) = (row.get(0)?, row.get(1)?);
        let Some(owner) = [&toolkit, schema].into_iter().find(|it| it.name == context) else {
            return Err(Error::Foreign(format!(
                "the database belongs to {context}, not to {}; give each a database of its own",
                schema.name
            )));
        };
        let same = |it: &Pending| it.context == context && it.version == version;
        let Some(index) = pending.iter().position(same) else {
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
