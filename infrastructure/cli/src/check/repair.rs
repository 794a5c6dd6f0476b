//! `repair`: mends what `check` has found, with a function of the schema's.

use clap::Args;
use ladework_store::upkeep::Mending;
use ladework_store::{Database, Error};
use serde_json::json;

use super::{Listing, preview};
use crate::app::App;
use crate::console::{Progress, count, print, print_json, table};
use crate::exit::{Exit, Result};

/// How many aggregates of each outcome a person is shown.
const SHOWN: u64 = 20;

#[derive(Args)]
pub(crate) struct Repair {
    /// Which repair to run; without one, they are listed
    name: Option<String>,
    /// Say what would change, and change nothing
    #[arg(long, requires = "name")]
    dry_run: bool,
    /// Print every aggregate and its changes, as JSON
    #[arg(long)]
    json: bool,
}

impl Repair {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let known: Vec<_> = app.identity.schema.repairs().collect();
        let Some(name) = &self.name else { return self.list(&known) };
        if known.iter().all(|(other, _)| other != name) {
            let advice = format!("no repair is named {name:?}; `repair` alone lists them");
            return Err(Exit::Usage.because(advice));
        }
        let mut progress = Progress::new(&app.console, "Reading", None);
        let (mut listing, mut lines, mut counts) = (Listing::of("aggregates"), Vec::new(), [0, 0]);
        let report = |seen, mendings: &[Mending]| {
            progress.set(seen);
            for mending in mendings {
                let so_far = &mut counts[usize::from(mending.left.is_some())];
                *so_far += 1;
                if *so_far <= SHOWN {
                    lines.extend(describe(mending));
                }
            }
            listing.add(if self.json { mendings } else { &[] });
        };
        if self.dry_run {
            preview(app).await?.try_repair(name, report).await?;
        } else {
            open(app).await?.repair(name, report).await?;
        }
        drop(progress);

        let [repaired, left] = counts;
        if self.json {
            listing.end(&json!({"repaired": repaired, "left": left, "dry_run": self.dry_run}))?;
        } else {
            let is_cut = repaired.max(left) > SHOWN;
            lines.extend(is_cut.then(|| "and more, which --json lists".to_owned()));
            let (verb, repaired) = (
                if self.dry_run { "Would repair" } else { "Repaired" },
                count(repaired, "aggregate"),
            );
            print(
                lines.into_iter().chain([format!("{verb} {repaired}, with {left} left broken.")]),
            )?;
        }
        Ok(Exit::refused_if(left > 0))
    }

    fn list(&self, known: &[(&str, &str)]) -> Result {
        if self.json {
            let each = known.iter().map(|(name, kind)| json!({"name": name, "aggregate": kind}));
            print_json(&json!({"repairs": each.collect::<Vec<_>>()}))?;
        } else if known.is_empty() {
            print(["There are no repairs. Add one with `Schema::repair`."])?;
        } else {
            let rows = known.iter().map(|&(name, kind)| [name.to_owned(), kind.to_owned()]);
            print(table(&rows.collect::<Vec<_>>()))?;
        }
        Ok(Exit::Success)
    }
}

/// Migrated, unless the rows to repair are what keeps a migration from running.
async fn open(app: &App) -> Result<Database> {
    match Database::open(&app.location, app.identity.schema.clone()).await {
        Err(failure @ Error::Migration(_)) => {
            app.console.warn(format_args!("{failure}; repairing the tables as they are"));
            Ok(preview(app).await?.unmigrated().ok_or(failure)?)
        }
        opened => Ok(opened?),
    }
}

fn describe(Mending { subject, edits, left, .. }: &Mending) -> Vec<String> {
    let head = left.as_ref().map_or(subject.to_string(), |why| format!("{subject} is left: {why}"));
    let edits = edits.iter().map(|it| format!("  {}: {} -> {}", it.column, it.before, it.after));
    std::iter::once(head).chain(edits).collect()
}
