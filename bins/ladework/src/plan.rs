//! Changes to files, worked out in full before the first is made.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::error::{Error, Result};

pub(crate) struct Plan {
    root: PathBuf,
    changes: Vec<Change>,
}

struct Change {
    path: String,
    /// `None` for a new file.
    before: Option<String>,
    after: String,
}

impl Plan {
    pub(crate) fn at(root: &Path) -> Self {
        Self { root: root.to_owned(), changes: Vec::new() }
    }

    pub(crate) fn create(&mut self, path: &str, text: String) -> Result<()> {
        if self.root.join(path).symlink_metadata().is_ok() {
            return Err(Error::Refused(format!("{path} already exists; nothing was changed")));
        }
        self.changes.push(Change { path: path.to_owned(), before: None, after: text });
        Ok(())
    }

    /// Adds to a file, and keeps its line endings. `edit` says why if it finds no place.
    pub(crate) fn edit(
        &mut self,
        path: &str,
        edit: impl FnOnce(&str) -> std::result::Result<String, String>,
    ) -> Result<()> {
        let full = self.root.join(path);
        let earlier = self.changes.iter().position(|change| change.path == path);
        let before = match earlier {
            Some(index) => self.changes[index].after.clone(),
            None => fs::read_to_string(&full).map_err(|why| Error::file("read", &full, &why))?,
        };
        let is_crlf = before.contains("\r\n")
            && before.matches("\r\n").count() == before.matches('\n').count();
        let after = if is_crlf {
            edit(&before.replace("\r\n", "\n")).map(|text| text.replace('\n', "\r\n"))
        } else {
            edit(&before)
        };
        let after =
            after.map_err(|why| Error::Refused(format!("{path} {why}; nothing was changed")))?;
        match earlier {
            Some(index) => self.changes[index].after = after,
            None => {
                self.changes.push(Change { path: path.to_owned(), before: Some(before), after });
            }
        }
        Ok(())
    }

    /// Runs rustfmt, if it is installed, on new files and on those that it already agreed with.
    pub(crate) fn format(&mut self) {
        let is_rust = |path: &str| Path::new(path).extension().is_some_and(|it| it == "rs");
        let format = |text: &str| rustfmt(&self.root, text);
        for change in self.changes.iter_mut().filter(|change| is_rust(&change.path)) {
            if change.before.as_ref().is_none_or(|before| format(before).as_ref() == Some(before))
                && let Some(formatted) = format(&change.after)
            {
                change.after = formatted;
            }
        }
    }

    /// Makes every change or none, and lists them.
    pub(crate) fn carry_out(self) -> Result<String> {
        let mut report = String::new();
        for (index, change) in self.changes.iter().enumerate() {
            let path = self.root.join(&change.path);
            let (verb, written) = match change.before {
                None => ("created ", create(&path, &change.after)),
                Some(_) => ("updated ", replace(&path, &change.after)),
            };
            if let Err(why) = written {
                self.undo(&self.changes[..index]);
                return Err(Error::file("write", &path, &why));
            }
            report.extend([verb, &change.path, "\n"]);
        }
        Ok(report)
    }

    fn undo(&self, made: &[Change]) {
        for change in made {
            let path = self.root.join(&change.path);
            // The error that led here is the one to report.
            let _ = match &change.before {
                None => fs::remove_file(&path),
                Some(before) => replace(&path, before),
            };
        }
    }
}

fn create(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::create_new(path)?.write_all(text.as_bytes()).inspect_err(|_| drop(fs::remove_file(path)))
}

/// By way of a second file, so that a full disk cannot leave half of the first.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let path = path.canonicalize()?;
    let draft = path.with_extension(format!("{}.new", std::process::id()));
    create(&draft, text)?;
    fs::metadata(&path)
        .and_then(|old| fs::set_permissions(&draft, old.permissions()))
        .and_then(|()| fs::rename(&draft, &path))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}

fn rustfmt(root: &Path, text: &str) -> Option<String> {
    let mut command = Command::new("rustfmt");
    command.args(["--edition", "2024"]).current_dir(root);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().ok()?;
    // It reads all of its input before it writes, so neither pipe can fill up against the other.
    let sent = child.stdin.take().map(|mut input| input.write_all(text.as_bytes()));
    let output = child.wait_with_output().ok()?;
    let whole =
        matches!(sent, Some(Ok(()))) && output.status.success() && !output.stdout.is_empty();
    String::from_utf8(output.stdout).ok().filter(|_| whole)
}
