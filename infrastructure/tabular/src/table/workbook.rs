//! Streams the rows of an xlsx sheet.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{BufReader, Seek};
use std::ops::ControlFlow;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::number_format::{Format, day_from_1904, spell};
use super::package::{self, damaged};
use super::{CellKind, Row, Visit};
use crate::error::quoted;
use crate::{ImportError, Kind, limits};

pub(crate) struct Workbook {
    book: Xlsx<BufReader<File>>,
    asks_to_be_computed: bool,
    header: u64,
    /// The columns that are read, and how.
    kinds: Vec<(usize, Kind)>,
    /// The cells that are merged with those below them, each with its last row. All from 0.
    merged: HashMap<(u32, u32), u32>,
    counted_from_1904: bool,
}

/// By column, a merged cell's value and the last row that shows it.
type Spanning = BTreeMap<usize, (String, CellKind, u64)>;

impl Workbook {
    pub(super) fn open(mut file: File) -> Result<Self, ImportError> {
        package::check_sizes(&file)?;
        let asks_to_be_computed = package::asks_to_be_computed(&file)?;
        file.rewind().map_err(ImportError::reading)?;
        Ok(Self {
            book: Xlsx::new(BufReader::new(file)).map_err(damaged)?,
            asks_to_be_computed,
            header: 0,
            kinds: Vec::new(),
            merged: HashMap::new(),
            counted_from_1904: false,
        })
    }

    /// The sheet that was asked for, else those a person would see.
    pub(super) fn sheets(&self, wanted: Option<&str>) -> Result<Vec<String>, ImportError> {
        let all =
            || self.book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let Some(wanted) = wanted else {
            let visible = all().filter(|sheet| sheet.visible == SheetVisible::Visible);
            return Ok(visible.map(|sheet| sheet.name.clone()).collect());
        };
        if let Some(sheet) = all().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase())
        {
            return Ok(vec![sheet.name.clone()]);
        }
        let names: Vec<_> = all().map(|sheet| quoted(&sheet.name)).collect();
        Err(ImportError::Usage(format!(
            "there is no sheet {}; the sheets are {}",
            quoted(wanted),
            names.join(", ")
        )))
    }

    pub(super) fn scan(&mut self, sheet: &str, visit: Visit<'_>) -> Result<(), ImportError> {
        let from_1904 = self.book.has_1904_epoch();
        let mut cells = self.book.worksheet_cells_reader(sheet).map_err(damaged)?;
        let formats: Vec<_> = cells.styles().iter().map(Format::of).collect();
        let (mut row, mut spanning) = (Row::default(), Spanning::new());
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let position = cell.get_position();
            let (number, column) = (u64::from(position.0) + 1, position.1 as usize);
            let read_as = self.kinds.iter().find(|(at, _)| *at == column && number > self.header);
            let read_as = read_as.map(|(_, kind)| *kind);
            let format = formats.get(style).unwrap_or(&Format::Plain);
            let (mut text, kind) = spell(cell.get_value(), format, read_as);
            if text.is_empty() {
                continue;
            }
            if from_1904
                && matches!(read_as, Some(Kind::Date | Kind::Timestamp))
                && let Some(day) = day_from_1904(&text)
            {
                (text, self.counted_from_1904) = (day.into(), true);
            }
            if (number, column) < (row.number, row.len()) || number > limits::ROWS {
                return Err(damaged(format!("a cell of row {number} is out of place")));
            }
            if number > row.number {
                if end_row(&mut row, &spanning, visit)?.is_break() {
                    return Ok(());
                }
                spanning.retain(|_, (.., last)| *last >= number);
                row.restart(number);
            }
            fill(&mut row, column, &spanning)?;
            row.push(&text, kind)?;
            if let Some(&last) = self.merged.get(&position).filter(|_| number > self.header) {
                spanning.insert(column, (text.into_owned(), kind, u64::from(last) + 1));
            }
        }
        end_row(&mut row, &spanning, visit).map(drop)
    }

    /// Tells the workbook what its columns hold below the `header` row, before they are read.
    pub(crate) fn prepare(
        &mut self,
        sheet: &str,
        header: u64,
        kinds: Vec<(usize, Kind)>,
    ) -> Result<(), ImportError> {
        (self.header, self.kinds) = (header, kinds);
        let merged = self.book.merge_cells_by_sheet_name(sheet).map_err(damaged)?;
        let tall = merged.into_iter().filter(|area| area.end.0 > area.start.0);
        self.merged = tall.map(|area| (area.start, area.end.0)).collect();
        self.require_results(sheet)
    }

    pub(super) fn note(&self) -> Option<String> {
        let note = "the workbook counts its days from 1904, and its day numbers are read that way";
        self.counted_from_1904.then(|| note.to_owned())
    }

    /// A program that writes formulas may not compute them. It leaves their results out, or writes
    /// zero and asks the next spreadsheet to compute everything.
    fn require_results(&mut self, sheet: &str) -> Result<(), ImportError> {
        // By column, the first formula that gave zero, until another gives something else.
        let mut zeros: BTreeMap<usize, Option<u64>> = BTreeMap::new();
        let mut cells = self.book.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let (row, column) = (u64::from(cell.pos.0) + 1, cell.pos.1 as usize);
            if cell.formula.is_none() || self.kinds.iter().all(|(used, _)| *used != column) {
                continue;
            }
            match &*spell(&cell.value, &Format::Plain, None).0 {
                _ if cell.value == DataRef::Empty => return Err(uncomputed(row, column)),
                "0" => _ = zeros.entry(column).or_insert(Some(row)),
                _ => _ = zeros.insert(column, None),
            }
        }
        let never_computed = zeros.into_iter().find_map(|(column, row)| Some((row?, column)));
        match never_computed.filter(|_| self.asks_to_be_computed) {
            Some((row, column)) => Err(uncomputed(row, column)),
            None => Ok(()),
        }
    }
}

/// Adds the cells up to `column` that the sheet has left out: empty, or part of a merged one.
fn fill(row: &mut Row, column: usize, spanning: &Spanning) -> Result<(), ImportError> {
    while row.len() < column {
        match spanning.get(&row.len()) {
            Some((text, kind, _)) => row.push(text, *kind)?,
            None => row.push("", CellKind::Text)?,
        }
    }
    Ok(())
}

fn end_row(
    row: &mut Row,
    spanning: &Spanning,
    visit: Visit<'_>,
) -> Result<ControlFlow<()>, ImportError> {
    if row.is_blank() {
        return Ok(ControlFlow::Continue(()));
    }
    fill(row, spanning.last_key_value().map_or(0, |(column, _)| column + 1), spanning)?;
    visit(row)
}

fn uncomputed(row: u64, column: usize) -> ImportError {
    ImportError::unreadable(format!(
        "row {row}, column {} has a formula with no saved result; open the workbook in a \
         spreadsheet, recalculate it and save it",
        column + 1
    ))
}
