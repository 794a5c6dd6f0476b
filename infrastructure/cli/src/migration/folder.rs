//! The files of the migrations, and their list.

use std::fs;
use std::path::{Path, PathBuf};

use ladework_store::Schema;
use ladework_store::migration::{Draft, HEADING};

use crate::exit::{Error, Exit, Result};

const ENGINES: [&str; 2] = ["sqlite", "postgres"];

pub(super) struct Folder(PathBuf);

impl Folder {
    pub(super) fn find(given: Option<PathBuf>, schema: &Schema) -> Result<Self> {
        let usual = || {
            ["infrastructure/migrations", "migrations"]
                .into_iter()
                .find(|it| Path::new(it).is_dir())
        };
        match given.or_else(|| schema.__folder().or_else(usual).map(PathBuf::from)) {
            Some(path) if path.is_dir() => Ok(Self(path)),
            Some(path) => {
                let why = format!("{} is not a folder; name one with --dir", path.display());
                Err(Exit::CouldNotRun.because(why))
            }
            None => Err(Exit::Usage.because("name the folder of the migrations with --dir")),
        }
    }

    /// Writes both files and lists them, or leaves nothing. `replaced` is the SQL that they hold now.
    pub(super) fn save(
        &self,
        number: usize,
        name: &str,
        draft: &Draft,
        replaced: Option<[&str; 2]>,
    ) -> Result<Vec<String>> {
        let stem = format!("{number:04}_{name}");
        let paths = ENGINES.map(|engine| self.0.join(format!("{stem}.{engine}.sql")));
        match replaced {
            Some(old) => {
                paths.iter().zip(old).try_for_each(|(path, old)| require_generated(path, old))?;
            }
            None => self.require_free(number)?,
        }
        let mut files = Vec::from(paths.clone());
        let mut texts = vec![draft.sqlite.clone(), draft.postgres.clone()];
        let mut lines = Vec::from(paths.map(|path| format!("Wrote {}", shown(&path))));
        if replaced.is_none() {
            let list = self.0.join("list.rs");
            if let Some(text) = fs::read_to_string(&list).ok().and_then(|it| listed(&it, &stem)) {
                files.push(list);
                texts.push(text);
            } else {
                let file = |engine| format!("include_str!(\"../migrations/{stem}.{engine}.sql\")");
                let files = ENGINES.map(file).join(", ");
                lines.push(format!("Add it to the schema: .migration(\"{name}\", {files})"));
            }
        }
        write_all(&files, &texts)?;
        Ok(lines)
    }

    /// A program that is older than the folder would write the same change twice.
    fn require_free(&self, number: usize) -> Result<()> {
        let entries = fs::read_dir(&self.0).map_err(|why| cannot("read", &self.0, &why))?;
        let is_later = |name: &String| {
            name.split('_')
                .next()
                .and_then(|it| it.parse::<usize>().ok())
                .is_some_and(|it| it >= number)
        };
        let names = entries.flatten().map(|it| it.file_name().to_string_lossy().into_owned());
        names.filter(is_later).min().map_or(Ok(()), |name| {
            Err(Exit::Refused.because(format_args!(
                "{} is not among this program's migrations; list it and build again, or delete it",
                shown(&self.0.join(name))
            )))
        })
    }
}

fn require_generated(path: &Path, built_with: &str) -> Result<()> {
    let text = fs::read_to_string(path).map_err(|why| cannot("read", path, &why))?;
    let why = match text.starts_with(HEADING) {
        true if text == built_with => return Ok(()),
        true => "has changed since this program was built; build again",
        false => "was written by hand, and is not replaced",
    };
    Err(Exit::Refused.because(format_args!("{} {why}", shown(path))))
}

/// The list with one more at its end.
fn listed(list: &str, stem: &str) -> Option<String> {
    let (entries, end) = list.split_at(list.rfind('}')?);
    let (entries, line) = (entries.trim_end(), if list.contains("\r\n") { "\r\n" } else { "\n" });
    let comma = if entries.ends_with('"') { "," } else { "" };
    Some(format!("{entries}{comma}{line}    \"{stem}\",{line}{end}"))
}

fn write_all(paths: &[PathBuf], texts: &[String]) -> Result<()> {
    let before: Vec<_> = paths.iter().map(|path| fs::read(path).ok()).collect();
    let written = paths.iter().zip(texts).try_for_each(|(path, text)| {
        fs::write(path, text).map_err(|why| cannot("write", path, &why))
    });
    if written.is_err() {
        for (path, before) in paths.iter().zip(before) {
            // The first error is the one to report.
            let _ = before.map_or_else(|| fs::remove_file(path), |text| fs::write(path, text));
        }
    }
    written
}

fn shown(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path).display().to_string()
}

fn cannot(verb: &str, path: &Path, why: &std::io::Error) -> Error {
    Exit::CouldNotRun.because(format_args!("cannot {verb} {}: {why}", shown(path)))
}
