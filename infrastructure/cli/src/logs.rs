//! Logs on standard error, as text or as JSON.

use std::io;

use clap::{Args, ValueEnum};
use tracing::level_filters::LevelFilter;
use tracing_subscriber::Layer;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;

use crate::console::{Console, NOTES};

#[derive(Args)]
pub(crate) struct Logs {
    #[arg(
        help = "What to log, such as debug or warn,ladework_worker=info [default: $RUST_LOG, else \
                  info for what runs until it is stopped, else warn]"
    )]
    #[arg(long = "log", global = true, value_name = "FILTER")]
    filter: Option<Targets>,

    /// With "json", every line on standard error is a JSON object
    #[arg(long = "log-format", global = true, env = "LADEWORK_LOG_FORMAT", default_value = "text")]
    pub(crate) format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
}

pub(crate) fn install(logs: &Logs, service: bool, console: &Console) {
    let usual = if service { LevelFilter::INFO } else { LevelFilter::WARN };
    let from_env = || std::env::var("RUST_LOG").ok().filter(|it| !it.is_empty())?.parse().ok();
    let chosen = logs.filter.clone().or_else(from_env);
    // The NATS client logs each attempt to connect. The relay reports what matters, once.
    let filter = chosen
        .unwrap_or_else(|| Targets::new().with_default(usual))
        .with_target("async_nats", LevelFilter::OFF)
        .with_target(NOTES, LevelFilter::INFO);

    let console = console.clone();
    let lines = tracing_subscriber::fmt::layer().with_writer(move || LogLine(console.clone()));
    let lines = match logs.format {
        Format::Text => lines.with_target(false).boxed(),
        Format::Json => lines.json().flatten_event(true).with_span_list(false).boxed(),
    };
    let subscriber = tracing_subscriber::registry().with(lines).with(filter);
    if tracing::subscriber::set_global_default(subscriber).is_ok() && logs.format == Format::Json {
        std::panic::set_hook(Box::new(|panic| tracing::error!(target: NOTES, "{panic}")));
    }
}

/// The subscriber writes each event with one call.
struct LogLine(Console);

impl io::Write for LogLine {
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        self.0.write_line(String::from_utf8_lossy(event).trim_end());
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
