//! `queue pause` and `queue resume`.

use clap::Args;
use ladework_bus::ports::{CommandFilter, CommandState, Pause};
use serde_json::json;

use super::Books;
use crate::console::{print, print_json};
use crate::exit::{Exit, Result};

#[derive(Args)]
pub(super) struct Paused {
    /// Only commands with this name [default: all]
    command: Option<String>,
}

impl Paused {
    pub(super) async fn pause(self, bus: &Books, json: bool) -> Result {
        self.check(bus).await?;
        bus.ledger.pause(self.command.as_deref()).await?;
        show(bus, json).await
    }

    pub(super) async fn resume(self, bus: &Books, json: bool) -> Result {
        self.check(bus).await?;
        bus.ledger.resume(self.command.as_deref()).await?;
        show(bus, json).await
    }

    /// A mistyped name would pause nothing. One that only another release knows is no mistake.
    async fn check(&self, bus: &Books) -> Result<()> {
        let Some(name) = &self.command else { return Ok(()) };
        let mut queued = CommandFilter::default();
        (queued.state, queued.name) = (Some(CommandState::Pending), self.command.clone());
        if bus.dispatcher.runs(name)
            || bus.ledger.stats().await?.pauses.iter().any(|it| it.command == self.command)
            || !bus.ledger.commands(&queued).await?.is_empty()
        {
            return Ok(());
        }
        Err(Exit::Refused
            .because(format_args!("there is no command named {name}; see \"messages\"")))
    }
}

async fn show(bus: &Books, json: bool) -> Result {
    let pauses = bus.ledger.stats().await?.pauses;
    if json {
        print_json(&json!({"pauses": pauses}))?;
    } else {
        print([format!("Paused: {}.", describe(&pauses).as_deref().unwrap_or("nothing"))])?;
    }
    Ok(Exit::Success)
}

pub(super) fn describe(pauses: &[Pause]) -> Option<String> {
    let names: Option<Vec<_>> = pauses.iter().map(|pause| pause.command.as_deref()).collect();
    (!pauses.is_empty()).then(|| names.map_or("every command".to_owned(), |it| it.join(", ")))
}
