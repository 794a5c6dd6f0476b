//! The outbox relay and the inboxes: on their own as `relay`, or beside a worker with `--nats`.

use std::collections::HashSet;
use std::future::pending;
use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, ValueHint};
use ladework_nats::{Inbox, InboxSettings, Relay, RelayError, Settings};
use serde_json::json;
use tokio::task::JoinSet;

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
    /// Make commands of the events in this stream, or only of those with these subjects
    #[arg(long, value_name = "STREAM[:SUBJECTS]", requires = "url")]
    inbox: Vec<String>,
}

impl Nats {
    /// Starts relaying and taking in, in the background, if there is a URL.
    pub(crate) fn start(&self, app: &App, wired: &Wired) -> Result<Option<Relaying>> {
        Ok(self.links(app, wired)?.map(|links| Relaying { tasks: links.spawn(), links }))
    }

    fn links(&self, app: &App, wired: &Wired) -> Result<Option<Links>> {
        let Some(url) = self.url.as_deref().filter(|url| !url.is_empty()) else { return Ok(None) };
        let unusable = |why| Exit::Usage.because(why);
        let mut settings = Settings::new(app.identity.name, url);
        settings.stream = self.stream.clone().unwrap_or(settings.stream);
        settings.prefix = self.prefix.clone().unwrap_or(settings.prefix);
        settings.root_certificates.clone_from(&self.root_certificates);
        let relay = Relay::new(wired.dispatcher.clone(), wired.database.clone(), settings);

        let (mut inboxes, mut streams) = (Vec::new(), HashSet::new());
        for inbox in &self.inbox {
            let (stream, subjects) = inbox.split_once(':').unzip();
            let mut settings = InboxSettings::new(app.identity.name, url, stream.unwrap_or(inbox));
            if !streams.insert(settings.stream.clone()) {
                return Err(Exit::Usage.because("--inbox names one stream twice"));
            }
            settings.subjects = subjects.map(str::to_owned);
            settings.root_certificates.clone_from(&self.root_certificates);
            inboxes
                .push(Arc::new(Inbox::new(wired.dispatcher.clone(), settings).map_err(unusable)?));
        }
        Ok(Some(Links { relay: Arc::new(relay.map_err(unusable)?), inboxes }))
    }
}

struct Links {
    relay: Arc<Relay>,
    inboxes: Vec<Arc<Inbox>>,
}

impl Links {
    /// They run until the set is dropped.
    fn spawn(&self) -> JoinSet<()> {
        let (mut tasks, relay) = (JoinSet::new(), self.relay.clone());
        tasks.spawn(async move { relay.run_until(pending()).await });
        for inbox in self.inboxes.clone() {
            tasks.spawn(async move { inbox.run_until(pending()).await });
        }
        tasks
    }

    async fn take_in(&self) -> std::result::Result<(), RelayError> {
        for inbox in &self.inboxes {
            inbox.flush().await?;
        }
        Ok(())
    }
}

pub(crate) struct Relaying {
    links: Links,
    tasks: JoinSet<()>,
}

impl Relaying {
    /// Tries once to take in all that waits. A drain does not wait for NATS to come back.
    pub(crate) async fn take_in(&self, console: &Console) {
        if let Err(error) = Box::pin(self.links.take_in()).await {
            console
                .warn(format_args!("Some events stay in their stream for the next run: {error}"));
        }
    }

    /// Tries once to publish what is left.
    pub(crate) async fn finish(self, console: &Console) {
        drop(self.tasks);
        if let Err(error) = Box::pin(self.links.relay.flush()).await {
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
        let links = self.nats.links(app, &wired)?;
        let links =
            links.ok_or_else(|| Exit::Usage.because("give --nats URL, or set LADEWORK_NATS"))?;
        let relay = &links.relay;
        if self.drain {
            let flushed = relay.flush().await;
            flushed.and(links.take_in().await).map_err(|why| Exit::CouldNotRun.because(why))?;
        } else {
            let _running = links.spawn();
            stop_on_signal()?.cancelled().await;
        }
        let taken: u64 = links.inboxes.iter().map(|inbox| inbox.taken()).sum();
        if relay.duplicates() > 0 {
            app.console.warn(format_args!(
                "The stream had {} already, and stored none of those again. To repeat an event, \
                 wait until the stream's duplicate window has passed.",
                count(relay.duplicates(), "event")
            ));
        }
        if self.json {
            print_json(
                &json!({"relayed": relay.relayed(), "duplicates": relay.duplicates(), "received": taken}),
            )?;
        } else {
            let received =
                links.inboxes.first().map(|_| format!("Received {}.", count(taken, "message")));
            print(
                [format!("Relayed {}.", count(relay.relayed(), "event"))]
                    .into_iter()
                    .chain(received),
            )?;
        }
        Ok(Exit::Success)
    }
}
