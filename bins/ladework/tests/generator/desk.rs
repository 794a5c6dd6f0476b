//! A temporary folder to run the program in.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// The folder is itself a new project.
    pub(crate) fn project() -> Self {
        let desk = Self::empty();
        desk.run(&["new", ".", "--name", "library"], 0);
        desk
    }

    pub(crate) fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub(crate) fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    pub(crate) fn write(&self, path: &str, text: &str) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), text).unwrap();
    }

    pub(crate) fn program(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ladework"));
        command.args(arguments).current_dir(&self.0).env_remove("LADEWORK_TOOLKIT");
        command
    }

    /// Standard output after a success, and standard error after a failure.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &[&str], code: i32) -> String {
        let output = self.program(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(code), "{arguments:?}: {output:?}");
        String::from_utf8(if code == 0 { output.stdout } else { output.stderr }).unwrap()
    }

    /// The program ends with this code, gives this reason, and changes no file.
    #[track_caller]
    pub(crate) fn refuses(&self, arguments: &[&str], code: i32, reason: &str) {
        let before = self.files();
        let said = self.run(arguments, code);
        assert!(said.contains(reason), "{arguments:?}: {said}");
        assert!(before == self.files(), "{arguments:?} changed a file");
    }

    pub(crate) fn files(&self) -> BTreeMap<PathBuf, String> {
        fn under(path: &Path) -> Vec<(PathBuf, String)> {
            match fs::read_dir(path) {
                Ok(entries) => entries.flat_map(|entry| under(&entry.unwrap().path())).collect(),
                Err(_) => vec![(path.to_owned(), fs::read_to_string(path).unwrap())],
            }
        }
        under(self.0.path()).into_iter().collect()
    }
}
