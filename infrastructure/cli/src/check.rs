//! `check`: tries this build on the stored data, and changes nothing.

mod groups;
mod repair;

use std::time::Duration;

use clap::Args;
use ladework_store::upkeep::Preview;
use serde::Serialize;
use serde_json::{Value, json};

use self::groups::Groups;
pub(crate) use self::repair::Repair;
use crate::app::App;
use crate::console::{Progress, count, json_text, print, print_own};
use crate::exit::{Exit, Result};

#[derive(Args)]
pub(crate) struct Check {
    /// Print every problem, as JSON
    #[arg(long)]
    json: bool,
}

impl Check {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let preview = preview(app).await?;
        let dispatcher = app.wire(preview.database())?.dispatcher;
        let mut progress = Progress::new(&app.console, "Checking", None);
        let (mut listing, mut groups) = (Listing::of("problems"), Groups::default());
        let checking = preview.check(&dispatcher, |so_far, findings| {
            progress.set(so_far.total());
            if self.json { listing.add(findings) } else { groups.add(findings) }
        });
        let checked = checking.await?;
        drop(progress);

        let (aggregates, commands, events) = (checked.aggregates, checked.commands, checked.events);
        if self.json {
            listing.end(&json!({
                "checked": checked.total(), "aggregates": aggregates, "commands": commands,
                "events": events, "migrations": preview.migrations(),
            }))?;
        } else {
            let verdict = match checked.problems {
                0 => "no problems".to_owned(),
                problems => count(problems, "problem"),
            };
            let (aggregates, commands) =
                (count(aggregates, "aggregate"), count(commands, "command"));
            let read = format!("{aggregates}, {commands} and {}", count(events, "event"));
            print(groups.lines().into_iter().chain([format!("Checked {read}: {verdict}.")]))?;
        }
        Ok(Exit::refused_if(checked.problems > 0))
    }
}

async fn preview(app: &App) -> Result<Preview> {
    let mut opening = Box::pin(Preview::open(&app.location, app.identity.schema.clone()));
    let preview = if let Ok(soon) = tokio::time::timeout(Duration::from_secs(1), &mut opening).await
    {
        soon?
    } else {
        app.console.note("Preparing; with migrations to try, this copies their tables");
        opening.await?
    };
    if !preview.migrations().is_empty() {
        let migrations = preview.migrations().join(", ");
        app.console.note(format_args!("Tried on a copy: migration {migrations}"));
    }
    Ok(preview)
}

/// A JSON object whose first member is a list, printed as its items come so that none is kept.
struct Listing {
    /// What is printed before the next item.
    before: String,
    is_empty: bool,
    printed: Result<()>,
}

impl Listing {
    fn of(member: &str) -> Self {
        Self { before: format!(r#"{{"{member}":["#), is_empty: true, printed: Ok(()) }
    }

    fn add(&mut self, items: &[impl Serialize]) {
        let mut text = String::new();
        for item in items {
            text += &std::mem::replace(&mut self.before, ",".to_owned());
            text += &json_text(&json!(item).to_string());
            self.is_empty = false;
        }
        if self.printed.is_ok() && !text.is_empty() {
            self.printed = print_own(&text);
        }
    }

    /// `rest` is an object of the other members.
    fn end(self, rest: &Value) -> Result<()> {
        self.printed?;
        let opening = if self.is_empty { &self.before } else { "" };
        print_own(&format!("{opening}],{}\n", &json_text(&rest.to_string())[1..]))
    }
}
