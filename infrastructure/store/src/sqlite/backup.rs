//! Copies a database, and puts a copy back.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::connection::failure;
use super::files::{LOG, LOG_INDEX, Unopened, beside, create_private, log_of, stamped};
use super::open;
use crate::{Error, Schema};

/// How long a restore waits for a program that is just ending.
const PATIENCE: Duration = Duration::from_secs(2);

pub(super) fn back_up(path: &Path, schema: &Schema, to: &Path) -> Result<(), Error> {
    if [to.to_owned(), beside(to, LOG)].iter().any(|it| it.symlink_metadata().is_ok()) {
        let to = to.display();
        return Err(Error::Location(format!("{to} exists; a backup never replaces a file")));
    }
    copy(&existing(path, schema)?, to)
}

/// Returns the new name of the database that was there.
pub(super) fn restore(path: &Path, schema: &Schema, from: &Path) -> Result<Option<PathBuf>, Error> {
    let path = &path.canonicalize().unwrap_or_else(|_| path.to_owned());
    if from.canonicalize().is_ok_and(|from| from == *path) {
        return Err(Error::Location(format!("{} is the database itself", from.display())));
    }
    let old = path.metadata().ok();
    let _alone = old.as_ref().map(|_| lock_out_others(path, schema)).transpose()?;
    let ready = Partial::of(&existing(from, schema)?, path)?;
    if let Some(old) = &old {
        // An operator's restore must not take the file from the service's user.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, chown};
            let _ = chown(&ready.0, Some(old.uid()), Some(old.gid()));
        }
        let _ = fs::set_permissions(&ready.0, old.permissions());
    }
    // Windows renames no file that is open.
    #[cfg(not(unix))]
    drop(_alone);
    let aside = beside(path, &stamped("replaced"));
    for suffix in ["", LOG, LOG_INDEX, "-journal"] {
        match fs::rename(beside(path, suffix), beside(&aside, suffix)) {
            Err(why) if why.kind() != std::io::ErrorKind::NotFound => {
                return Err(cannot("move", &beside(path, suffix), &why));
            }
            _ => {}
        }
    }
    if beside(&aside, LOG).metadata().is_ok_and(|log| log.len() == 0) {
        let _ = fs::remove_file(beside(&aside, LOG));
    }
    let _ = fs::remove_file(beside(&aside, LOG_INDEX));
    ready.publish(path)?;
    Ok(old.map(|_| aside))
}

/// Writes a checked snapshot. Nothing has the name `to` until all of it is on the disk.
pub(super) fn copy(connection: &Connection, to: &Path) -> Result<(), Error> {
    Partial::of(connection, to)?.publish(to)
}

/// Opens a database of this schema. It is neither created nor migrated.
fn existing(path: &Path, schema: &Schema) -> Result<Connection, Error> {
    if !path.exists() {
        return Err(Error::Location(format!("{} does not exist", path.display())));
    }
    if log_of(path).exists() {
        Unopened::at(path)?;
    }
    let connection = open::connect(path, OpenFlags::empty())?;
    if !has_context(&connection, path, schema)? {
        let (path, name) = (path.display(), schema.name);
        return Err(Error::Foreign(format!("{path} is empty, or has no tables of {name}")));
    }
    Ok(connection)
}

/// As [`open::is_migrated`], under either of the names that the context can have.
fn has_context(connection: &Connection, path: &Path, schema: &Schema) -> Result<bool, Error> {
    match schema.under_own_names().map(|own| open::is_migrated(connection, path, &own)) {
        None | Some(Ok(false)) => open::is_migrated(connection, path, schema),
        Some(found) => found,
    }
}

/// Every program that has the database open holds a shared lock, which this one cannot join.
fn lock_out_others(path: &Path, schema: &Schema) -> Result<Connection, Error> {
    let connection = open::connect(path, OpenFlags::empty())?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true).map_err(failure)?;
    connection.busy_timeout(PATIENCE).map_err(failure)?;
    match connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE") {
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) => {
            Err(Error::Unavailable(format!(
                "{} is in use; stop every program that has it open, and restore again",
                path.display()
            )))
        }
        // It may be too damaged to say whose it is, and it may be a newer release's.
        Err(_) => Ok(connection),
        Ok(()) => match has_context(&connection, path, schema) {
            Err(foreign @ Error::Foreign(_)) => Err(foreign),
            _ => Ok(connection),
        },
    }
}

/// A copy under a name of its own, which is deleted unless it is published.
struct Partial(PathBuf);

impl Partial {
    fn of(connection: &Connection, near: &Path) -> Result<Self, Error> {
        let path = beside(near, &format!(".partial-{}", uuid::Uuid::now_v7().simple()));
        let path = std::path::absolute(&path).unwrap_or(path);
        let file = create_private(&path).map_err(|why| cannot("write", near, &why))?;
        let partial = Self(path);
        connection.execute("VACUUM INTO ?1", [&*partial.0.to_string_lossy()]).map_err(failure)?;
        let check = open::connect(&partial.0, OpenFlags::empty())?;
        // A row that a stricter rule left behind is no damage.
        check.execute_batch("PRAGMA ignore_check_constraints = ON").map_err(failure)?;
        let verdict: String =
            check.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0)).map_err(failure)?;
        if verdict != "ok" {
            return Err(Error::Damaged(format!("the file to copy is damaged ({verdict})")));
        }
        file.sync_all().map_err(|why| cannot("write", near, &why))?;
        Ok(partial)
    }

    fn publish(self, path: &Path) -> Result<(), Error> {
        fs::rename(&self.0, path).map_err(|why| cannot("write", path, &why))?;
        // Not every system can open a folder.
        let folder = self.0.parent().and_then(|folder| File::open(folder).ok());
        folder.map_or(Ok(()), |it| it.sync_all()).map_err(|why| cannot("write", path, &why))
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

fn cannot(verb: &str, path: &Path, why: &std::io::Error) -> Error {
    Error::Unavailable(format!("cannot {verb} {}: {why}", path.display()))
}
