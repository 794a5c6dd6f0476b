//! Notices when the files of an open database are deleted, replaced or overwritten.
//!
//! SQLite would go on committing to a file that no longer has a name, and report success.

mod held;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use self::held::{Header, Held, Identity};
use crate::Error;

pub(super) const LOG: &str = "-wal";
pub(super) const LOG_INDEX: &str = "-shm";

/// The path of a file that SQLite keeps beside a database.
pub(super) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The log lies beside the file itself, and not beside a link to it.
pub(super) fn log_of(path: &Path) -> PathBuf {
    beside(&path.canonicalize().unwrap_or_else(|_| path.to_owned()), LOG)
}

/// The database's file, before SQLite has opened it.
pub(super) struct Unopened(Option<Arc<Held>>);

impl Unopened {
    /// Creates a missing file for its owner alone. SQLite gives the log the same permissions.
    /// If that fails, so will SQLite, and the cause is named then.
    pub(super) fn at(path: &Path) -> Result<Self, Error> {
        let held = Held::open_or_create(path);
        let has_log = log_of(path).metadata().is_ok_and(|log| log.len() > 0);
        let header = held.as_deref().and_then(Held::header);
        if has_log && header.is_some_and(|header| !header.has_log) {
            let path = path.display();
            return Err(Error::Foreign(format!(
                "{path} is a backup, and {path}{LOG} is left from the database that it replaced. \
                 Together they would be damaged, so both were left untouched. Use `restore`, or \
                 stop every program and move {path}{LOG} and {path}{LOG_INDEX} away"
            )));
        }
        Ok(Self(held))
    }

    /// Call it once SQLite has opened the log.
    pub(super) fn opened(self, path: &Path) -> Result<Files, Error> {
        // Later readers must find the same file, even if the working directory changes.
        let path = &std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let logs = [LOG, LOG_INDEX].map(|suffix| beside(&real, suffix));
        let logs = logs.map(|log| (Identity::at(&log), log));
        let main = self.0.as_ref().map(|held| held.identity);
        let files = Files {
            path: path.to_owned(),
            names: [(main, path.to_owned())].into_iter().chain(logs).collect(),
            held: self.0,
            changes: AtomicU32::new(0),
            loss: OnceLock::new(),
        };
        files.check().map(|()| files)
    }
}

pub(super) struct Files {
    pub(super) path: PathBuf,
    /// The database, its log and the log's index.
    names: Vec<(Option<Identity>, PathBuf)>,
    held: Option<Arc<Held>>,
    /// The highest [`Header::changes`] so far.
    changes: AtomicU32,
    loss: OnceLock<Error>,
}

impl Files {
    /// Looks at the files. Once it has failed it always will: the open ones have diverged.
    pub(super) fn check(&self) -> Result<(), Error> {
        self.as_last_seen()?;
        let moved = self.names.iter().find_map(|(was, path)| match Identity::at(path) {
            now if was.is_none() || now == *was => None,
            None => Some((path, "deleted or moved")),
            Some(_) => Some((path, "replaced")),
        });
        let overwritten = || self.is_overwritten().then_some((&self.path, "overwritten"));
        if let Some((path, how)) = moved.or_else(overwritten) {
            let _ = self.loss.set(Error::Damaged(format!(
                "{} was {how} while it was open, so nothing more is accepted; put the right file \
                 in place with `restore`, and start again",
                path.display()
            )));
        }
        self.as_last_seen()
    }

    /// As the last [`check`](Self::check), for what is too brief to afford one.
    pub(super) fn as_last_seen(&self) -> Result<(), Error> {
        self.loss.get().map_or(Ok(()), |loss| Err(loss.clone()))
    }

    /// A backup has no log, and an older copy has seen fewer changes.
    pub(super) fn is_overwritten(&self) -> bool {
        let Some(held) = &self.held else { return false };
        let before = self.changes.load(Relaxed);
        let Some(Header { has_log, changes }) = held.header() else { return true };
        self.changes.fetch_max(changes, Relaxed);
        !has_log || changes < before
    }

    pub(super) fn log_bytes(&self) -> u64 {
        self.names[1].1.metadata().map_or(0, |log| log.len())
    }
}

/// Creates an empty file for its owner alone.
pub(super) fn create_private(path: &Path) -> std::io::Result<std::fs::File> {
    held::private().create_new(true).open(path)
}
