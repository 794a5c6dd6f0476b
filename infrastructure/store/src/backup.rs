//! Backing a SQLite database up, and restoring it.

use std::path::{Path, PathBuf};

use crate::location::Location;
use crate::{Database, Error, Schema, sqlite};

impl Database {
    /// Writes a snapshot of the SQLite database at `location` to a new file, and checks it. Other
    /// programs may go on writing meanwhile. The database is neither created nor migrated.
    pub async fn back_up(location: &str, schema: Schema, to: &Path) -> Result<(), Error> {
        let (path, to) = (file(location, "pg_dump")?, to.to_owned());
        sqlite::back_up(path, schema, to).await
    }

    /// Puts a backup in the place of the SQLite database at `location`, which may be damaged or
    /// missing. What was there is kept beside it, and its new path is returned.
    ///
    /// It is refused, with nothing changed, while any program has the database open, and if the
    /// backup is damaged, another program's or a newer release's.
    pub async fn restore(
        location: &str,
        schema: Schema,
        from: &Path,
    ) -> Result<Option<PathBuf>, Error> {
        let (path, from) = (file(location, "pg_restore")?, from.to_owned());
        sqlite::restore(path, schema, from).await
    }
}

fn file(location: &str, instead: &str) -> Result<PathBuf, Error> {
    match Location::read(location)? {
        Location::Sqlite(path) => Ok(path),
        Location::Postgres => {
            Err(Error::Location(format!("this is for SQLite; for PostgreSQL use {instead}")))
        }
    }
}
