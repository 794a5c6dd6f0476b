//! `queue retry` and `queue discard`.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ladework_bus::ports::{CommandFilter, CommandState};
use ladework_bus::{Failure, Outcome};
use serde_json::json;
use uuid::Uuid;

use super::Books;
use crate::console::{Console, count, print, print_json};
use crate::exit::{Exit, Result};

#[derive(Args)]
struct Chosen {
    /// The commands' ids, as "list" prints them
    #[arg(value_name = "ID", required_unless_present = "all", conflicts_with_all = ["all", "command"])]
    ids: Vec<Uuid>,
    /// Every dead command, in the order they had in the queue
    #[arg(long)]
    all: bool,
    /// With --all, only those with this name
    #[arg(long, value_name = "NAME")]
    command: Option<String>,
}

#[derive(Args)]
pub(super) struct Retry {
    #[command(flatten)]
    chosen: Chosen,
}

#[derive(Args)]
pub(super) struct Discard {
    #[command(flatten)]
    chosen: Chosen,
    /// With --all, the commands in these states instead of the dead ones
    #[arg(long, value_delimiter = ',', value_parser = state(), conflicts_with = "ids")]
    state: Vec<CommandState>,
}

fn state() -> impl TypedValueParser<Value = CommandState> {
    PossibleValuesParser::new(["dead", "pending", "scheduled"])
        .try_map(|name| CommandState::named(&name).ok_or("it is not a state"))
}

impl Retry {
    pub(super) async fn perform(self, bus: &Books, console: &Console, json: bool) -> Result {
        let Chosen { mut ids, all, command } = self.chosen;
        if all {
            ids = bus.ledger.dead_in_order(command.as_deref()).await?;
        }
        settle(ids, async |id| bus.ledger.retry(id).await, "Retried", console, json).await
    }
}

impl Discard {
    pub(super) async fn perform(self, bus: &Books, console: &Console, json: bool) -> Result {
        let Chosen { mut ids, all, command } = self.chosen;
        let states = if self.state.is_empty() { vec![CommandState::Dead] } else { self.state };
        // Newest first, so that none starts to run because the one before it has gone.
        for state in CommandState::ALL.iter().filter(|state| all && states.contains(state)) {
            let mut filter = CommandFilter::default();
            (filter.state, filter.name, filter.limit) = (Some(*state), command.clone(), 500);
            while let page @ [.., last] = &bus.ledger.commands(&filter).await?[..] {
                ids.extend(page.iter().map(|record| record.envelope.id));
                filter.before = Some(last.envelope.id);
            }
        }
        settle(ids, async |id| bus.ledger.discard(id).await, "Discarded", console, json).await
    }
}

/// One that is refused does not stop the others.
async fn settle(
    ids: Vec<Uuid>,
    deed: impl AsyncFn(Uuid) -> Outcome<()>,
    verb: &str,
    console: &Console,
    json: bool,
) -> Result {
    let (mut settled, mut problems) = (0, Vec::new());
    for id in ids {
        match deed(id).await {
            Ok(()) => settled += 1,
            Err(Failure::Rejected(problem)) => {
                console.warn(&problem);
                problems.push(problem);
            }
            Err(Failure::Fault(fault)) => return Err(fault.into()),
        }
    }
    if json {
        print_json(&json!({verb.to_lowercase(): settled, "problems": problems}))?;
    } else {
        print([format!("{verb} {}.", count(settled, "command"))])?;
    }
    Ok(Exit::refused_if(!problems.is_empty()))
}
