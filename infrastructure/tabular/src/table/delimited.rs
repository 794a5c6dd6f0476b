//! Splits decoded text into rows and cells.
//!
//! The `csv` crate reads an open quote to the end of the file without a word, has no size limits,
//! and hides the blank rows that a row number must count. See `docs/decisions/importing.md`.

use std::io::{BufRead, Read};
use std::ops::ControlFlow;

use super::{CellKind, Row, Visit};
use crate::{ImportError, limits};

/// The delimiter of Excel's `sep=;` line, else all the usual ones.
pub(super) fn candidates(text: impl Read) -> Result<Vec<u8>, ImportError> {
    let mut start = Vec::new();
    text.take(8).read_to_end(&mut start).map_err(ImportError::reading)?;
    start.make_ascii_lowercase();
    Ok(match start.strip_prefix(b"\"").unwrap_or(&start).strip_prefix(b"sep=") {
        Some(&[byte, ..]) if byte == b'\t' || (byte.is_ascii_punctuation() && byte != b'"') => {
            vec![byte]
        }
        _ => b",;\t|".to_vec(),
    })
}

pub(super) fn scan(
    mut text: impl BufRead,
    delimiter: u8,
    quotes: bool,
    visit: Visit<'_>,
) -> Result<(), ImportError> {
    let mut splitter =
        Splitter { delimiter, quotes, state: State::Start, cell: Vec::new(), row: Row::default() };
    splitter.row.restart(1);
    loop {
        let bytes = text.fill_buf().map_err(ImportError::reading)?;
        let length = bytes.len();
        if length == 0 {
            return splitter.finish(visit);
        }
        for &byte in bytes {
            if splitter.take(byte)? && splitter.end_row(visit)?.is_break() {
                return Ok(());
            }
        }
        // Once a buffer is enough to keep an endless cell from filling memory.
        splitter.row.check_room(splitter.cell.len())?;
        text.consume(length);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Nothing but spaces so far, so a quote would open the cell.
    Start,
    /// A row just ended with a carriage return, which a line feed may follow.
    Returned,
    Plain,
    Quoted,
    /// A quote inside quotes: either doubled, or the closing one.
    Quote,
    /// Spaces after the closing quote, which stood at this length of the cell.
    Closed(usize),
}

struct Splitter {
    delimiter: u8,
    /// Whether a quote can enclose a cell.
    quotes: bool,
    state: State,
    cell: Vec<u8>,
    row: Row,
}

impl Splitter {
    /// Returns whether the byte ended a row.
    fn take(&mut self, byte: u8) -> Result<bool, ImportError> {
        self.state = match (self.state, byte) {
            (State::Quoted, b'"') => State::Quote,
            (State::Quoted, _) | (State::Quote, b'"') => self.keep(byte, State::Quoted),
            (State::Returned, b'\n') => State::Start,
            (_, b'\n' | b'\r') => {
                self.end_cell()?;
                self.state = if byte == b'\r' { State::Returned } else { State::Start };
                return Ok(true);
            }
            _ if byte == self.delimiter => {
                self.end_cell()?;
                State::Start
            }
            (State::Start | State::Returned, b'"') if self.quotes => {
                self.cell.clear();
                State::Quoted
            }
            (State::Start | State::Returned, b' ') => self.keep(byte, State::Start),
            (State::Start | State::Returned | State::Plain, _) => self.keep(byte, State::Plain),
            (State::Quote, b' ') => self.keep(byte, State::Closed(self.cell.len())),
            (State::Closed(_), b' ') => self.keep(byte, self.state),
            (State::Quote, _) => self.unquote(self.cell.len(), byte)?,
            (State::Closed(length), _) => self.unquote(length, byte)?,
        };
        Ok(false)
    }

    fn keep(&mut self, byte: u8, next: State) -> State {
        self.cell.push(byte);
        next
    }

    /// Text follows the closing quote, as in `"Big" mug`, so the quotes were part of the text.
    fn unquote(&mut self, closed_at: usize, byte: u8) -> Result<State, ImportError> {
        // Across lines, it is far likelier that a stray quote has swallowed whole rows.
        if self.cell.iter().any(|byte| matches!(byte, b'\n' | b'\r')) {
            return Err(self.open_quote());
        }
        self.cell.insert(closed_at, b'"');
        self.cell.insert(0, b'"');
        Ok(self.keep(byte, State::Plain))
    }

    fn end_cell(&mut self) -> Result<(), ImportError> {
        if let State::Closed(length) = self.state {
            self.cell.truncate(length);
        }
        self.row.push(&String::from_utf8_lossy(&self.cell), CellKind::Text)?;
        self.cell.clear();
        Ok(())
    }

    fn end_row(&mut self, visit: Visit<'_>) -> Result<ControlFlow<()>, ImportError> {
        if self.row.number > limits::ROWS {
            let limit = limits::ROWS;
            return Err(ImportError::too_large(format!(
                "the file has more rows than the limit of {limit}; split it"
            )));
        }
        let flow = if self.row.is_blank() { ControlFlow::Continue(()) } else { visit(&self.row)? };
        self.row.restart(self.row.number + 1);
        Ok(flow)
    }

    fn finish(mut self, visit: Visit<'_>) -> Result<(), ImportError> {
        if self.state == State::Quoted {
            return Err(self.open_quote());
        }
        if self.cell.is_empty() && self.row.len() == 0 {
            return Ok(());
        }
        self.end_cell()?;
        self.end_row(visit).map(drop)
    }

    fn open_quote(&self) -> ImportError {
        ImportError::unreadable(format!(
            "row {}, column {} opens a quote that is not closed, so the rows after it cannot be \
             told apart; close or remove the quote, or pass --no-quotes if quotes are only text here",
            self.row.number,
            self.row.len() + 1
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Result<Vec<String>, ImportError> {
        let mut rows = Vec::new();
        scan(text.as_bytes(), b',', true, &mut |row| {
            let cells: Vec<_> = row.cells().map(|cell| cell.text).collect();
            rows.push(format!("{}:{}", row.number, cells.join("|")));
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(rows)
    }

    #[test]
    fn rows_are_numbered_as_a_spreadsheet_shows_them() {
        let read = rows("a,b\r\n\r\n\"c\nd\",e\r,,\n  \nf").unwrap();
        assert_eq!(read, ["1:a|b", "3:c\nd|e", "6:f"]);
    }

    #[test]
    fn quotes_may_be_doubled_padded_or_part_of_the_text() {
        let read = rows(r#""a ""b""", "c,d" ,12" pan,"Big" mug,"""#).unwrap();
        assert_eq!(read, [r#"1:a "b"|c,d|12" pan|"Big" mug|"#]);
    }

    #[test]
    fn an_open_quote_never_swallows_rows_unnoticed() {
        for text in ["a,b\nc,\"d\ne,f\n", "a,b\nc,\"d\ne,\"f\"\n"] {
            let error = rows(text).unwrap_err().to_string();
            assert!(error.starts_with("row 2, column 2 opens a quote"), "{error}");
        }
    }
}
