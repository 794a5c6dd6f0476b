//! Describes a program.

use std::process::ExitCode;

use clap::{ArgMatches, Args, Subcommand};
use ladework_bus::{Bus, DuplicateName, Outcome};
use ladework_store::{Database, Schema};

use crate::app::{Context, Wired};
use crate::exit::{Exit, Result};
use crate::own::{self, Opened, Subcommands};
use crate::start;

type Wire<X> = Box<dyn Fn(&Database, &ArgMatches) -> Result<Bus<X>>>;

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
    others: Vec<Context>,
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
    pub(crate) subcommands: Vec<Subcommands>,
    pub(crate) add_flags: fn(clap::Command) -> clap::Command,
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
        let wire = move |database: &Database, _: &ArgMatches| {
            wire(database).map_err(|error| Exit::CouldNotRun.because(error))
        };
        Self::wired(name, version, schema, Box::new(wire))
    }

    /// As [`new`](Self::new), with flags of your own that `wire` is given. They can stand before or
    /// after the subcommand. One that is required must stand before it.
    pub fn with_flags<F: Args>(
        name: &'static str,
        version: &'static str,
        schema: Schema,
        wire: impl Fn(&Database, F) -> std::result::Result<Bus<X>, DuplicateName> + 'static,
    ) -> Self {
        let wire = move |database: &Database, matches: &ArgMatches| {
            let flags = F::from_arg_matches(matches).map_err(|error| Exit::Usage.because(error))?;
            wire(database, flags).map_err(|error| Exit::CouldNotRun.because(error))
        };
        let mut program = Self::wired(name, version, schema, Box::new(wire));
        program.identity.add_flags = own::add_flags::<F>;
        program
    }

    fn wired(name: &'static str, version: &'static str, schema: Schema, wire: Wire<X>) -> Self {
        let identity = Identity {
            name,
            version,
            about: "Sends commands, asks queries and manages the queue",
            examples: Vec::new(),
            schema,
            subcommands: Vec::new(),
            add_flags: |command| command,
            #[cfg(feature = "tabular")]
            importers: Vec::new(),
        };
        Self {
            identity,
            wire,
            others: Vec::new(),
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

    /// Adds the variants of a [`clap::Subcommand`] enum. `run` is given the chosen one once the
    /// database is open. A rejection ends the program with 1, and a fault with 3.
    ///
    /// One that has the name of a subcommand of the toolkit's takes its place.
    pub fn subcommands<S: Subcommand + 'static>(
        mut self,
        run: impl AsyncFn(S, Opened<X>) -> Outcome<()> + 'static,
    ) -> Self {
        self.identity.subcommands.push(Subcommands::new(run));
        self
    }

    /// Adds another context, on the same database. Its subcommands come after its name, as in
    /// `shop billing queue stats`.
    ///
    /// `work` and `serve` run the commands of all contexts, and hand each the events that it
    /// [receives](ladework_bus::Registry::receive) from another, by that one's name.
    ///
    /// # Panics
    /// If two contexts have one name, or as [`Schema::shared`] does.
    pub fn beside<Y: Send + Sync + 'static>(mut self, mut other: Program<Y>) -> Self {
        other.identity.schema = other.identity.schema.shared();
        for context in other.into_contexts() {
            let name = context.identity.name;
            let is_free = self.others.iter().all(|it| it.identity.name != name);
            assert!(is_free && self.identity.name != name, "two contexts are named {name}");
            self.others.push(context);
        }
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
        start::main_program(self.into_contexts())
    }

    /// As [`run`](Self::run), for a program named `NAME-worker` that does what `NAME work` does.
    pub fn run_worker(self) -> ExitCode {
        start::worker_program(self.into_contexts())
    }

    /// This one comes first.
    fn into_contexts(self) -> Vec<Context> {
        let name = self.identity.name;
        let wire = move |database: &Database, matches: &ArgMatches| {
            let bus = (self.wire)(database, matches)?;
            Ok(Wired {
                name,
                bus: Box::new(bus.clone()),
                others: Vec::new(),
                database: database.clone(),
                dispatcher: bus.dispatcher().for_operators(),
                #[cfg(feature = "http")]
                customize: {
                    let customize = self.customize.clone();
                    Box::new(move |api| customize(api, &bus))
                },
            })
        };
        let own = Context { identity: self.identity, wire: Box::new(wire) };
        std::iter::once(own).chain(self.others).collect()
    }
}

impl<X> std::fmt::Debug for Program<X> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Program").field("name", &self.identity.name).finish_non_exhaustive()
    }
}
