//! What every subcommand starts from.

use std::any::Any;

use clap::ArgMatches;
use ladework_bus::{Caller, Dispatcher, Tenant};
use ladework_store::{Database, Keyring};
use tempfile::TempDir;

use crate::console::Console;
use crate::exit::{Exit, Result};
use crate::program::Identity;

type Wire = Box<dyn Fn(&Database, &ArgMatches) -> Result<Wired>>;

/// One context of a program, without its type.
pub(crate) struct Context {
    pub(crate) identity: Identity,
    pub(crate) wire: Wire,
}

pub(crate) struct App {
    pub(crate) identity: Identity,
    pub(crate) command: clap::Command,
    pub(crate) console: Console,
    /// The program itself, in the tenant that `--tenant` names.
    pub(crate) caller: Caller,
    /// May hold a password, so it is never printed.
    pub(crate) location: String,
    wire: Wire,
    /// The program's other contexts.
    others: Vec<Context>,
    /// For the program's own flags.
    matches: ArgMatches,
}

/// The bus on an open database.
pub(crate) struct Wired {
    pub(crate) name: &'static str,
    pub(crate) bus: Box<dyn Any>,
    /// The program's other contexts, if [`App::open_all`] has opened them.
    pub(crate) others: Vec<Wired>,
    pub(crate) database: Database,
    /// It has the internal commands too, since whoever can run the program is an operator.
    pub(crate) dispatcher: Dispatcher,
    #[cfg(feature = "http")]
    pub(crate) customize: Box<dyn Fn(ladework_http::Api) -> ladework_http::Api>,
}

impl App {
    /// Acts on the context at `chosen`. The first gives the database its default name.
    pub(crate) fn new(
        (mut contexts, chosen): (Vec<Context>, usize),
        (command, matches): (clap::Command, ArgMatches),
        location: Option<String>,
        tenant: Option<Tenant>,
        console: Console,
    ) -> Self {
        let location = location
            .or_else(|| std::env::var("DATABASE_URL").ok().filter(|url| !url.is_empty()))
            .unwrap_or_else(|| format!("{}.db", contexts[0].identity.name));
        let Context { identity, wire } = contexts.remove(chosen);
        let caller = tenant.into_iter().fold(Caller::default(), Caller::in_tenant);
        Self { identity, command, console, caller, location, wire, others: contexts, matches }
    }

    pub(crate) async fn open(&self) -> Result<Wired> {
        self.wire(&Database::open(&self.location, self.identity.schema.clone()).await?)
    }

    /// As [`open`](Self::open), with the other contexts.
    pub(crate) async fn open_all(&self) -> Result<Wired> {
        let mut wired = self.open().await?;
        for Context { identity, wire } in &self.others {
            let database = Database::open(&self.location, identity.schema.clone()).await?;
            wired.others.push(wire(&database, &self.matches)?);
        }
        Ok(wired)
    }

    pub(crate) fn wire(&self, database: &Database) -> Result<Wired> {
        (self.wire)(database, &self.matches)
    }

    /// The bus on an empty database if one can be made, for work that must leave none behind. It
    /// lasts as long as the folder is kept.
    pub(crate) async fn open_scratch(&self) -> Result<(TempDir, Wired)> {
        let folder = tempfile::tempdir().map_err(|error| {
            Exit::CouldNotRun.because(format_args!("cannot make a temporary folder: {error}"))
        })?;
        let path = folder.path().join("scratch.db");
        let (schema, keys) =
            (self.identity.schema.clone(), Keyring::from_env().unwrap_or_default());
        let wired = match Database::open_with_keys(&path.to_string_lossy(), schema, keys).await {
            Ok(database) => self.wire(&database)?,
            // The build has no SQLite, or the tables are another tool's to make.
            Err(_) => self.open().await?,
        };
        Ok((folder, wired))
    }
}
