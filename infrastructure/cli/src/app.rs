//! What every subcommand starts from.

use ladework_bus::{Caller, Dispatcher, Tenant};
use ladework_store::{Database, Keyring};
use tempfile::TempDir;

use crate::console::Console;
use crate::exit::{Exit, Result};
use crate::program::Identity;

type Wire = Box<dyn Fn(&Database) -> Result<Wired>>;

pub(crate) struct App {
    pub(crate) identity: Identity,
    pub(crate) command: clap::Command,
    pub(crate) console: Console,
    /// The program itself, in the tenant that `--tenant` names.
    pub(crate) caller: Caller,
    /// May hold a password, so it is never printed.
    pub(crate) location: String,
    wire: Wire,
}

/// The bus on an open database.
pub(crate) struct Wired {
    pub(crate) database: Database,
    /// It has the internal commands too, since whoever can run the program is an operator.
    pub(crate) dispatcher: Dispatcher,
    #[cfg(feature = "http")]
    pub(crate) customize: Box<dyn Fn(ladework_http::Api) -> ladework_http::Api>,
}

impl App {
    pub(crate) fn new(
        identity: Identity,
        command: clap::Command,
        location: Option<String>,
        tenant: Option<Tenant>,
        console: Console,
        wire: Wire,
    ) -> Self {
        let location = location
            .or_else(|| std::env::var("DATABASE_URL").ok().filter(|url| !url.is_empty()))
            .unwrap_or_else(|| format!("{}.db", identity.name));
        let caller = tenant.into_iter().fold(Caller::default(), Caller::in_tenant);
        Self { identity, command, console, caller, location, wire }
    }

    pub(crate) async fn open(&self) -> Result<Wired> {
        (self.wire)(&Database::open(&self.location, self.identity.schema.clone()).await?)
    }

    /// The bus on an empty database, for work that must leave none behind. It lasts as long as the
    /// folder is kept.
    pub(crate) async fn open_scratch(&self) -> Result<(TempDir, Wired)> {
        let folder = tempfile::tempdir().map_err(|error| {
            Exit::CouldNotRun.because(format_args!("cannot make a temporary folder: {error}"))
        })?;
        let path = folder.path().join("scratch.db");
        let (schema, keys) =
            (self.identity.schema.clone(), Keyring::from_env().unwrap_or_default());
        let database = Database::open_with_keys(&path.to_string_lossy(), schema, keys).await?;
        Ok((folder, (self.wire)(&database)?))
    }
}
