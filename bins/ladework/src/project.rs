//! The project that the current folder is in, and what it already has.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::source;

const MARK: &str = "[workspace.metadata.ladework]";
pub(crate) const MIGRATIONS: &str = "infrastructure/migrations";

pub(crate) struct Project {
    pub(crate) root: PathBuf,
    /// Locked, so that two runs do not write over each other's lines.
    _manifest: File,
}

impl Project {
    pub(crate) fn find() -> Result<Self> {
        let here =
            std::env::current_dir().map_err(|why| Error::file("read", Path::new("."), &why))?;
        let is_root =
            |folder: &&Path| read(&folder.join("Cargo.toml")).is_ok_and(|it| it.contains(MARK));
        let root = here.ancestors().find(is_root).ok_or_else(|| {
            Error::CouldNotRun(format!(
                "{} is not in a project that `ladework new` made: no Cargo.toml here or above has {MARK}",
                here.display()
            ))
        })?;
        let path = root.join("Cargo.toml");
        let manifest = File::open(&path).map_err(|why| Error::file("read", &path, &why))?;
        // A file system without locks loses only that protection.
        let _ = manifest.lock();
        Ok(Self { root: root.to_owned(), _manifest: manifest })
    }

    /// Refuses the name of a type that the domain or the application declares.
    pub(crate) fn require_unused(&self, name: &str) -> Result<()> {
        let files = [self.files("domain/src")?, self.files("application/src")?].concat();
        for path in files.iter().filter(|path| path.extension().is_some_and(|it| it == "rs")) {
            if source::declares(&read(path)?, name) {
                return Err(self.taken(path, &format!("declares {name}")));
            }
        }
        Ok(())
    }

    /// Refuses a table that a migration creates.
    pub(crate) fn require_no_table(&self, table: &str) -> Result<()> {
        for path in self.files(MIGRATIONS)? {
            let sql = read(&path)?.to_lowercase().replace(['"', '('], " ");
            let words: Vec<_> = sql.split_whitespace().collect();
            if words.windows(3).any(|words| words == ["create", "table", table]) {
                return Err(self.taken(&path, &format!("creates the table {table}")));
            }
        }
        Ok(())
    }

    /// Whether a module at the top of the domain declares the type.
    pub(crate) fn domain_has(&self, module: &str, name: &str) -> bool {
        let files = [format!("domain/src/{module}.rs"), format!("domain/src/{module}/mod.rs")];
        let mut texts = files.iter().filter_map(|path| read(&self.root.join(path)).ok());
        texts.any(|text| text.contains("aggregate(") && source::declares(&text, name))
    }

    pub(crate) fn next_migration(&self) -> Result<u32> {
        let number = |path: &PathBuf| path.file_name()?.to_str()?.split('_').next()?.parse().ok();
        let last: Option<u32> = self.files(MIGRATIONS)?.iter().filter_map(number).max();
        Ok(last.unwrap_or(0).saturating_add(1))
    }

    fn taken(&self, path: &Path, how: &str) -> Error {
        let path = path.strip_prefix(&self.root).unwrap_or(path).display();
        Error::Refused(format!("{path} already {how}; nothing was changed"))
    }

    /// The files under a folder, if it exists. Links are not followed.
    fn files(&self, folder: &str) -> Result<Vec<PathBuf>> {
        let (mut files, mut folders) = (Vec::new(), vec![self.root.join(folder)]);
        while let Some(folder) = folders.pop().filter(|folder| folder.exists()) {
            let unreadable = |why| Error::file("read", &folder, &why);
            for entry in fs::read_dir(&folder).map_err(unreadable)? {
                let entry = entry.map_err(unreadable)?;
                match entry.file_type().map_err(unreadable)? {
                    kind if kind.is_dir() => folders.push(entry.path()),
                    kind if kind.is_file() => files.push(entry.path()),
                    _ => {}
                }
            }
        }
        files.sort();
        Ok(files)
    }
}

fn read(path: &Path) -> Result<String> {
    let bytes = fs::read(path).map_err(|why| Error::file("read", path, &why))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
