//! `serve`: the HTTP API and its console, with a worker in the same process.

#[cfg(feature = "jwt")]
mod provider;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueHint};
use ladework_http::{Api, ListenError, Origin, PublicUrl, Server, Tokens};

use crate::app::{App, Wired};
use crate::exit::{Exit, Result};
use crate::feed::text::{BYTE_ORDER_MARK, unreadable};
use crate::metrics;
use crate::signals::stop_on_signal;
use crate::work::Tuning;

/// Tokens are never taken as an argument, which other users of the machine could read.
const TOKENS: &str = "LADEWORK_TOKENS";

#[derive(Args)]
pub(crate) struct Serve {
    /// Any address but loopback needs tokens
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:8080", value_parser = metrics::address)]
    listen: SocketAddr,
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(
        help = "Bearer tokens, one a line, as NAME:read-only:SECRET or NAME:read-write:SECRET, \
                  with any claims after the access word [default: $LADEWORK_TOKENS, with commas between]"
    )]
    tokens_file: Option<PathBuf>,
    /// Answer to this host name too, such as api.example.com
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    #[arg(long, value_name = "ORIGIN")]
    #[arg(help = "Let the pages of this origin call the API, such as https://app.example.com")]
    allow_origin: Vec<Origin>,
    #[arg(long, value_name = "URL")]
    #[arg(
        help = "Where browsers reach this server through a proxy, such as https://example.com/shop"
    )]
    public_url: Option<PublicUrl>,
    /// How long a connection is kept between requests; longer than your load balancer keeps it
    /// [default: 620s]
    #[arg(long, value_name = "TIME", value_parser = idle_timeout)]
    idle_timeout: Option<Duration>,
    /// Leave queued commands to other workers
    #[arg(long)]
    no_worker: bool,
    #[cfg(feature = "jwt")]
    #[command(flatten)]
    provider: Box<provider::Provider>,
    #[command(flatten)]
    tuning: Tuning,
    #[cfg(feature = "nats")]
    #[command(flatten)]
    nats: crate::relay::Nats,
}

impl Serve {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let tokens = self.tokens()?;
        let stop = stop_on_signal()?;
        let Some(wired) = stop.run_until_cancelled(app.open_all()).await.transpose()? else {
            return Ok(Exit::Success);
        };
        let recorder = metrics::record()?;
        let api = self.api(app, &wired, &tokens).await?.metrics(move || recorder.render());
        let mut api = (wired.customize)(api);
        for other in &wired.others {
            let beside = (other.customize)(self.api(app, other, &tokens).await?);
            api = api.beside(format!("/{}", other.name), beside);
        }
        let server = api.listen(self.listen).await.map_err(|error| match error {
            ListenError::Unprotected(_) => Exit::Usage
                .because(format_args!("{error} (tokens come from --tokens-file or {TOKENS})")),
            _ => Exit::CouldNotRun.because(error),
        })?;
        let server = self.idle_timeout.into_iter().fold(server, Server::idle_timeout);
        #[cfg(feature = "nats")]
        let _relay = self.nats.start(app, &wired)?;
        app.console.note(format_args!(
            "{} is listening on http://{}",
            app.identity.name,
            server.address()
        ));

        let serving = tokio::spawn(server.run_until(stop.clone().cancelled_owned()));
        let mut outcome = Ok(());
        if !self.no_worker {
            let worker = self.tuning.crew(&wired).run_until(stop.clone());
            outcome = crate::work::joined(tokio::spawn(worker).await).map(drop);
            // Without its worker the server would go on accepting commands that nobody runs.
            stop.cancel();
        }
        serving.await.map_err(|panic| Exit::CouldNotRun.because(panic))?;
        outcome.map(|()| Exit::Success)
    }

    async fn api(&self, app: &App, wired: &Wired, tokens: &Tokens) -> Result<Api> {
        let api = Api::new(wired.dispatcher.clone())
            .title(capitalized(wired.name), app.identity.version)
            .tokens(tokens.clone());
        #[cfg(feature = "jwt")]
        let api = self.provider.load().await?.into_iter().fold(api, Api::jwts);
        let api = self.allow_host.iter().fold(api, Api::allow_host);
        let api = self.allow_origin.iter().cloned().fold(api, Api::allow_origin);
        Ok(self.public_url.iter().cloned().fold(api, Api::public_url))
    }

    fn tokens(&self) -> Result<Tokens> {
        let (source, text) = if let Some(path) = &self.tokens_file {
            (path.display().to_string(), std::fs::read(path))
        } else {
            (
                TOKENS.to_owned(),
                Ok(std::env::var_os(TOKENS).unwrap_or_default().into_encoded_bytes()),
            )
        };
        let text = text.map_err(|error| unreadable(&source, &error))?;
        let text = String::from_utf8_lossy(&text);
        let unusable =
            |why: &dyn std::fmt::Display| Exit::Usage.because(format_args!("{source}: {why}"));
        let tokens: Tokens =
            text.trim_start_matches(BYTE_ORDER_MARK).parse().map_err(|why| unusable(&why))?;
        if tokens.is_empty() && self.tokens_file.is_some() {
            return Err(unusable(&"it holds no token"));
        }
        Ok(tokens)
    }
}

fn idle_timeout(text: &str) -> std::result::Result<Duration, String> {
    let time = humantime::parse_duration(text).map_err(|why| why.to_string())?;
    if time.is_zero() { Err("it must be more than 0".to_owned()) } else { Ok(time) }
}

fn capitalized(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
