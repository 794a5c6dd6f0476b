//! `queue`: the ledger of commands, for an operator.

mod pause;
mod record;
mod settle;
mod tree;

use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand};
use ladework_bus::ports::{CommandFilter, CommandState, Ledger, Stats};
use ladework_bus::{Dispatcher, Problem};
use serde_json::json;
use uuid::Uuid;

use self::pause::Paused;
use self::record::{HEADINGS, Shown};
use self::settle::{Discard, Retry};
use crate::app::App;
use crate::console::{Console, print, print_json, table};
use crate::exit::{Exit, Result};

#[derive(Args)]
pub(crate) struct Queue {
    #[command(subcommand)]
    action: Action,
    /// Print JSON
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Action {
    /// Count the pending, scheduled and dead commands
    Stats,
    /// List commands by state, newest first
    List(List),
    /// Show a command with its payload, errors and outcome
    Show {
        /// The command's id, as "list" prints it
        id: Uuid,
    },
    /// Show all the commands, timers and calls that one request started
    Tree {
        /// The id of any of them
        id: Uuid,
    },
    /// Put dead commands at the end of the queue, with fresh attempts
    Retry(Retry),
    /// Delete dead, pending or scheduled commands
    Discard(Discard),
    /// Keep every worker from running queued commands, and those behind them in their subjects
    Pause(Paused),
    /// End a pause
    Resume(Paused),
}

#[derive(Args)]
struct List {
    /// Which states [default: dead, pending and scheduled; all of them with --subject]
    #[arg(long, value_delimiter = ',', value_parser = state())]
    state: Vec<CommandState>,
    /// Only commands with this name
    #[arg(long, value_name = "NAME")]
    command: Option<String>,
    /// Only commands about this subject
    #[arg(long, value_name = "KIND:ID")]
    subject: Option<String>,
    /// Only commands older than this one: the last of the page before
    #[arg(long, value_name = "ID")]
    before: Option<Uuid>,
    /// At most so many of each state
    #[arg(long, default_value_t = 50, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    limit: u32,
}

fn state() -> impl TypedValueParser<Value = CommandState> {
    PossibleValuesParser::new(CommandState::ALL.iter().map(|state| state.name()))
        .try_map(|name| CommandState::named(&name).ok_or("it is not a state"))
}

/// A bus, and its commands of one tenant or of all.
struct Books {
    dispatcher: Dispatcher,
    ledger: Arc<dyn Ledger>,
}

impl Queue {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let dispatcher = app.open().await?.dispatcher;
        let bus = &Books { ledger: dispatcher.ledger(&app.caller)?, dispatcher };
        let (console, json) = (&app.console, self.json);
        match self.action {
            Action::Stats => stats(&bus.ledger.stats().await?, json),
            Action::List(list) => list.perform(bus, console, json).await,
            Action::Show { id } => show(bus, id, json).await,
            Action::Tree { id } => tree::tree(bus, id, json).await,
            Action::Retry(retry) => retry.perform(bus, console, json).await,
            Action::Discard(discard) => discard.perform(bus, console, json).await,
            Action::Pause(paused) => paused.pause(bus, json).await,
            Action::Resume(paused) => paused.resume(bus, json).await,
        }
    }
}

fn stats(stats: &Stats, json: bool) -> Result {
    if json {
        return print_json(stats).map(|()| Exit::Success);
    }
    let oldest = stats.oldest_pending_seconds.map(|age| format!("the oldest for {age:.0} s"));
    let pauses = pause::describe(&stats.pauses);
    let rows = [
        ("pending", stats.pending, oldest.as_deref().unwrap_or_default()),
        ("  retrying", stats.retrying, ""),
        (
            "  unknown",
            stats.unknown,
            if stats.unknown > 0 { "waiting for a newer worker, or mistyped" } else { "" },
        ),
        ("  paused", stats.paused, pauses.as_deref().unwrap_or_default()),
        ("  calls", stats.calls, ""),
        ("scheduled", stats.scheduled, ""),
        ("dead", stats.dead, ""),
        ("workers", stats.workers, ""),
    ];
    print(table(&rows.map(|(name, number, note)| [name.into(), number.to_string(), note.into()])))?;
    Ok(Exit::Success)
}

async fn show(bus: &Books, id: Uuid, json: bool) -> Result {
    let Some(record) = bus.ledger.command(id).await? else { return unknown_id(id, json) };
    let shown = Shown::in_full(&record, bus.dispatcher.reply(&record)?.as_deref());
    if json { print_json(&shown) } else { print(table(&shown.details())) }?;
    Ok(Exit::Success)
}

fn unknown_id(id: Uuid, json: bool) -> Result {
    let problem = Problem::new("not_found", format!("there is no command with the id {id}"));
    if json {
        return print_json(&problem).map(|()| Exit::Refused);
    }
    Err(Exit::Refused.because(problem))
}

impl List {
    async fn perform(self, bus: &Books, console: &Console, json: bool) -> Result {
        use CommandState::{Dead, Pending, Scheduled};
        let states = match (&self.state[..], &self.subject) {
            ([], None) => &[Dead, Pending, Scheduled],
            ([], Some(_)) => CommandState::ALL,
            (chosen, _) => chosen,
        };
        let mut filter = CommandFilter::default();
        (filter.name, filter.subject) = (self.command.clone(), self.subject.clone());
        (filter.before, filter.limit) = (self.before, self.limit + 1);

        let (mut commands, mut next) = (Vec::new(), serde_json::Map::new());
        for state in states {
            filter.state = Some(*state);
            let records = bus.ledger.commands(&filter).await?;
            let (page, rest) = records.split_at(records.len().min(self.limit as usize));
            if let (Some(last), [_, ..]) = (page.last(), rest) {
                next.insert(state.name().to_owned(), last.envelope.id.to_string().into());
            }
            commands.extend(page.iter().map(Shown::in_brief));
        }
        // One subject's commands tell a story, which their states would cut up.
        if self.subject.is_some() {
            commands.sort_by_key(|command| std::cmp::Reverse(command.id));
        }

        if json {
            return print_json(&json!({"commands": commands, "next": next}))
                .map(|()| Exit::Success);
        }
        if commands.is_empty() {
            let states: Vec<_> = states.iter().map(|state| state.name()).collect();
            console.note(format_args!("No such command is {}.", states.join(" or ")));
        } else {
            let rows = [HEADINGS.map(String::from)]
                .into_iter()
                .chain(commands.iter().map(|it| it.row(&bus.dispatcher)));
            print(table(&rows.collect::<Vec<_>>()))?;
        }
        for (state, last) in next {
            let last = last.as_str().unwrap_or_default();
            console.note(format_args!("There are more: add --state {state} --before {last}"));
        }
        Ok(Exit::Success)
    }
}
