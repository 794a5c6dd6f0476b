//! What an import tells its caller.

use std::fmt;

use serde::Serialize;

use crate::error::{printable, quoted};
use crate::{Mode, limits};

/// The outcome of an import, counted in records: orders, say, not rows.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Records that changed something, were queued, or in a dry run would change something.
    pub imported: u64,
    /// Records of which nothing was kept.
    pub refused: u64,
    /// Records that were there already.
    pub duplicate: u64,
    /// What became of the commands.
    pub mode: Mode,
    /// How the file was understood.
    #[serde(flatten)]
    pub understanding: Understanding,
    /// The reasons for the refusals, up to 1,000.
    pub problems: Vec<Problem>,
    /// Where an imported record departs from the file, up to 1,000.
    pub warnings: Vec<Problem>,
    /// How many problems and warnings did not fit in those lists.
    pub unlisted: u64,
}

impl Report {
    pub(crate) fn list(&mut self, problem: Problem, refused: bool) {
        let list = if refused { &mut self.problems } else { &mut self.warnings };
        if list.len() < limits::LISTED {
            list.push(problem);
        } else {
            self.unlisted += 1;
        }
    }
}

/// How a file was understood, known before anything is changed.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Understanding {
    /// The file's format and encoding, and the export it was recognised as.
    pub format: String,
    /// The rows below the header that are not blank.
    pub rows: u64,
    /// The columns that are read.
    pub columns_used: Vec<UsedColumn>,
    /// The headers of the columns that are not.
    pub columns_left: Vec<String>,
    /// Every choice that was made for the user, with the flag that changes it.
    pub notes: Vec<String>,
}

/// A column and the field it fills.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct UsedColumn {
    /// The header, as the file spells it.
    pub column: String,
    /// The field's plain name.
    pub field: String,
}

/// Several lines, safe to print on a terminal.
impl fmt::Display for Understanding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let used = self
            .columns_used
            .iter()
            .map(|used| format!("{} as {}", quoted(&used.column), used.field));
        let left: Vec<_> = self.columns_left.iter().map(|column| quoted(column)).collect();
        writeln!(
            f,
            "Read {} {} ({})",
            self.rows,
            if self.rows == 1 { "row" } else { "rows" },
            self.format
        )?;
        writeln!(f, "Columns used: {}", used.collect::<Vec<_>>().join(", "))?;
        write!(
            f,
            "Columns left: {}",
            if left.is_empty() { "none".into() } else { left.join(", ") }
        )?;
        self.notes.iter().try_for_each(|note| write!(f, "\nNote: {note}"))
    }
}

/// What is wrong, and where in the file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// As a spreadsheet numbers it.
    pub row: u64,
    /// The column's header, or the field's name if no column holds it.
    pub column: Option<String>,
    /// The cell as written, shortened if it is long. Never a secret.
    pub value: Option<String>,
    /// The code of the command's violation or rejection, or one of the importer's own.
    pub code: String,
    /// The cause.
    pub message: String,
}

impl Problem {
    pub(crate) fn of_row(row: u64, code: &str, message: impl Into<String>) -> Self {
        Self { row, column: None, value: None, code: code.into(), message: message.into() }
    }
}

/// One line, safe to print on a terminal.
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "row {}", self.row)?;
        for (label, text) in [("column", &self.column), ("value", &self.value)] {
            text.iter().try_for_each(|text| write!(f, ", {label} \"{}\"", printable(text)))?;
        }
        write!(f, ": {}", printable(&self.message))
    }
}

/// What an import says while it runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// This many rows are dealt with.
    Rows(u64),
    /// One reason why a record was refused.
    Refused(&'a Problem),
    /// A record was imported, but not quite as the file has it.
    Warning(&'a Problem),
}
