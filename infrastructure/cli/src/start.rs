//! From the process's arguments to its exit code.

use std::process::ExitCode;
use std::time::Duration;

use clap::{ArgMatches, FromArgMatches};

use crate::app::{App, Context};
use crate::args::{Action, Globals, WorkerArgs};
use crate::console::{self, Console};
use crate::exit::{Exit, Result};
use crate::{help, logs};

pub(crate) fn main_program(contexts: Vec<Context>) -> ExitCode {
    start(contexts, help::main_program, read_main)
}

pub(crate) fn worker_program(contexts: Vec<Context>) -> ExitCode {
    start(contexts, help::worker_program, |_, matches| {
        let WorkerArgs { work, completions, .. } = WorkerArgs::from_arg_matches(matches)?;
        let completions = completions.map(|shell| Action::Completions { shell });
        Ok((0, completions.unwrap_or(Action::Work(work))))
    })
}

/// The index of a context, and what to do with it.
type Chosen = std::result::Result<(usize, Action), clap::Error>;

fn read_main(contexts: &[Context], mut matches: &ArgMatches) -> Chosen {
    let mut chosen = 0;
    if let Some((name, beneath)) = matches.subcommand()
        && let Some(index) = contexts[1..].iter().position(|it| it.identity.name == name)
    {
        (chosen, matches) = (index + 1, beneath);
    }
    let name = matches.subcommand_name().unwrap_or_default();
    let action = match contexts[chosen].identity.subcommands.iter().find(|it| (it.has)(name)) {
        Some(own) => Action::Own((own.read)(matches)?),
        None => Action::from_arg_matches(matches)?,
    };
    Ok((chosen, action))
}

fn start(
    contexts: Vec<Context>,
    declare: fn(&[Context]) -> clap::Command,
    read: fn(&[Context], &ArgMatches) -> Chosen,
) -> ExitCode {
    let command = declare(&contexts);
    let arguments = command.clone().try_get_matches().and_then(|matches| {
        Ok((Globals::from_arg_matches(&matches)?, read(&contexts, &matches)?, matches))
    });
    let (globals, (chosen, action), matches) = match arguments {
        Ok(arguments) => arguments,
        Err(error) => return console::usage(&error).into(),
    };
    let console = Console::new(globals.logs.format);
    logs::install(&globals.logs, action.is_service(), &console);

    let app = App::new((contexts, chosen), (command, matches), globals.db, globals.tenant, console);
    let exit = perform(&app, action).unwrap_or_else(|error| {
        app.console.error(&error.message);
        error.exit
    });
    exit.into()
}

fn perform(app: &App, action: Action) -> Result {
    let runtime = tokio::runtime::Runtime::new()
        .map_err(|error| Exit::CouldNotRun.because(format_args!("cannot start: {error}")))?;
    let exit = runtime.block_on(action.perform(app));
    // Ending the tasks closes the database. A handler that blocks must not hold the exit up.
    runtime.shutdown_timeout(Duration::from_secs(2));
    exit
}
