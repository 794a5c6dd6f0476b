//! Two stray quotes, rows apart, make one well-formed cell of everything between them.

use crate::cell::{date::Moment, number::Number};
use crate::error::quoted;
use crate::reader::Reader;
use crate::table::Row;
use crate::{ImportError, Kind};

/// Stops at a cell with line breaks if its lines, with the cells around it, are rows themselves.
pub(super) fn check(reader: &Reader, row: &Row, delimiter: char) -> Result<(), ImportError> {
    if !row.has_line_break() {
        return Ok(());
    }
    let cells: Vec<_> = row.cells().map(|cell| cell.text).collect();
    for (column, cell) in cells.iter().enumerate() {
        let mut lines: Vec<Vec<_>> =
            cell.split(['\r', '\n']).map(|line| line.split(delimiter).collect()).collect();
        let [first, .., last] = lines.as_mut_slice() else { continue };
        first.splice(..0, cells[..column].iter().copied());
        last.extend(&cells[column + 1..]);
        let is_row = |line: &Vec<&str>| is_row(reader, line, &cells);
        if is_row(&lines[0]) && lines[1..].iter().any(is_row) {
            return Err(ImportError::unreadable(format!(
                "row {}, column {} opens a quote that closes in a later row, and so swallows \
                 whole rows; remove the quote, or pass --no-quotes if quotes are only text here",
                row.number,
                quoted(reader.header.title(column))
            )));
        }
    }
    Ok(())
}

/// Whether the line reaches every required column, and has as many figures as a row must have.
fn is_row(reader: &Reader, line: &[&str], whole: &[&str]) -> bool {
    let fields = &reader.layout.fields;
    let required = || {
        let columns =
            reader.given().filter_map(|field| Some((field, reader.sources[field].column()?)));
        columns.filter(|&(field, _)| fields[field].needed_within == Some(0))
    };
    let is_figure =
        |cell: &&&str| Number::parse(cell.trim()).is_some() || Moment::parse(cell).is_some();
    let figures = required().filter(|&(field, _)| fields[field].kind != Kind::Text).count();
    // Prose with a few commas has no order number where the row has one.
    let has_digit = |cells: &[&str], column: usize| {
        cells.get(column).is_some_and(|cell| cell.contains(|c: char| c.is_ascii_digit()))
    };
    let subject = reader.layout.subject.and_then(|field| reader.sources[field].column());
    let width = if figures > 1 {
        required().map(|(_, at)| at + 1).max().unwrap_or(0)
    } else {
        reader.width
    };
    line.len() >= width.max(2)
        && line.iter().filter(is_figure).count() >= figures
        && subject.is_none_or(|column| column > 0 || has_digit(line, 0) || !has_digit(whole, 0))
}
