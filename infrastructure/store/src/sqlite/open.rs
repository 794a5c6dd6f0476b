//! Opens connections, and makes sure that the file is ours before anything is written to it.

use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::functions::FunctionFlags;
use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::connection::{failure, run};
use super::files::{Files, Unopened, log_of};
use crate::migrate::{APPLIED, pending};
use crate::{Engine, Error, Schema};

/// With a pause of about half a millisecond each, this is a minute or more.
const MOST_LOCK_TRIES: i32 = 120_000;

/// The view that the PostgreSQL migration defines. Every way that SQLite has to restore a file
/// raises the schema's version. Stored in the file, this would break `ALTER TABLE` for clients that
/// do not trust the schema.
pub(super) const HISTORY: &str = "CREATE TEMP VIEW IF NOT EXISTS ladework_history AS
                       SELECT CAST(schema_version AS TEXT) AS mark FROM pragma_schema_version";

pub(super) fn writer(path: &Path, schema: &Schema) -> Result<(Connection, Files), Error> {
    // SQLite would take a file of one byte for an empty database.
    if path.metadata().is_ok_and(|file| file.is_file() && (1..512).contains(&file.len())) {
        return Err(foreign(path, "some other kind of file", schema));
    }
    let (has_log, unopened) = (log_of(path).exists(), Unopened::at(path)?);
    let connection = connect(path, OpenFlags::SQLITE_OPEN_CREATE)?;
    // Closing would otherwise fold a stranger's write-ahead log into their file.
    let keep_log =
        |keep| connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, keep);
    keep_log(has_log).map_err(failure)?;
    is_migrated(&connection, path, schema)?;
    keep_log(false).map_err(failure)?;

    use_write_ahead_log(&connection)?;
    // Checkpoints come every 32 MiB, so that a page that is written often is copied once. Without
    // `fullfsync`, macOS leaves a commit in the disk's cache. The query opens the log.
    let settings = "
        PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA foreign_keys = ON;
        PRAGMA cache_size = -32768; PRAGMA temp_store = MEMORY;
        PRAGMA wal_autocheckpoint = 8192; PRAGMA journal_size_limit = 41943040;
        SELECT 1 FROM sqlite_schema WHERE false";
    connection.execute_batch(settings).map_err(failure)?;
    connection.execute_batch(&schema.names.apply(HISTORY)).map_err(failure)?;
    Ok((connection, unopened.opened(path)?))
}

/// Refuses another program's file and a newer release's. `false` if it has no tables under the
/// schema's names.
pub(super) fn is_migrated(
    connection: &Connection,
    path: &Path,
    schema: &Schema,
) -> Result<bool, Error> {
    let tables = "SELECT count(*) > 0 AND NOT max(name GLOB '*ladework_migrations'),
                         count(*) FILTER (WHERE name = ?1) > 0
                  FROM sqlite_schema";
    let ours = schema.names.apply("ladework_migrations");
    match connection.query_row(tables, [&*ours], |row| Ok((row.get(0)?, row.get(1)?))) {
        Ok((true, _)) if !schema.is_shared => {
            Err(foreign(path, "another program's SQLite database", schema))
        }
        Ok((_, false)) => Ok(false),
        Ok((_, true)) => {
            let applied = run(connection, &schema.names.apply(APPLIED), &[], usize::MAX)?;
            pending(schema, Engine::Sqlite, &applied)?;
            Ok(true)
        }
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::NotADatabase) => {
            Err(foreign(path, "some other kind of file", schema))
        }
        Err(error) => Err(failure(error)),
    }
}

fn foreign(path: &Path, what: &str, schema: &Schema) -> Error {
    let (path, name) = (path.display(), schema.name);
    Error::Foreign(format!("{path} is {what}, not a {name} database; it was left untouched"))
}

pub(super) fn reader(files: &Files) -> Result<Connection, Error> {
    let connection = connect(&files.path, OpenFlags::empty());
    // The name may lead to another file by now.
    let connection = files.check().and(connection)?;
    connection.execute_batch("PRAGMA query_only = ON").map_err(failure)?;
    Ok(connection)
}

pub(super) fn connect(path: &Path, flags: OpenFlags) -> Result<Connection, Error> {
    let flags = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    // SQLite would take a name that begins with `file:` for a URL.
    let name = Path::new(".").join(path);
    #[allow(unused_mut, reason = "only newer versions of rusqlite need it")]
    let mut connection = Connection::open_with_flags(name, flags).map_err(|_| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let why = match folder {
            _ if path.is_dir() => "it is a folder",
            Some(folder) if !folder.exists() => "its folder does not exist",
            _ => "check its permissions and those of its folder",
        };
        Error::Unavailable(format!("cannot open the database {}: {why}", path.display()))
    })?;
    connection.set_prepared_statement_cache_capacity(256);
    connection.busy_handler(Some(wait_for_lock)).map_err(failure)?;
    define_functions(&connection).map_err(failure)?;
    Ok(connection)
}

/// SQLite's own handler backs off to 100 ms, and would rarely hit the gaps that a busy worker leaves.
pub(super) fn wait_for_lock(tries: i32) -> bool {
    std::thread::sleep(Duration::from_micros(fastrand::u64(100..900)));
    tries < MOST_LOCK_TRIES
}

/// When two processes create a file together, this fails without asking the busy handler.
fn use_write_ahead_log(connection: &Connection) -> Result<(), Error> {
    for tries in 0.. {
        match connection.query_row("PRAGMA journal_mode = WAL", [], |row| row.get::<_, String>(0)) {
            Ok(mode) if mode == "wal" => return Ok(()),
            Ok(_) => break,
            Err(error)
                if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy)
                    && wait_for_lock(tries) => {}
            Err(error) => return Err(failure(error)),
        }
    }
    Err(Error::Location("this file system cannot hold a write-ahead log; use a local disk".into()))
}

/// All that [`define_functions`] defines.
pub(super) const FUNCTIONS: &[&str] =
    &["ladework_now", "ladework_later", "ladework_micros", "ladework_lane", "ladework_add"];

/// The functions that the PostgreSQL migration defines in SQL.
fn define_functions(connection: &Connection) -> rusqlite::Result<()> {
    // Deterministic within a statement, as `statement_timestamp()` is: SQLite then calls it once.
    let flags = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
    let now = || chrono::Utc::now().timestamp_micros();
    connection.create_scalar_function("ladework_now", 0, flags, move |_| Ok(now()))?;
    connection.create_scalar_function("ladework_later", 1, flags, move |call| {
        Ok(now().saturating_add(call.get(0)?))
    })?;
    connection.create_scalar_function("ladework_micros", 1, flags, |call| call.get::<i64>(0))?;
    connection.create_scalar_function("ladework_add", 2, flags, |call| {
        Ok(crate::projections::add_amounts(&call.get::<String>(0)?, &call.get::<String>(1)?))
    })?;
    connection.create_scalar_function("ladework_lane", 1, flags, |call| {
        Ok(lane(call.get_raw(0).as_bytes().unwrap_or_default()))
    })
}

/// FNV-1a, folded. Workers of different releases share a file, so this must never change.
fn lane(subject: &[u8]) -> u32 {
    let step = |hash: u32, byte: &u8| (hash ^ u32::from(*byte)).wrapping_mul(0x0100_0193);
    let hash = subject.iter().fold(0x811c_9dc5, step);
    (hash ^ (hash >> 16)) & 63
}
