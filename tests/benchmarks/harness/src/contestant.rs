//! Who takes part.

mod by_hand;
mod ladework;

use std::fmt;

use clap::ValueEnum;
use plain_shop::{Result, Task};

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Contestant {
    Ladework,
    ByHand,
    Effectum,
    Apalis,
    Graphile,
    Garde,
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
