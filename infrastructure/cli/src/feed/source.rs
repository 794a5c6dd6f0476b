//! A file or a pipe of commands, and the digest that its lines' keys are made from.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use super::lines::Lines;
use super::text;
use crate::exit::Result;

/// 96 bits: no two files that one database sees will share them.
const DIGEST_CHARS: usize = 24;

pub(crate) struct Source {
    pub(super) name: String,
    input: Input,
}

enum Input {
    /// Opened again when its turn comes, since there may be thousands.
    File(PathBuf),
    Pipe(Box<dyn Read + Send>),
}

pub(super) struct Surveyed {
    pub(super) lines: Lines,
    /// How many lines are not blank, where that is known.
    pub(super) total: Option<u64>,
    /// `None` if lines without a key are to stay without.
    pub(super) digest: Option<String>,
    /// Whether the lines are still being written.
    pub(super) live: bool,
}

impl Source {
    /// Fails before anything is enqueued if one of the files cannot be opened.
    pub(crate) fn open_all(paths: &[PathBuf]) -> Result<Vec<Self>> {
        let open = |path: &PathBuf| {
            if path == Path::new("-") {
                let input = Input::Pipe(Box::new(io::stdin()));
                return Ok(Self { name: "standard input".to_owned(), input });
            }
            let name = path.display().to_string();
            let input = Input::open(path).map_err(|error| text::unreadable(&name, &error))?;
            Ok(Self { name, input })
        };
        paths.iter().map(open).collect()
    }

    /// Reads it through once. The digest is of the lines that are not blank, so it is the same in
    /// any encoding, with any line ending and under any name.
    pub(super) fn survey(self, again: bool) -> io::Result<Surveyed> {
        let file = match self.input {
            Input::File(path) => File::open(path)?,
            Input::Pipe(pipe) if again => {
                let lines = Lines::new(text::decode(pipe)?);
                return Ok(Surveyed { lines, total: None, digest: None, live: true });
            }
            Input::Pipe(mut pipe) => {
                let mut copy = tempfile::tempfile()?;
                io::copy(&mut pipe, &mut copy)?;
                copy
            }
        };
        // Both passes see the same lines, even if the file is being added to.
        let length = file.metadata()?.len();
        let from_the_start = || {
            let mut file = file.try_clone()?;
            file.rewind()?;
            text::decode(file.take(length)).map(Lines::new)
        };

        // The hasher is several times faster on large pieces.
        let mut hasher = io::BufWriter::with_capacity(1 << 16, blake3::Hasher::new());
        let (mut lines, mut total) = (from_the_start()?, 0);
        while let Some(line) = lines.next()? {
            total += 1;
            if !again {
                io::Write::write_all(&mut hasher, line.bytes)?;
                io::Write::write_all(&mut hasher, b"\n")?;
            }
        }
        let hash = hasher.into_inner()?.finalize().to_hex();
        let digest = (!again).then(|| format!("line:{}", &hash[..DIGEST_CHARS]));
        Ok(Surveyed { lines: from_the_start()?, total: Some(total), digest, live: false })
    }
}

impl Input {
    fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        match file.metadata()? {
            kind if kind.is_dir() => Err(io::Error::other("it is a folder")),
            kind if kind.is_file() => Ok(Self::File(path.to_owned())),
            _ => Ok(Self::Pipe(Box::new(file))),
        }
    }
}
