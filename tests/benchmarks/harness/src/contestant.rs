//! Who takes part, and with which settings.

mod by_hand;
mod ladework;

use std::collections::BTreeMap;
use std::fmt;

use clap::ValueEnum;
use ladework_store::Engine;
use plain_shop::{Result, Task};

use crate::trial::Work;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Contestant {
    Ladework,
    ByHand,
    Effectum,
    Apalis,
    Graphile,
    Garde,
}

impl Contestant {
    /// Ladework runs with its defaults. The others have the best that a sweep with `--set` found.
    pub(crate) fn settings(self, work: Work, engine: Option<Engine>) -> BTreeMap<String, usize> {
        let worker = ladework_worker::Settings::default();
        let on_sqlite = engine == Some(Engine::Sqlite);
        let settings: &[(&str, usize)] = match (self, work) {
            (Self::Ladework | Self::Apalis, Work::Enqueue) => &[("chunk", 10_000)],
            (Self::Ladework, _) => &[("batch", worker.batch), ("concurrency", worker.concurrency)],
            (Self::ByHand, Work::Drain) => &[("batch", 256)],
            (Self::ByHand, Work::DrainSingly) => &[("batch", 1)],
            (Self::ByHand, Work::Http) if !on_sqlite => &[("connections", 16)],
            (Self::ByHand | Self::Garde, _) => &[],
            (Self::Effectum, _) => &[("concurrency", 256), ("refill", 128)],
            (Self::Apalis, _) if on_sqlite => &[("batch", 2000), ("concurrency", 256)],
            (Self::Apalis, _) => &[("batch", 500), ("concurrency", 64), ("connections", 16)],
            (Self::Graphile, Work::Latency) => &[("concurrency", 1)],
            (Self::Graphile, _) => {
                &[("batch", 500), ("concurrency", 24), ("connections", 16), ("complete_delay", 20)]
            }
        };
        settings.iter().map(|(name, number)| ((*name).to_owned(), *number)).collect()
    }
}

impl fmt::Display for Contestant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.write_str(value.get_name()))
    }
}

/// Does a task as one of the two contestants that live in this program.
pub(crate) async fn perform(task: &Task) -> Result<()> {
    let report = match Contestant::from_str(&task.contestant, false)? {
        Contestant::Ladework => ladework::perform(task).await?,
        _ => by_hand::perform(task).await?,
    };
    report.print()
}
