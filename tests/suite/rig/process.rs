//! A worker in a process of its own.

use std::fs::File;
use std::process::{Child, Command, ExitStatus};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::NamedTempFile;

use super::{Site, until};

/// Dropping it kills the process, with SIGKILL.
pub(crate) struct Process {
    child: Child,
    output: NamedTempFile,
}

impl Site {
    /// Starts `tally-worker` with these words as its arguments.
    pub(crate) fn spawn(&self, arguments: &str) -> Process {
        self.spawn_at(&self.location, arguments)
    }

    pub(crate) fn spawn_at(&self, location: &str, arguments: &str) -> Process {
        let output = NamedTempFile::new().unwrap();
        let writer = || File::options().append(true).open(output.path()).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_tally-worker"));
        command.arg(location).args(arguments.split_whitespace()).current_dir(self.folder.path());
        Process { child: command.stdout(writer()).stderr(writer()).spawn().unwrap(), output }
    }
}

impl Process {
    pub(crate) fn id(&self) -> u32 {
        self.child.id()
    }

    pub(crate) fn pid(&self) -> Pid {
        Pid::from_child(&self.child)
    }

    pub(crate) fn signal(&self, signal: Signal) {
        kill_process(self.pid(), signal).unwrap();
    }

    /// Standard output and standard error so far.
    pub(crate) fn output(&self) -> String {
        std::fs::read_to_string(self.output.path()).unwrap()
    }

    pub(crate) fn has_opened(&self) -> bool {
        self.output().contains("the database is open")
    }

    /// A program ends if the database fails it at the start, and is left to its supervisor.
    pub(crate) fn has_failed_to_open(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some() && !self.has_opened()
    }

    pub(crate) fn assert_alive(&mut self) {
        assert_eq!(self.child.try_wait().unwrap(), None, "{}", self.output());
    }

    pub(crate) async fn exit(&mut self) -> ExitStatus {
        until("the worker ends", async || self.child.try_wait().unwrap().is_some()).await;
        self.child.wait().unwrap()
    }

    /// Waits for it to end well.
    pub(crate) async fn summary(&mut self) -> Value {
        assert!(self.exit().await.success(), "{}", self.output());
        serde_json::from_str(self.output().lines().last().unwrap()).unwrap()
    }

    pub(crate) async fn terminate(&mut self) -> Value {
        self.signal(Signal::TERM);
        self.summary().await
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("worker {} wrote: {}", self.id(), self.output());
        }
    }
}
