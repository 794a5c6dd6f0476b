//! What the writer sees to between transactions.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rusqlite::Connection;
use rusqlite::config::DbConfig;

use super::files::{Files, LOG, Loss, beside, stamped};
use super::scrub::Scrub;
use super::{backup, open};

/// A log that is half as long again as the distance between checkpoints is being held up.
const LONG_LOG: u64 = 48 << 20;
/// How long writes wait for the readers that hold it up. Well below a worker's lease.
const PATIENCE: Duration = Duration::from_secs(2);
/// A checkpoint can wait for a lock that newer readers keep taking, so it is begun anew this often.
const ONE_TRY: Duration = Duration::from_millis(25);

pub(super) struct Upkeep {
    pub(super) files: Arc<Files>,
    pub(super) scrub: Scrub,
    longest_log: u64,
    has_rescued: bool,
}

impl Upkeep {
    pub(super) fn new(files: Arc<Files>, scrub: Scrub) -> Self {
        Self { files, scrub, longest_log: LONG_LOG, has_rescued: false }
    }

    pub(super) fn tend(&mut self, connection: &mut Connection) {
        if self.files.loss().is_some() {
            return self.rescue(connection);
        }
        self.scrub.tend(connection);
        let bytes = self.files.log_bytes();
        if bytes <= LONG_LOG {
            self.longest_log = LONG_LOG;
        } else if bytes > self.longest_log && !empty_log(connection) {
            tracing::warn!(bytes, "a long read keeps the {LOG} file from being emptied");
            self.longest_log = bytes + bytes / 2;
        }
    }

    /// Before the connection closes, which would write the log into whatever file is there now.
    pub(super) fn close(&mut self, connection: &mut Connection) {
        match self.files.check() {
            Ok(()) => self.scrub.close(connection),
            Err(_) => self.rescue(connection),
        }
    }

    /// A file without a name lasts as long as it is open, so what it holds is copied out.
    fn rescue(&mut self, connection: &Connection) {
        if std::mem::replace(&mut self.has_rescued, true) {
            return;
        }
        let _ = connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true);
        self.files.make_way();
        if self.files.loss() == Some(Loss::Overwritten) {
            return;
        }
        let copy = beside(&self.files.path, &stamped("rescued"));
        match backup::copy(connection, &copy) {
            Ok(()) => tracing::error!("the database is gone; its data is in {}", copy.display()),
            Err(why) => tracing::error!("the database is gone, and no copy could be made: {why}"),
        }
    }
}

/// SQLite's own checkpoints never wait, so readers that overlap keep the log from starting over.
/// This one holds writes back until the readers of older states have finished.
pub(super) fn empty_log(connection: &mut Connection) -> bool {
    let (started, mut is_empty) = (Instant::now(), false);
    let _ = connection.busy_timeout(ONE_TRY);
    while !is_empty && started.elapsed() < PATIENCE {
        match connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0)) {
            Ok(true) => std::thread::sleep(Duration::from_millis(1)),
            Ok(false) => is_empty = true,
            Err(_) => break,
        }
    }
    let _ = connection.busy_handler(Some(open::wait_for_lock));
    is_empty
}
