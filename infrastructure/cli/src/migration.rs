//! `migration new`: the SQL that takes the tables to what the mappings need.

mod folder;

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueHint};
use ladework_store::migration::{Decisions, Draft};

use self::folder::Folder;
use crate::app::App;
use crate::console::print;
use crate::exit::{Exit, Result};

#[derive(Subcommand)]
pub(crate) enum Migration {
    /// Write the next migration, for both databases. None is opened
    New(New),
}

#[derive(Args)]
pub(crate) struct New {
    /// What it is for, such as notes
    #[arg(value_parser = name)]
    name: String,
    /// A table or a column has a new name: loans=lendings, loans.book=barcode
    #[arg(long, value_name = "OLD=NEW", value_parser = pair)]
    rename: Vec<(String, String)>,
    /// Delete a table or a column that is no longer mapped, with its data
    #[arg(long, value_name = "TABLE[.COLUMN]")]
    drop: Vec<String>,
    /// Leave a table or a column that is not mapped
    #[arg(long, value_name = "TABLE[.COLUMN]")]
    keep: Vec<String>,
    /// The value for rows that have none, as plain text
    #[arg(long, value_name = "TABLE.COLUMN=VALUE", value_parser = pair)]
    default: Vec<(String, String)>,
    /// Give each row the value of an SQL expression
    #[arg(long, value_name = "TABLE.COLUMN=SQL", value_parser = pair)]
    fill: Vec<(String, String)>,
    /// Let PostgreSQL build new indexes without holding up writes
    #[arg(long)]
    concurrently: bool,
    /// Write one even if nothing differs, for SQL of your own
    #[arg(long)]
    empty: bool,
    /// Write the newest migration, of this name, afresh. Only if no database has run it
    #[arg(long, conflicts_with = "concurrently")]
    amend: bool,
    /// The folder of the migrations [default: the one that this program was built from]
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    dir: Option<PathBuf>,
}

impl Migration {
    pub(crate) fn perform(self, app: &App) -> Result {
        let Self::New(new) = self;
        let mut schema = app.identity.schema.clone();
        let replaced = if new.amend { schema.__pop_migration() } else { None };
        if new.amend && replaced.is_none_or(|(name, _)| name != new.name) {
            let why = format!("the newest migration is not {}, so it cannot be amended", new.name);
            return Err(Exit::Refused.because(why));
        }
        let drafts = match schema.next_migration(&new.decisions()) {
            Ok(drafts) => drafts,
            Err(undecided) => {
                app.console.error("no migration was written; decide on this first:");
                undecided.questions.iter().for_each(|it| app.console.warn(format_args!("  {it}")));
                return Ok(Exit::Refused);
            }
        };
        if drafts.is_empty() {
            print(["The migrations already build what the mappings need."])?;
            return Ok(Exit::Success);
        }
        let folder = Folder::find(new.dir, &schema)?;
        for (index, draft) in drafts.iter().enumerate() {
            let (number, ending) =
                (schema.__migration_count() + 1 + index, ["", "_indexes"][index.min(1)]);
            let name = format!("{}{ending}", new.name);
            print(folder.save(number, &name, draft, replaced.map(|(_, sql)| sql))?)?;
            print(summary(draft))?;
        }
        Ok(Exit::Success)
    }
}

impl New {
    fn decisions(&self) -> Decisions {
        let all = self.rename.iter().fold(Decisions::new(), |all, (old, new)| all.rename(old, new));
        let all = self.drop.iter().fold(all, |all, place| all.drop(place));
        let all = self.keep.iter().fold(all, |all, place| all.keep(place));
        let all = self.default.iter().fold(all, |all, (place, it)| all.default_value(place, it));
        let all = self.fill.iter().fold(all, |all, (place, sql)| all.fill(place, sql));
        let all = if self.concurrently { all.concurrently() } else { all };
        if self.empty || self.amend { all.even_if_empty() } else { all }
    }
}

fn summary(draft: &Draft) -> impl Iterator<Item = String> {
    let verdict = if draft.only_adds() {
        "It only adds: the previous build keeps working beside this one."
    } else {
        "It is not safe for a rolling deploy: stop the previous build, which will then refuse to start."
    };
    draft.changes.iter().map(|change| format!("  {change}")).chain([verdict.to_owned()])
}

fn name(given: &str) -> std::result::Result<String, &'static str> {
    let fits = |sign: char| sign.is_ascii_alphanumeric() || "_-".contains(sign);
    if (1..=100).contains(&given.len()) && given.chars().all(fits) {
        Ok(given.to_owned())
    } else {
        Err("it becomes part of a file's name: use up to 100 letters, digits, _ and -")
    }
}

fn pair(given: &str) -> std::result::Result<(String, String), &'static str> {
    let (place, value) = given.split_once('=').ok_or("it needs an = after the table or column")?;
    Ok((place.to_owned(), value.to_owned()))
}
