//! Tells whether something other than SQLite has written to a database's file.
//!
//! With a write-ahead log only a checkpoint does, and each leaves a trace in the log's index. The
//! offsets are those of <https://sqlite.org/fileformat.html> and <https://sqlite.org/walformat.html>.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::held::Held;

/// The start of a file has the root page of every table, and in a small file everything.
const SAMPLE_BYTES: usize = 256 << 10;

/// Whether the file is a database with a write-ahead log. A backup has none.
pub(super) fn uses_log(file: &Held) -> Option<bool> {
    let mut header = [0; 20];
    file.read_start(&mut header)?;
    header.starts_with(b"SQLite format 3\0").then_some(header[18] == 2)
}

pub(super) struct Content {
    file: Arc<Held>,
    index: Arc<Held>,
    seen: Mutex<Option<Seen>>,
}

struct Seen {
    checkpoints: Checkpoints,
    /// Spares reading the sample. A file that was only touched has the same sample.
    modified: (u64, Option<SystemTime>),
    sample: (u64, blake3::Hash),
}

/// The log's salt, which changes when it starts over, and how many of its frames are in the file.
type Checkpoints = [u8; 12];

impl Content {
    pub(super) fn new(file: Arc<Held>, index: Arc<Held>) -> Self {
        Self { file, index, seen: Mutex::default() }
    }

    pub(super) fn is_overwritten(&self) -> bool {
        uses_log(&self.file) != Some(true) || self.has_changed_without_checkpoint() == Some(true)
    }

    fn has_changed_without_checkpoint(&self) -> Option<bool> {
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        let before = seen.take();
        let (checkpoints, file) = (self.checkpoints()?, self.file.metadata()?);
        let modified = (file.len(), file.modified().ok());
        let before = before.filter(|before| before.checkpoints == checkpoints);
        if before.as_ref().is_some_and(|before| before.modified == modified) {
            *seen = before;
            return Some(false);
        }
        let mut start = vec![0; SAMPLE_BYTES.min(file.len().try_into().unwrap_or(usize::MAX))];
        self.file.read_start(&mut start)?;
        let sample = (file.len(), blake3::hash(&start));
        if self.checkpoints()? != checkpoints {
            return None;
        }
        *seen = Some(Seen { checkpoints, modified, sample });
        Some(before.is_some_and(|before| before.sample != sample))
    }

    /// `None` while one may be under way.
    fn checkpoints(&self) -> Option<Checkpoints> {
        let mut index = [0; 132];
        self.index.read_start(&mut index)?;
        let (salt, copied, attempted) = (&index[32..40], &index[96..100], &index[128..132]);
        (copied == attempted).then(|| [salt, copied].concat().try_into().ok())?
    }
}
