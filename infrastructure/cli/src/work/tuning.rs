//! The flags for a worker's settings.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::Args;
use humantime::parse_duration;
use ladework_worker::Settings;

use crate::app::Wired;
use crate::crew::Crew;

#[derive(Args)]
#[command(next_help_heading = "Worker settings")]
pub(crate) struct Tuning {
    /// Commands per claim [default: 512]
    #[arg(long, value_name = "COUNT")]
    batch: Option<NonZeroUsize>,
    /// Handlers that run at once [default: 256]
    #[arg(long, value_name = "COUNT")]
    concurrency: Option<NonZeroUsize>,
    /// Attempts before a command that faults is dead [default: 5]
    #[arg(long, value_name = "COUNT")]
    attempts: Option<NonZeroUsize>,
    /// The pause before the first retry, which then doubles [default: 1s]
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    backoff: Option<Duration>,
    /// Where the doubling stops [default: 10min]
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    longest_backoff: Option<Duration>,
    /// The limit on one attempt, whatever the bus allows [default: 10min]
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    timeout: Option<Duration>,
    /// How long a silent worker keeps its share of the queue [default: 6s]
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    lease: Option<Duration>,
    /// How long running handlers get after SIGTERM [default: 1s]
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    grace: Option<Duration>,
    /// How long finished commands and their keys are kept [default: 30days]
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    retention: Option<Duration>,
}

impl Tuning {
    pub(crate) fn crew(&self, wired: &Wired) -> Crew {
        Crew::new(wired, self.settings())
    }

    fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        for (setting, flag) in [
            (&mut settings.batch, self.batch),
            (&mut settings.concurrency, self.concurrency),
            (&mut settings.attempts, self.attempts),
        ] {
            *setting = flag.map_or(*setting, NonZeroUsize::get);
        }
        for (setting, flag) in [
            (&mut settings.backoff, self.backoff),
            (&mut settings.longest_backoff, self.longest_backoff),
            (&mut settings.timeout, self.timeout),
            (&mut settings.lease, self.lease),
            (&mut settings.grace, self.grace),
            (&mut settings.retention, self.retention),
        ] {
            *setting = flag.unwrap_or(*setting);
        }
        settings
    }
}

#[cfg(test)]
mod tests {
    use clap::{Command, FromArgMatches};

    use super::*;

    #[test]
    fn the_defaults_in_the_help_are_the_workers_own() {
        let command = Tuning::augment_args(Command::new("worker")).no_binary_name(true);
        let flags: Vec<_> = (command.get_arguments())
            .map(|flag| {
                let help = flag.get_help().unwrap().to_string();
                let default = help.rsplit_once("[default: ").unwrap().1.trim_end_matches(']');
                format!("--{}={default}", flag.get_long().unwrap())
            })
            .collect();
        let tuning = Tuning::from_arg_matches(&command.get_matches_from(flags)).unwrap();
        assert!(tuning.batch.is_some() && tuning.retention.is_some());
        assert_eq!(tuning.settings(), Settings::default());
    }
}
