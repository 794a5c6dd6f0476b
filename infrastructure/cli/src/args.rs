//! The subcommands. Their doc comments are the text of `--help`.

use clap::{Args, Parser, Subcommand, ValueHint};
use clap_complete::Shell;
use ladework_bus::Tenant;

use crate::app::App;
use crate::exit::{Exit, Result};
use crate::{backup, check, ddl, feed, help, keys, logs, messages, queue, send, work};

#[derive(Parser)]
pub(crate) struct MainArgs {
    #[command(subcommand)]
    pub(crate) action: Action,
    #[command(flatten)]
    pub(crate) globals: Globals,
}

#[derive(Parser)]
pub(crate) struct WorkerArgs {
    /// Print the completion script for a shell
    #[arg(long, value_name = "SHELL", exclusive = true, display_order = 900)]
    pub(crate) completions: Option<Shell>,
    #[command(flatten)]
    pub(crate) work: work::Work,
    #[command(flatten)]
    _globals: Globals,
}

#[derive(Args)]
#[command(next_help_heading = "Database and logs")]
pub(crate) struct Globals {
    #[arg(long, global = true, value_name = "PATH|URL", value_hint = ValueHint::FilePath)]
    pub(crate) db: Option<String>,
    /// Send, ask, enqueue, import or look into the queue in this tenant
    #[arg(long, global = true, value_name = "NAME")]
    pub(crate) tenant: Option<Tenant>,
    #[command(flatten)]
    pub(crate) logs: logs::Logs,
}

#[derive(Subcommand)]
pub(crate) enum Action {
    /// Run a command now and print its reply
    Send(send::SendCommand),
    /// Run a query and print its answer
    Ask(send::Ask),
    /// List the commands and queries, or show the fields of one
    Messages(messages::Messages),
    /// Queue JSON Lines for a worker
    Enqueue(feed::Enqueue),
    /// Enqueue the files, then run queued commands
    Work(work::Work),
    /// Look into the queue, and retry, discard or pause commands
    Queue(queue::Queue),
    /// Show or rebuild the projections
    Projections(crate::projections::Projections),
    /// Serve the HTTP API and the console, with a worker
    #[cfg(feature = "http")]
    Serve(crate::serve::Serve),
    /// Import a CSV file or a workbook
    #[cfg(feature = "tabular")]
    Import(crate::import::Import),
    /// Publish events to NATS JetStream
    #[cfg(feature = "nats")]
    Relay(crate::relay::RelayEvents),
    /// Read all stored data through this build's rules, and change nothing
    Check(check::Check),
    /// Mend the aggregates that no longer pass their rules
    Repair(check::Repair),
    /// Copy the SQLite database to a new file; safe while it is in use
    Backup(backup::Backup),
    /// Put a backup in the place of the SQLite database, which must not be in use
    Restore(backup::Restore),
    /// Make and rotate the keys that seal secrets
    #[command(subcommand)]
    Keys(keys::Keys),
    /// Write migrations from the mappings
    #[command(subcommand)]
    Migration(crate::migration::Migration),
    /// Print the SQL that would create the mapped tables afresh
    Ddl(ddl::Ddl),
    /// Print the completion script for a shell
    Completions {
        /// The shell that will read it
        shell: Shell,
    },
    #[command(skip)]
    Own(crate::own::Job),
}

impl Action {
    pub(crate) async fn perform(self, app: &App) -> Result {
        if app.caller.tenant().is_some() && !self.takes_tenant() {
            return Err(Exit::Usage.because("this is for all tenants, so leave --tenant out"));
        }
        match self {
            Self::Send(send) => send.perform(app).await,
            Self::Ask(ask) => ask.perform(app).await,
            Self::Messages(messages) => messages.perform(app).await,
            Self::Enqueue(enqueue) => enqueue.perform(app).await,
            Self::Work(work) => Box::pin(work.perform(app)).await,
            #[cfg(feature = "http")]
            Self::Serve(serve) => Box::pin(serve.perform(app)).await,
            Self::Projections(projections) => projections.perform(app).await,
            Self::Queue(queue) => queue.perform(app).await,
            #[cfg(feature = "tabular")]
            Self::Import(import) => import.perform(app).await,
            #[cfg(feature = "nats")]
            Self::Relay(relay) => relay.perform(app).await,
            Self::Check(check) => Box::pin(check.perform(app)).await,
            Self::Repair(repair) => Box::pin(repair.perform(app)).await,
            Self::Backup(backup) => backup.perform(app).await,
            Self::Restore(restore) => restore.perform(app).await,
            Self::Keys(keys) => keys.perform(app).await,
            Self::Migration(migration) => migration.perform(app),
            Self::Ddl(ddl) => ddl.perform(app),
            Self::Completions { shell } => help::completions(app, shell).await,
            Self::Own(job) => job.perform(app).await,
        }
    }

    fn takes_tenant(&self) -> bool {
        match self {
            Self::Send(_) | Self::Ask(_) | Self::Enqueue(_) | Self::Queue(_) | Self::Own(_) => true,
            Self::Work(work) => !work.files.is_empty(),
            #[cfg(feature = "tabular")]
            Self::Import(_) => true,
            _ => false,
        }
    }

    /// Whether it runs until it is stopped.
    pub(crate) fn is_service(&self) -> bool {
        match self {
            Self::Work(work) => !work.drain,
            #[cfg(feature = "http")]
            Self::Serve(_) => true,
            #[cfg(feature = "nats")]
            Self::Relay(relay) => !relay.drain,
            _ => false,
        }
    }
}
