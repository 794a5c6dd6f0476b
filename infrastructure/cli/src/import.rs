//! `import`: a CSV file or a workbook, through one of the program's importers.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, Command, ValueEnum, ValueHint};
use ladework_tabular::{self as tabular, DateOrder, DecimalMark, ImportError, Mode, Options};
use serde_json::json;

use crate::app::App;
use crate::console::{Progress, print, print_json};
use crate::exit::{Error, Exit, Result};
use crate::program::Identity;

#[derive(Args)]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag")]
pub(crate) struct Import {
    /// What the file holds
    kind: String,
    /// A CSV file or an xlsx workbook; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Queue the commands for a worker instead of running them
    #[arg(long)]
    enqueue: bool,
    /// Check everything and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Write the refused rows here with their reasons, ready to fix and import again
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    rejects: Option<PathBuf>,
    /// Read a field from this column, by its header or its number from 1
    #[arg(long, value_name = "FIELD=COLUMN", value_parser = pair)]
    map: Vec<(String, String)>,
    /// Give a field this value in every row
    #[arg(long, value_name = "FIELD=VALUE", value_parser = pair)]
    set: Vec<(String, String)>,
    /// Leave a column unread
    #[arg(long, value_name = "COLUMN")]
    ignore: Vec<String>,
    /// Whether 01/02/2024 starts with the day or the month, where the file does not tell
    #[arg(long, value_name = "ORDER")]
    date_order: Option<Dates>,
    /// Whether 1.234 and 1,234 have a decimal point or comma, where the file does not tell
    #[arg(long, value_name = "MARK")]
    decimal_mark: Option<Decimals>,
    /// The zone of times without an offset, such as Europe/Berlin [default: UTC]
    #[arg(long, value_name = "ZONE")]
    time_zone: Option<String>,
    /// The encoding of a file without a byte-order mark, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Read quotes as text, for a file that never encloses a cell in them
    #[arg(long)]
    no_quotes: bool,
    /// The sheet of a workbook [default: the one whose header fits]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Dates {
    Dmy,
    Mdy,
}

#[derive(Clone, Copy, ValueEnum)]
enum Decimals {
    Point,
    Comma,
}

fn pair(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (field, rest) = text.split_once('=').ok_or("it needs an = after the field's name")?;
    Ok((field.trim().to_owned(), rest.to_owned()))
}

/// Puts the program's importers into the subcommand and its help.
pub(crate) fn offer(command: Command, identity: &Identity) -> Command {
    let importers = &identity.importers;
    let kinds = importers.iter().map(|it| PossibleValue::new(it.name()).help(it.about()));
    let kinds = PossibleValuesParser::new(kinds);
    let fields = importers.iter().map(|importer| {
        let fields: Vec<_> = importer.fields().collect();
        let lines: Vec<_> = fields.chunks(6).map(|line| line.join(", ")).collect();
        format!("Fields of {}:\n  {}\n\n", importer.name(), lines.join(",\n  "))
    });
    let help: String = fields.chain(command.get_after_help().map(ToString::to_string)).collect();
    let command = command.mut_args(|arg| match arg.get_id().as_str() {
        "kind" => arg.value_parser(kinds.clone()),
        _ => arg,
    });
    command.hide(importers.is_empty()).after_help(help)
}

impl Import {
    pub(crate) async fn perform(self, app: &App) -> Result {
        let console = &app.console;
        let importer = app.identity.importers.iter().find(|it| it.name() == self.kind);
        let importer = importer.ok_or_else(|| Exit::Usage.because("there is no such importer"))?;

        // Before the database is opened, so that a refused file leaves none behind.
        let mut progress = Progress::new(console, "Reading rows", None);
        let import = importer.read(&self.file, &self.options(), |rows| progress.set(rows));
        drop(progress);
        let import = import.map_err(|error| self.stopped(&error))?;
        import.understanding().to_string().lines().for_each(|line| console.note(line));

        let (_folder, wired) = if self.dry_run && is_missing_file(&app.location) {
            app.open_scratch().await.map(|(folder, wired)| (Some(folder), wired))?
        } else {
            (None, app.open().await?)
        };
        let (mode, verb) = match (self.dry_run, self.enqueue) {
            (true, _) => (Mode::DryRun, "would be imported"),
            (false, true) => (Mode::Enqueue, "queued"),
            (false, false) => (Mode::Run, "imported"),
        };
        let mut progress =
            Progress::new(console, "Importing rows", Some(import.understanding().rows));
        let report =
            import.by(app.caller.clone()).run(&wired.dispatcher, mode, |step| match step {
                tabular::Progress::Rows(rows) => progress.set(rows),
                tabular::Progress::Refused(problem) => console.warn(problem),
                tabular::Progress::Warning(problem) => {
                    console.warn(format_args!("warning: {problem}"));
                }
                _ => {}
            });
        let report = report.await;
        drop(progress);
        let report = report.map_err(|error| self.stopped(&error))?;

        if self.json {
            print_json(&report)?;
        } else {
            let tabular::Report { imported, refused, duplicate, .. } = report;
            print([format!(
                "{}: {imported} {verb}, {refused} refused, {duplicate} duplicate.",
                self.kind
            )])?;
        }
        if let Some(rejects) = self.rejects.filter(|_| report.refused > 0) {
            console.note(format_args!("The refused rows are in {}.", rejects.display()));
        }
        Ok(Exit::refused_if(report.refused > 0))
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        (options.map, options.set) = (self.map.clone(), self.set.clone());
        (options.ignore, options.rejects) = (self.ignore.clone(), self.rejects.clone());
        (options.encoding, options.sheet) = (self.encoding.clone(), self.sheet.clone());
        options.no_quotes = self.no_quotes;
        options.time_zone.clone_from(&self.time_zone);
        options.date_order = self.date_order.map(|order| match order {
            Dates::Dmy => DateOrder::DayFirst,
            Dates::Mdy => DateOrder::MonthFirst,
        });
        options.decimal_mark = self.decimal_mark.map(|mark| match mark {
            Decimals::Point => DecimalMark::Point,
            Decimals::Comma => DecimalMark::Comma,
        });
        options
    }

    /// With `--json`, a file that is refused whole also gets an object, so a script has one to read.
    fn stopped(&self, error: &ImportError) -> Error {
        match error {
            ImportError::Refused { code, message, .. } => {
                let problem = ladework_bus::Problem::new(code, message);
                let object =
                    json!({"imported": 0, "refused": 0, "duplicate": 0, "problem": problem});
                let printed = if self.json { print_json(&object) } else { Ok(()) };
                printed.err().unwrap_or_else(|| Exit::Refused.because(error))
            }
            ImportError::Usage(_) => Exit::Usage.because(error),
            _ => Exit::CouldNotRun.because(error),
        }
    }
}

fn is_missing_file(location: &str) -> bool {
    let path = location.strip_prefix("sqlite://").unwrap_or(location);
    !path.contains("://") && !Path::new(path).exists()
}
