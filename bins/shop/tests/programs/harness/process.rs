//! A program that is about to run, is running, or has run.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

use super::eventually;

pub(crate) struct Launch {
    command: Command,
    /// `None` keeps standard input open.
    input: Option<Vec<u8>>,
}

impl Launch {
    pub(super) fn new(command: Command) -> Self {
        Self { command, input: Some(Vec::new()) }
    }

    pub(crate) fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    pub(crate) fn without_env(mut self, name: &str) -> Self {
        self.command.env_remove(name);
        self
    }

    pub(crate) fn input(self, input: impl Into<Vec<u8>>) -> Self {
        Self { input: Some(input.into()), ..self }
    }

    /// Leaves standard input open, for [`Running::type_in`].
    pub(crate) fn interactive(self) -> Self {
        Self { input: None, ..self }
    }

    pub(crate) fn run(self) -> Ran {
        self.start().finish()
    }

    pub(crate) fn start(mut self) -> Running {
        let output = tempfile::tempdir().unwrap();
        let file = |name| File::create(output.path().join(name)).unwrap();
        self.command.stdin(Stdio::piped()).stdout(file("stdout")).stderr(file("stderr"));
        let mut child = self.command.spawn().unwrap();
        if let Some(input) = self.input {
            let mut pipe = child.stdin.take().unwrap();
            // A program may refuse its input before it has read all of it.
            std::thread::spawn(move || drop(pipe.write_all(&input)));
        }
        Running { child, output }
    }
}

/// A process, which is killed if it is dropped.
pub(crate) struct Running {
    child: Child,
    output: TempDir,
}

impl Running {
    /// Waits for a whole line on standard error that holds `text`, and returns what follows that.
    #[track_caller]
    pub(crate) fn wait_for(&mut self, text: &str) -> String {
        eventually(text, || {
            let (ended, stderr) = (self.child.try_wait().unwrap(), self.read("stderr"));
            let rest = stderr.split_once(text).and_then(|(_, rest)| rest.split_once('\n'));
            assert!(rest.is_some() || ended.is_none(), "it ended without {text:?}:\n{stderr}");
            rest.map(|(rest, _)| rest.to_owned())
        })
    }

    pub(crate) fn type_in(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// Sends a signal such as `TERM`, and waits for the end.
    pub(crate) fn stop(self, signal: &str) -> Ran {
        let kill = format!("kill -s {signal} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        self.wait()
    }

    /// Closes standard input, and waits for the end.
    pub(crate) fn finish(mut self) -> Ran {
        drop(self.child.stdin.take());
        self.wait()
    }

    fn wait(mut self) -> Ran {
        let status = eventually("the program to end", || self.child.try_wait().unwrap());
        Ran { code: status.code(), stdout: self.read("stdout"), stderr: self.read("stderr") }
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.output.path().join(name)).unwrap()).into_owned()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Ran {
    #[track_caller]
    pub(crate) fn exits(&self, code: i32) -> &Self {
        assert_eq!(self.code, Some(code), "\nstdout: {}\nstderr: {}", self.stdout, self.stderr);
        self
    }

    /// Standard error holds `text`.
    #[track_caller]
    pub(crate) fn says(&self, text: &str) -> &Self {
        assert!(self.stderr.contains(text), "{text:?} is not on stderr:\n{}", self.stderr);
        self
    }

    /// Standard output holds `text`.
    #[track_caller]
    pub(crate) fn prints(&self, text: &str) -> &Self {
        assert!(self.stdout.contains(text), "{text:?} is not on stdout:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        let parsed = serde_json::from_str(&self.stdout);
        assert!(parsed.is_ok(), "stdout is not one JSON value: {self:?}");
        parsed.unwrap()
    }

    /// Standard output is an object with at least these fields.
    #[track_caller]
    pub(crate) fn has(&self, fields: &Value) -> &Self {
        let printed = self.json();
        for (name, value) in fields.as_object().unwrap() {
            assert_eq!(&printed[name], value, "{name} in {printed}\nstderr: {}", self.stderr);
        }
        self
    }
}
