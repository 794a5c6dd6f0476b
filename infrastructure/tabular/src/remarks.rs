//! Rows below the header that are not data.

use crate::cell::{number::Number, text};
use crate::columns::normalize;
use crate::reader::Reader;
use crate::table::Row;

/// Exports that were joined end to end repeat their header.
pub(crate) fn repeats_header(reader: &Reader, row: &Row) -> bool {
    let cells = row.cells().map(|cell| cell.text.trim_start_matches('\u{feff}'));
    cells.eq(reader.header.row.cells().map(|cell| cell.text))
}

/// The word `Total` and then only numbers, in a row that lacks what every row of data must have.
pub(crate) fn is_totals(reader: &Reader, row: &Row) -> bool {
    const LABELS: [&str; 4] = ["total", "totals", "subtotal", "grandtotal"];
    let mut filled = row.cells().filter_map(|cell| text::clean(cell.text));
    let is_label = |cell: &str| cell.len() < 16 && LABELS.contains(&normalize(cell).as_str());
    filled.next().is_some_and(|first| is_label(&first))
        && filled.all(|cell| Number::parse(&cell).is_some())
        && is_incomplete(reader, row)
}

/// A row that the layout knows as an export's remark, such as `2,record(s) downloaded`.
pub(crate) fn is_known(reader: &Reader, row: &Row) -> bool {
    let starts = &reader.layout.remarks;
    let is_remark = |cell: &str| starts.iter().any(|start| normalize(cell).starts_with(start));
    !starts.is_empty() && is_incomplete(reader, row) && row.cells().any(|it| is_remark(it.text))
}

fn is_incomplete(reader: &Reader, row: &Row) -> bool {
    let layout = &reader.layout;
    let is_empty = |field: usize| text::clean(reader.cell(field, row).text).is_none();
    // Of a record with several rows, the later ones need only the subject and the line.
    let in_every_row = |&field: &usize| {
        layout.list.is_none() || layout.fields[field].in_list || layout.subject == Some(field)
    };
    let mut required =
        reader.given().filter(|&field| layout.fields[field].needed_within == Some(0));
    required.any(|field| in_every_row(&field) && is_empty(field))
        || layout
            .choices
            .iter()
            .any(|choice| choice.iter().all(|field| in_every_row(field) && is_empty(*field)))
}
