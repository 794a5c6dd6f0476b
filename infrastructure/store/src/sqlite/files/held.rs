//! Our own handle on one of a database's files.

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

    pub(super) fn metadata(&self) -> Option<Metadata> {
        self.file.metadata().ok()
    }

    /// Fills `bytes`, unless the file is shorter.
    pub(super) fn read_start(&self, bytes: &mut [u8]) -> Option<()> {
        system::read_start(&self.file, bytes)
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

    pub(super) fn read_start(file: &File, bytes: &mut [u8]) -> Option<()> {
        file.read_exact_at(bytes, 0).ok()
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

    pub(super) fn read_start(_: &File, _: &mut [u8]) -> Option<()> {
        None
    }
}
