//! Describes a program, and runs it.

use std::process::ExitCode;
use std::time::Duration;

use clap::{ArgMatches, FromArgMatches};
use ladework_bus::{Bus, DuplicateName};
use ladework_store::{Database, Schema};

use crate::app::{App, Wired};
use crate::args::{Action, Globals, MainArgs, WorkerArgs};
use crate::console::{self, Console};
use crate::exit::{Exit, Result};
use crate::{help, logs};

type Wire<X> = Box<dyn Fn(&Database) -> std::result::Result<Bus<X>, DuplicateName>>;

#[cfg(feature = "http")]
type Customize<X> = std::rc::Rc<dyn Fn(ladework_http::Api, &Bus<X>) -> ladework_http::Api>;

/// The command line of the context `X`. See the [crate's example](crate).
///
/// Results go to standard output, and progress and logs to standard error. The exit code is 0 for
/// success, 1 for refused input or a rejected or dead command, 2 for wrong usage, and 3 if the
/// program could not run.
#[must_use = "a program does nothing until it is run"]
pub struct Program<X> {
    identity: Identity,
    wire: Wire<X>,
    #[cfg(feature = "http")]
    customize: Customize<X>,
}

/// All of a program that does not depend on its context's type.
pub(crate) struct Identity {
    pub(crate) name: &'static str,
    pub(crate) version: &'static str,
    pub(crate) about: &'static str,
    pub(crate) examples: Vec<&'static str>,
    pub(crate) schema: Schema,
    #[cfg(feature = "tabular")]
    pub(crate) importers: Vec<ladework_tabular::Importer>,
}

impl<X: Send + Sync + 'static> Program<X> {
    /// A program whose database is `NAME.db` unless it is told another. `wire` puts the context on
    /// the database once that is open and migrated.
    pub fn new(
        name: &'static str,
        version: &'static str,
        schema: Schema,
        wire: impl Fn(&Database) -> std::result::Result<Bus<X>, DuplicateName> + 'static,
    ) -> Self {
        let identity = Identity {
            name,
            version,
            about: "Sends commands, asks queries and manages the queue",
            examples: Vec::new(),
            schema,
            #[cfg(feature = "tabular")]
            importers: Vec::new(),
        };
        Self {
            identity,
            wire: Box::new(wire),
            #[cfg(feature = "http")]
            customize: std::rc::Rc::new(|api, _| api),
        }
    }

    /// The first line of `--help`.
    pub fn about(mut self, about: &'static str) -> Self {
        self.identity.about = about;
        self
    }

    /// Adds an example to `--help`, without the program's name. It is also shown in the help of the
    /// subcommand that it starts with.
    pub fn example(mut self, arguments: &'static str) -> Self {
        self.identity.examples.push(arguments);
        self
    }

    /// Adds kinds of file to `import`.
    #[cfg(feature = "tabular")]
    pub fn importers(
        mut self,
        importers: impl IntoIterator<Item = ladework_tabular::Importer>,
    ) -> Self {
        self.identity.importers.extend(importers);
        self
    }

    /// Changes what `serve` serves: adds paths and routes, or sets limits.
    #[cfg(feature = "http")]
    pub fn api(
        self,
        customize: impl Fn(ladework_http::Api, &Bus<X>) -> ladework_http::Api + 'static,
    ) -> Self {
        let earlier = self.customize.clone();
        Self {
            customize: std::rc::Rc::new(move |api, bus| customize(earlier(api, bus), bus)),
            ..self
        }
    }

    /// Reads the process's arguments and does what they say.
    ///
    /// It starts a Tokio runtime, so call it from a plain `main`. It also installs a `tracing`
    /// subscriber, unless there is one.
    pub fn run(self) -> ExitCode {
        let command = help::main_program(&self.identity);
        self.start(command, |matches| {
            let MainArgs { globals, action } = MainArgs::from_arg_matches(matches)?;
            Ok((globals, action))
        })
    }

    /// As [`run`](Self::run), for a program named `NAME-worker` that does what `NAME work` does.
    pub fn run_worker(self) -> ExitCode {
        let command = help::worker_program(&self.identity);
        self.start(command, |matches| {
            let WorkerArgs { globals, work, completions } = WorkerArgs::from_arg_matches(matches)?;
            let completions = completions.map(|shell| Action::Completions { shell });
            Ok((globals, completions.unwrap_or(Action::Work(work))))
        })
    }

    fn start(self, command: clap::Command, read: ReadArguments) -> ExitCode {
        let (globals, action) = match command.clone().try_get_matches().and_then(|it| read(&it)) {
            Ok(arguments) => arguments,
            Err(error) => return console::usage(&error).into(),
        };
        let console = Console::new(globals.logs.format);
        logs::install(&globals.logs, action.is_service(), &console);

        let wire = move |database: &Database| {
            let bus = (self.wire)(database).map_err(|error| Exit::CouldNotRun.because(error))?;
            Ok(Wired {
                database: database.clone(),
                dispatcher: bus.dispatcher().for_operators(),
                #[cfg(feature = "http")]
                customize: {
                    let customize = self.customize.clone();
                    Box::new(move |api| customize(api, &bus))
                },
            })
        };
        let app =
            App::new(self.identity, command, globals.db, globals.tenant, console, Box::new(wire));
        let exit = perform(&app, action).unwrap_or_else(|error| {
            app.console.error(&error.message);
            error.exit
        });
        exit.into()
    }
}

type ReadArguments = fn(&ArgMatches) -> std::result::Result<(Globals, Action), clap::Error>;

fn perform(app: &App, action: Action) -> Result {
    let runtime = tokio::runtime::Runtime::new()
        .map_err(|error| Exit::CouldNotRun.because(format_args!("cannot start: {error}")))?;
    let exit = runtime.block_on(action.perform(app));
    // Ending the tasks closes the database. A handler that blocks must not hold the exit up.
    runtime.shutdown_timeout(Duration::from_secs(2));
    exit
}

impl<X> std::fmt::Debug for Program<X> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Program").field("name", &self.identity.name).finish_non_exhaustive()
    }
}
