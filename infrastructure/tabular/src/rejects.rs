//! Writes refused rows, with their reasons, as a file to correct and import again.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::cell::text;
use crate::reader::Reader;
use crate::table::Row;
use crate::{ImportError, Problem};

/// It stands first, so that a row with too many cells still has too many when it comes back.
pub(crate) const REASON: &str = "Import Error";

/// Keeps the cell readable, and within the limit of the import that it comes back to.
const MOST_REASONS: usize = 20;

/// How the rejects file is spelled, which follows the file that it came from.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub(crate) delimiter: u8,
    pub(crate) byte_order_mark: bool,
}

pub(crate) struct Rejects {
    writer: csv::Writer<File>,
    path: PathBuf,
    /// The reasons of an earlier run, when the input is itself a rejects file.
    old_reasons: Option<usize>,
}

impl Rejects {
    /// Refuses a path whose content would be missed: the input, a database, a workbook.
    pub(crate) fn check(path: &Path, input: &Path) -> Result<(), ImportError> {
        if !path.is_file() {
            return Ok(());
        }
        let mut start = Vec::new();
        let read = File::open(path).and_then(|file| file.take(64).read_to_end(&mut start));
        read.map_err(|cause| ImportError::file("read", path, cause))?;
        let victim = if fs::canonicalize(path).ok() == fs::canonicalize(input).ok() {
            "the file being imported"
        } else if start.contains(&0) {
            "a file that is not UTF-8 text"
        } else {
            return Ok(());
        };
        Err(ImportError::Usage(format!(
            "--rejects {} would overwrite {victim}; name another file",
            path.display()
        )))
    }

    pub(crate) fn create(path: &Path, reader: &Reader, style: Style) -> Result<Self, ImportError> {
        let header = &reader.header.row;
        let failed = |cause| ImportError::file("write", path, cause);
        let mut file = File::create(path).map_err(failed)?;
        if style.byte_order_mark {
            file.write_all("\u{feff}".as_bytes()).map_err(failed)?;
        }
        let writer =
            csv::WriterBuilder::new().delimiter(style.delimiter).flexible(true).from_writer(file);
        let old_reasons = header.cells().position(|cell| is_reason(cell.text));
        let mut rejects = Self { writer, path: path.to_owned(), old_reasons };
        // The rows that settled these may not be among the refused ones.
        let settled: Vec<_> =
            reader.settings().map(|(name, answer)| format!(" {name}={answer}")).collect();
        let reason = [REASON, &settled.concat()].concat();
        rejects.write(&reason, header.cells().map(|cell| cell.text)).map_err(failed)?;
        rejects.flush()?;
        Ok(rejects)
    }

    /// Writes all rows of a refused record, since it must come back whole.
    pub(crate) fn add(
        &mut self,
        reader: &Reader,
        rows: &[Row],
        problems: &[Problem],
    ) -> Result<(), ImportError> {
        let mut reasons: HashMap<u64, Vec<String>> = HashMap::new();
        for problem in problems {
            reasons.entry(problem.row).or_default().push(problem.to_string());
        }
        for row in rows {
            let reason = match (reasons.get(&row.number), problems.first()) {
                (Some(own), _) => own[..own.len().min(MOST_REASONS)].join(" / "),
                (None, Some(first)) => {
                    format!("row {}: refused together with row {}", row.number, first.row)
                }
                (None, None) => format!("row {}: refused together with the row above", row.number),
            };
            self.write(&reason, (0..row.len()).map(|column| reader.unambiguous(row, column)))
                .map_err(|cause| ImportError::file("write", &self.path, cause))?;
        }
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> Result<(), ImportError> {
        self.writer.flush().map_err(|cause| ImportError::file("write", &self.path, cause))
    }

    fn write(
        &mut self,
        reason: &str,
        cells: impl Iterator<Item = impl AsRef<str>>,
    ) -> io::Result<()> {
        self.writer.write_field(reason)?;
        for (_, cell) in cells.enumerate().filter(|(column, _)| Some(*column) != self.old_reasons) {
            let cell = cell.as_ref();
            // Reading takes this apostrophe off again.
            let guard = if text::looks_like_formula(cell) { "'" } else { "" };
            self.writer.write_field([guard, cell].concat())?;
        }
        Ok(self.writer.write_record(None::<&[u8]>)?)
    }
}

pub(crate) fn is_reason(header: &str) -> bool {
    header.trim().split_at_checked(REASON.len()).is_some_and(|(start, rest)| {
        start.eq_ignore_ascii_case(REASON) && rest.split_whitespace().all(|it| it.contains('='))
    })
}

/// The settings that the header of a rejects file carries over, with their answers.
pub(crate) fn settings(header: &Row) -> impl Iterator<Item = (&str, &str)> {
    let reason = header.cells().map(|cell| cell.text).filter(|text| is_reason(text));
    reason.flat_map(str::split_whitespace).filter_map(|pair| pair.split_once('='))
}
