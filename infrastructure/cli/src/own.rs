//! A program's own subcommands and flags, beside the toolkit's.

use std::any::Any;
use std::pin::Pin;
use std::rc::Rc;

use clap::{ArgMatches, Args, Command, Subcommand};
use ladework_bus::{Bus, Caller, Fault, Outcome};
use ladework_store::Database;

use crate::app::{App, Wired};
use crate::exit::{Exit, Result};
use crate::signals::stop_on_signal;

/// What a subcommand of your own is given. See [`Program::subcommands`](crate::Program::subcommands).
#[derive(Debug)]
#[non_exhaustive]
pub struct Opened<X> {
    /// The context's bus.
    pub bus: Bus<X>,
    /// The database that `--db` names, migrated.
    pub database: Database,
    /// The program itself, in the tenant that `--tenant` names. Pass it on to the bus.
    pub caller: Caller,
}

impl<X> Opened<X> {
    /// For a subcommand that runs until it is stopped. From this call on, SIGTERM and Ctrl-C
    /// complete the future instead of ending the process.
    pub fn stop_signal(&self) -> std::result::Result<impl Future<Output = ()> + use<X>, Fault> {
        Ok(stop_on_signal().map_err(|error| Fault::new(error.message))?.cancelled_owned())
    }
}

type Running = Pin<Box<dyn Future<Output = Outcome<()>>>>;

/// One of the subcommands, with its arguments read.
pub(crate) struct Job(Box<dyn FnOnce(Wired, Caller) -> Option<Running>>);

impl Job {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let running = (self.0)(app.open().await?, app.caller.clone());
        running
            .ok_or_else(|| Fault::new("the subcommand was given another context's bus"))?
            .await?;
        Ok(Exit::Success)
    }
}

type Read = Box<dyn Fn(&ArgMatches) -> std::result::Result<Job, clap::Error>>;

/// The variants of one enum.
pub(crate) struct Subcommands {
    declare: fn(Command) -> Command,
    pub(crate) has: fn(&str) -> bool,
    pub(crate) read: Read,
}

impl Subcommands {
    pub(crate) fn new<X: Send + Sync + 'static, S: Subcommand + 'static>(
        run: impl AsyncFn(S, Opened<X>) -> Outcome<()> + 'static,
    ) -> Self {
        let run = Rc::new(run);
        let read = move |matches: &ArgMatches| {
            let (action, run) = (S::from_arg_matches(matches)?, run.clone());
            Ok(Job(Box::new(move |wired, caller| {
                let bus = <dyn Any>::downcast_ref::<Bus<X>>(&*wired.bus)?.clone();
                let opened = Opened { bus, database: wired.database, caller };
                Some(Box::pin(async move { run(action, opened).await }))
            })))
        };
        Self { declare: S::augment_subcommands, has: S::has_subcommand, read: Box::new(read) }
    }

    pub(crate) fn add_to(&self, command: Command) -> Command {
        (self.declare)(Command::new("own")).get_subcommands().cloned().fold(command, add_subcommand)
    }
}

/// The toolkit's subcommand of the same name gives way, so that a later release breaks no program.
pub(crate) fn add_subcommand(mut command: Command, own: Command) -> Command {
    let name = own.get_name().to_owned();
    if command.find_subcommand(&name).is_some() {
        command =
            command.mut_subcommand(&name, |it| it.name(format!("ladework-{name}")).hide(true));
    }
    command.subcommand(own)
}

/// Each can stand before or after the subcommand, unless it is required.
pub(crate) fn add_flags<F: Args>(command: Command) -> Command {
    let own = F::augment_args(Command::new("own"));
    let flags = own.get_arguments().map(|it| it.clone().global(!it.is_required_set()));
    command.next_help_heading(None).args(flags).groups(own.get_groups().cloned())
}
