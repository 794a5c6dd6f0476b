//! The outbox relay: on its own as `relay`, or beside a worker with `--nats`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, ValueHint};
use ladework_nats::{Relay, Settings};
use serde_json::json;
use tokio::task::JoinHandle;

use crate::app::{App, Wired};
use crate::console::{Console, count, print, print_json};
use crate::exit::{Exit, Result};
use crate::signals::stop_on_signal;

#[derive(Args)]
#[command(next_help_heading = "Events")]
pub(crate) struct Nats {
    /// Relay events to JetStream at this URL, or at several with commas between
    #[arg(long = "nats", value_name = "URL", env = "LADEWORK_NATS", hide_env_values = true)]
    url: Option<String>,
    /// The stream, which is created if it is missing [default: the program's name in capitals]
    #[arg(long = "nats-stream", value_name = "NAME")]
    stream: Option<String>,
    /// Subjects are PREFIX.aggregate.Event [default: the program's name and ".events"]
    #[arg(long = "nats-prefix", value_name = "PREFIX")]
    prefix: Option<String>,
    /// Require TLS, and trust the certificates in this PEM file
    #[arg(long = "nats-ca", value_name = "FILE", value_hint = ValueHint::FilePath)]
    root_certificates: Option<PathBuf>,
}

impl Nats {
    /// Starts relaying in the background, if there is a URL.
    pub(crate) fn start(&self, app: &App, wired: &Wired) -> Result<Option<Relaying>> {
        Ok(self.relay(app, wired)?.map(|relay| {
            let relay = Arc::new(relay);
            let running = relay.clone();
            let task = tokio::spawn(async move { running.run_until(std::future::pending()).await });
            Relaying { relay, task }
        }))
    }

    fn relay(&self, app: &App, wired: &Wired) -> Result<Option<Relay>> {
        let Some(url) = self.url.as_deref().filter(|url| !url.is_empty()) else { return Ok(None) };
        let mut settings = Settings::new(app.identity.name, url);
        settings.stream = self.stream.clone().unwrap_or(settings.stream);
        settings.prefix = self.prefix.clone().unwrap_or(settings.prefix);
        settings.root_certificates.clone_from(&self.root_certificates);
        let relay = Relay::new(wired.dispatcher.clone(), wired.database.clone(), settings);
        relay.map(Some).map_err(|why| Exit::Usage.because(why))
    }
}

pub(crate) struct Relaying {
    relay: Arc<Relay>,
    task: JoinHandle<()>,
}

impl Relaying {
    /// Tries once to publish what is left. A drain does not wait for NATS to come back.
    pub(crate) async fn finish(self, console: &Console) {
        self.task.abort();
        if let Err(error) = self.relay.flush().await {
            console.warn(format_args!("Some events stay in the outbox for the next run: {error}"));
        }
    }
}

#[derive(Args)]
pub(crate) struct RelayEvents {
    /// Exit when the outbox is empty, or with code 3 if NATS cannot be reached
    #[arg(long)]
    pub(crate) drain: bool,
    /// Print the count as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    nats: Nats,
}

impl RelayEvents {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let wired = app.open().await?;
        let relay = self.nats.relay(app, &wired)?;
        let relay =
            relay.ok_or_else(|| Exit::Usage.because("give --nats URL, or set LADEWORK_NATS"))?;
        if self.drain {
            relay.flush().await.map_err(|why| Exit::CouldNotRun.because(why))?;
        } else {
            relay.run_until(stop_on_signal()?.cancelled()).await;
        }
        if relay.duplicates() > 0 {
            app.console.warn(format_args!(
                "The stream had {} already, and stored none of those again. To repeat an event, \
                 wait until the stream's duplicate window has passed.",
                count(relay.duplicates(), "event")
            ));
        }
        if self.json {
            print_json(&json!({"relayed": relay.relayed(), "duplicates": relay.duplicates()}))?;
        } else {
            print([format!("Relayed {}.", count(relay.relayed(), "event"))])?;
        }
        Ok(Exit::Success)
    }
}
