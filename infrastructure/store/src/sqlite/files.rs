//! Notices when the files of an open database are deleted, replaced or overwritten.
//!
//! SQLite would go on committing to a file that no longer has a name, and report success.

mod content;
mod held;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use self::content::{Content, uses_log};
use self::held::{Held, Identity};
use crate::Error;

pub(super) const LOG: &str = "-wal";
pub(super) const LOG_INDEX: &str = "-shm";

/// The path of a file that SQLite keeps beside a database.
pub(super) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// A suffix for a file that is kept for the operator.
pub(super) fn stamped(what: &str) -> String {
    format!(".{what}-{}", chrono::Utc::now().format("%Y%m%dT%H%M%S%3fZ"))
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
        let held = if path.exists() { Held::open_or_create(path) } else { create(path) };
        let has_log = log_of(path).metadata().is_ok_and(|log| log.len() > 0);
        if has_log && held.as_deref().and_then(uses_log) == Some(false) {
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
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let real = path.canonicalize().unwrap_or_else(|_| path.clone());
        let [log, index] = [LOG, LOG_INDEX].map(|suffix| beside(&real, suffix));
        let files = Files {
            names: [
                (self.0.as_ref().map(|held| held.identity), path.clone()),
                (Identity::at(&log), log),
                (Identity::at(&index), index.clone()),
            ],
            content: self
                .0
                .zip(Held::open_or_create(&index))
                .map(|(it, index)| Content::new(it, index)),
            path,
            real,
            loss: OnceLock::new(),
        };
        files.check().map(|()| files)
    }
}

/// A new database must not share the log of a deleted one, which a program may still have open.
fn create(path: &Path) -> Option<Arc<Held>> {
    // Programs that start together take turns, so that none moves the new database's log.
    let folder = File::open(Path::new(".").join(path).parent()?);
    let _turn = folder.map(|folder| folder.lock().map(|()| folder));
    if !path.exists() {
        set_log_aside(path);
        if let Some(copy) = rescued_copy(path) {
            let (path, copy) = (path.display(), copy.display());
            tracing::warn!("{path} starts empty, but {copy} holds what it had: restore that");
        }
    }
    Held::open_or_create(path)
}

/// The newest copy that a program made when it found this database gone.
fn rescued_copy(database: &Path) -> Option<PathBuf> {
    let start = beside(&Path::new(".").join(database), ".rescued-");
    let files = std::fs::read_dir(start.parent()?).ok()?.flatten().map(|file| file.path());
    let start = start.as_os_str().as_encoded_bytes();
    files.filter(|file| file.as_os_str().as_encoded_bytes().starts_with(start)).max()
}

fn set_log_aside(database: &Path) {
    let log = beside(database, LOG);
    let _ = match log.metadata() {
        Ok(file) if file.len() > 0 => std::fs::rename(&log, beside(&log, &stamped("stale"))),
        _ => std::fs::remove_file(&log),
    };
    let _ = std::fs::remove_file(beside(database, LOG_INDEX));
}

pub(super) struct Files {
    pub(super) path: PathBuf,
    /// Without links.
    real: PathBuf,
    /// The database, its log and the log's index.
    names: [(Option<Identity>, PathBuf); 3],
    content: Option<Content>,
    loss: OnceLock<(Loss, Error)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Loss {
    /// What is open is still whole, but one of the names no longer leads to it.
    Unlinked,
    Overwritten,
}

impl Files {
    /// Looks at the files. Once it has failed it always will: the open ones have diverged.
    pub(super) fn check(&self) -> Result<(), Error> {
        self.as_last_seen()?;
        let unlinked = self.names.iter().find_map(|(was, path)| match Identity::at(path) {
            now if was.is_none() || now == *was => None,
            None => Some((Loss::Unlinked, path, "deleted or moved")),
            Some(_) => Some((Loss::Unlinked, path, "replaced")),
        });
        let overwritten = || {
            let is_overwritten = self.content.as_ref()?.is_overwritten();
            is_overwritten.then_some((Loss::Overwritten, &self.path, "overwritten"))
        };
        if let Some((loss, path, how)) = unlinked.or_else(overwritten) {
            let error = Error::Damaged(format!(
                "{} was {how} while it was open, so nothing more is accepted; put the right file \
                 in place with `restore`, and start again",
                path.display()
            ));
            let _ = self.loss.set((loss, error));
        }
        self.as_last_seen()
    }

    /// As the last [`check`](Self::check), for what is too brief to afford one.
    pub(super) fn as_last_seen(&self) -> Result<(), Error> {
        self.loss.get().map_or(Ok(()), |(_, error)| Err(error.clone()))
    }

    pub(super) fn loss(&self) -> Option<Loss> {
        self.loss.get().map(|(loss, _)| *loss)
    }

    /// Moves our log away if another database now has our name, since SQLite would apply it to that.
    pub(super) fn make_way(&self) {
        let [(database, _), (log, log_path), _] = &self.names;
        let is_replaced = Identity::at(&self.real).is_some_and(|now| Some(now) != *database);
        if (is_replaced || self.loss() == Some(Loss::Overwritten)) && Identity::at(log_path) == *log
        {
            set_log_aside(&self.real);
        }
    }

    pub(super) fn log_bytes(&self) -> u64 {
        self.names[1].1.metadata().map_or(0, |log| log.len())
    }
}

/// Creates an empty file for its owner alone.
pub(super) fn create_private(path: &Path) -> std::io::Result<File> {
    held::private().create_new(true).open(path)
}
