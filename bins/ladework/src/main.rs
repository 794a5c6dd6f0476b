//! The `ladework` program: starts a layered workspace, and adds to it.

mod add;
mod args;
mod error;
mod name;
mod new;
mod plan;
mod project;
mod source;
mod template;
mod toolkit;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::args::{Action, Arguments};
use crate::error::{Error, Result};

fn main() -> ExitCode {
    match perform(Arguments::parse().action).and_then(|report| print(&report)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => error.report(),
    }
}

fn perform(action: Action) -> Result<String> {
    match action {
        Action::New { dir, toolkit, name } => new::new(&dir, toolkit.as_deref(), name.as_deref()),
        Action::Add { part } => add::add(&part),
        Action::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ladework", &mut script);
            Ok(String::from_utf8_lossy(&script).into_owned())
        }
    }
}

fn print(report: &str) -> Result<()> {
    match io::stdout().write_all(report.as_bytes()) {
        Err(why) if why.kind() != ErrorKind::BrokenPipe => {
            Err(Error::CouldNotRun(format!("cannot write to standard output: {why}")))
        }
        _ => Ok(()),
    }
}
