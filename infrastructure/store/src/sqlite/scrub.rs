//! Takes erased data out of the bytes of the files.
//!
//! What a row once held stays behind in free pages, in the unused part of pages that are in use, and
//! in the write-ahead log. `secure_delete` reaches only some of that, and nothing that was written
//! without it. So the file is rebuilt, and the log is emptied.

use std::time::{Duration, Instant};

use rusqlite::{Connection, OptionalExtension};

use super::open::HISTORY;
use super::upkeep::empty_log;
use crate::names::Names;
use crate::write::UNSCRUBBED;

/// Erasures that follow each other share a rebuild, so that rebuilds take a twentieth of the time at most.
const REST: u32 = 19;
const SHORTEST_REST: Duration = Duration::from_secs(2);

pub(super) struct Scrub {
    names: Names,
    /// Whether to look for the mark that an erasure leaves. A program may have died before its scrub.
    may_be_due: bool,
    not_before: Instant,
    /// A program that only reads changes nothing.
    has_written: bool,
}

impl Scrub {
    pub(super) fn new(names: Names) -> Self {
        Self { names, may_be_due: true, not_before: Instant::now(), has_written: false }
    }

    pub(super) fn note_erasure(&mut self) {
        self.may_be_due = true;
    }

    /// After each transaction.
    pub(super) fn tend(&mut self, connection: &mut Connection) {
        self.has_written = true;
        if self.may_be_due && self.not_before <= Instant::now() {
            self.run(connection);
        }
    }

    pub(super) fn close(&mut self, connection: &mut Connection) {
        if self.may_be_due && self.has_written {
            self.run(connection);
        }
    }

    fn run(&mut self, connection: &mut Connection) {
        let find = self.names.apply("SELECT command_id FROM ladework_keys WHERE key = ?1");
        let mark = connection.query_row(&find, [UNSCRUBBED], |row| row.get::<_, Vec<u8>>(0));
        // Before the first migration there is no such table.
        let Ok(Some(mark)) = mark.optional() else {
            self.may_be_due = false;
            return;
        };
        let started = Instant::now();
        match self.rebuild(connection, &mark) {
            Ok(true) => self.may_be_due = false,
            Ok(false) => tracing::warn!("a long read keeps erased data in the write-ahead log"),
            Err(why) => {
                tracing::warn!("erased data stays in the file, until it can be rebuilt: {why}");
            }
        }
        self.not_before = Instant::now() + SHORTEST_REST.max(REST * started.elapsed());
    }

    /// Whether the log could be emptied too.
    fn rebuild(&self, connection: &mut Connection, mark: &[u8]) -> rusqlite::Result<bool> {
        let history = self.names.apply("SELECT mark FROM ladework_history");
        let before: String = connection.query_row(&history, [], |row| row.get(0))?;
        // The index of trigrams keeps those of deleted texts until it is merged.
        let merge = "INSERT INTO ladework_trigrams (ladework_trigrams) VALUES ('optimize')";
        connection.execute(&self.names.apply(merge), [])?;
        // In memory, the new file would take as much as the old. The setting drops temporary views.
        let rebuilt = connection.execute_batch("PRAGMA temp_store = FILE; VACUUM");
        connection.execute_batch("PRAGMA temp_store = MEMORY")?;
        connection.execute_batch(&self.names.apply(HISTORY))?;
        rebuilt?;
        // To a lease this looks like a restore, but nothing was lost.
        let carry_on =
            format!("UPDATE ladework_workers SET history = ({history}) WHERE history = ?1");
        connection.execute(&self.names.apply(&carry_on), [before])?;
        if !empty_log(connection) {
            return Ok(false);
        }
        // Another program may have erased more since.
        let done = self.names.apply("DELETE FROM ladework_keys WHERE key = ?1 AND command_id = ?2");
        connection.execute(&done, (UNSCRUBBED, mark))?;
        Ok(true)
    }
}
