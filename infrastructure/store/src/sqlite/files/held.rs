//! Our own handle on a database's file.

use std::fs::{File, Metadata, OpenOptions};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

/// Closing any handle on a file drops every lock that the process has on it, SQLite's too. So
/// there is one handle for each file, and it is closed only after the file has been deleted.
static HELD: Mutex<Vec<Arc<Held>>> = Mutex::new(Vec::new());

/// Which file it is, whatever its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Identity(u64, u64);

pub(super) struct Held {
    file: File,
    pub(super) identity: Identity,
}

/// From the file's first page, without what the write-ahead log adds to it.
pub(super) struct Header {
    pub(super) has_log: bool,
    /// SQLite's "file change counter", which never falls.
    pub(super) changes: u32,
}

impl Identity {
    pub(super) fn at(path: &Path) -> Option<Self> {
        system::identity(&path.metadata().ok()?)
    }
}

impl Held {
    pub(super) fn open_or_create(path: &Path) -> Option<Arc<Self>> {
        let mut all = HELD.lock().unwrap_or_else(PoisonError::into_inner);
        let has_name = |held: &Held| held.file.metadata().is_ok_and(|it| system::has_name(&it));
        all.retain(|held| Arc::strong_count(held) > 1 || has_name(held));
        let identity = Identity::at(path);
        if let Some(held) = all.iter().find(|held| Some(held.identity) == identity) {
            return Some(held.clone());
        }
        let file = private().read(true).create(true).truncate(false).open(path).ok()?;
        let held = Arc::new(Self { identity: system::identity(&file.metadata().ok()?)?, file });
        all.push(held.clone());
        Some(held)
    }

    pub(super) fn header(&self) -> Option<Header> {
        let bytes = system::start(&self.file).filter(|it| it.starts_with(b"SQLite format 3\0"))?;
        Some(Header { has_log: bytes[18] == 2, changes: u32::from_be_bytes(*bytes.last_chunk()?) })
    }
}

pub(super) fn private() -> OpenOptions {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true);
    options
}

#[cfg(unix)]
mod system {
    use std::os::unix::fs::{FileExt, MetadataExt};

    use super::{File, Identity, Metadata};

    pub(super) fn identity(file: &Metadata) -> Option<Identity> {
        file.is_file().then(|| Identity(file.dev(), file.ino()))
    }

    pub(super) fn has_name(file: &Metadata) -> bool {
        file.nlink() > 0
    }

    pub(super) fn start(file: &File) -> Option<[u8; 28]> {
        let mut bytes = [0; 28];
        file.read_exact_at(&mut bytes, 0).ok().map(|()| bytes)
    }
}

/// Windows does not let an open file be deleted or replaced, so nothing is watched there.
#[cfg(not(unix))]
mod system {
    use super::{File, Identity, Metadata};

    pub(super) fn identity(_: &Metadata) -> Option<Identity> {
        None
    }

    pub(super) fn has_name(_: &Metadata) -> bool {
        true
    }

    pub(super) fn start(_: &File) -> Option<[u8; 28]> {
        None
    }
}
