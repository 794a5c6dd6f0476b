//! Streams the rows of an xlsx sheet.

use std::borrow::Cow;
use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Style, Xlsx};
use zip::ZipArchive;

use super::{CellKind, Row, Visit};
use crate::error::{printable, quoted};
use crate::{ImportError, limits};

pub(crate) struct Workbook(Xlsx<BufReader<File>>);

impl Workbook {
    pub(super) fn open(mut file: File) -> Result<Self, ImportError> {
        check_sizes(&file)?;
        file.rewind().map_err(ImportError::reading)?;
        Xlsx::new(BufReader::new(file)).map(Self).map_err(damaged)
    }

    /// The sheet that was asked for, else those a person would see.
    pub(super) fn sheets(&self, wanted: Option<&str>) -> Result<Vec<String>, ImportError> {
        let all =
            || self.0.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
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
        let mut cells = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
        let formats: Vec<_> = cells.styles().iter().map(Format::of).collect();
        let mut row = Row::default();
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let (text, kind) =
                spell(cell.get_value(), formats.get(style).copied().unwrap_or(Format::Plain));
            if text.is_empty() {
                continue;
            }
            let (number, column) =
                (u64::from(cell.get_position().0) + 1, cell.get_position().1 as usize);
            if (number, column) < (row.number, row.len()) || number > limits::ROWS {
                return Err(damaged(format!("a cell of row {number} is out of place")));
            }
            if number > row.number {
                if !row.is_blank() && visit(&row)?.is_break() {
                    return Ok(());
                }
                row.restart(number);
            }
            while row.len() < column {
                row.push("", CellKind::Text)?;
            }
            row.push(&text, kind)?;
        }
        if row.is_blank() { Ok(()) } else { visit(&row).map(drop) }
    }

    /// A program that writes formulas may not compute them, and their cells would pass for empty.
    pub(crate) fn require_results(
        &mut self,
        sheet: &str,
        columns: &[usize],
    ) -> Result<(), ImportError> {
        let mut cells = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let (row, column) = (u64::from(cell.pos.0) + 1, cell.pos.1 as usize);
            if cell.formula.is_some() && cell.value == DataRef::Empty && columns.contains(&column) {
                return Err(ImportError::unreadable(format!(
                    "row {row}, column {} has a formula with no saved result; open the workbook \
                     in a spreadsheet and save it",
                    column + 1
                )));
            }
        }
        Ok(())
    }
}

/// The number formats that change what a cell means to the person who sees it.
#[derive(Clone, Copy)]
enum Format {
    Plain,
    /// 0.15 shows as `15%`.
    Percent,
    /// 501 shows as `00501`.
    Padded(usize),
}

impl Format {
    fn of(style: &Style) -> Self {
        let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
        // A quoted or escaped percent sign is only a label, and scales nothing.
        if code.split('"').step_by(2).any(|part| part.replace("\\%", "").contains('%')) {
            Self::Percent
        } else if (2..=40).contains(&code.len()) && code.bytes().all(|byte| byte == b'0') {
            Self::Padded(code.len())
        } else {
            Self::Plain
        }
    }
}

fn spell<'a>(value: &'a DataRef<'_>, format: Format) -> (Cow<'a, str>, CellKind) {
    match value {
        DataRef::Empty => ("".into(), CellKind::Text),
        DataRef::SharedString(text) => ((*text).into(), CellKind::Text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text.into(), CellKind::Text)
        }
        DataRef::Bool(value) => (value.to_string().into(), CellKind::Text),
        DataRef::Int(value) => (value.to_string().into(), CellKind::Number),
        DataRef::Float(value) => (spell_number(*value, format).into(), CellKind::Number),
        DataRef::DateTime(moment) => match spell_moment(moment) {
            Some(text) => (text.into(), CellKind::Text),
            None => (spell_number(moment.as_f64(), Format::Plain).into(), CellKind::Number),
        },
        DataRef::Error(error) => (error.to_string().into(), CellKind::Error),
    }
}

/// A spreadsheet keeps 15 digits. The rest of a float is noise: 0.1 + 0.2 shows as 0.3.
fn spell_number(value: f64, format: Format) -> String {
    let shown = |value: f64| format!("{value:.14e}").parse().unwrap_or(value);
    match format {
        _ if value.abs() >= 1e15 => format!("{:E}", shown(value)).replace('E', "E+"),
        Format::Percent => format!("{}%", shown(value * 100.0)),
        Format::Padded(width) => format!("{:0width$}", shown(value)),
        Format::Plain => shown(value).to_string(),
    }
}

fn spell_moment(moment: &ExcelDateTime) -> Option<String> {
    // From the first day of the calendar through 9999-12-31. Below that is a time of day.
    if moment.is_duration() || !(1.0..2_958_466.0).contains(&moment.as_f64()) {
        return None;
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    Some(match (hour, minute, second, milli) {
        (0, 0, 0, 0) => date,
        (.., 0) => format!("{date} {hour:02}:{minute:02}:{second:02}"),
        _ => format!("{date} {hour:02}:{minute:02}:{second:02}.{milli:03}"),
    })
}

/// Refuses a workbook that would unpack to too much, before any of it is held in memory.
fn check_sizes(file: &File) -> Result<(), ImportError> {
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    let too_large =
        |excess: String| ImportError::too_large(format!("{excess}; save the sheet as CSV"));
    if archive.decompressed_size().is_some_and(|size| size > limits::UNPACKED_BYTES.into()) {
        let limit = limits::UNPACKED_BYTES >> 30;
        return Err(too_large(format!(
            "the workbook unpacks to more than the limit of {limit} GiB"
        )));
    }
    let mut room = limits::UNPACKED_BYTES;
    for index in 0..archive.len() {
        let name = archive.name_for_index(index).transpose().map_err(damaged)?;
        let name = name.unwrap_or_default().to_lowercase();
        let part = archive.by_index(index).map_err(damaged)?;
        let resident = ["sharedstrings.xml", "styles.xml", "workbook.xml", ".rels"];
        let limit = if resident.iter().any(|ending| name.ends_with(ending)) {
            limits::RESIDENT_PART_BYTES
        } else {
            room
        };
        let believable = part.compressed_size().saturating_mul(limits::PACKING_RATIO);
        let limit = limit.min(room).min(believable.max(limits::PACKING_RATIO_FROM_BYTES));
        // The declared size is checked for speed, and the real one because the declared may lie.
        let size =
            if part.size() > limit { part.size() } else { measure(part.take(limit + 1), &name)? };
        if size > limit {
            let (name, limit) = (quoted(&name), limit >> 20);
            return Err(too_large(format!(
                "the workbook's part {name} unpacks to more than its limit of {limit} MiB"
            )));
        }
        room -= size;
    }
    Ok(())
}

/// The unpacked size. Also refuses an endless run of text, which the XML reader would hold whole.
fn measure(part: impl Read, name: &str) -> Result<u64, ImportError> {
    let holds_cells = name.contains("worksheets/") || name.ends_with("sharedstrings.xml");
    let mut part = BufReader::with_capacity(64 * limits::KIB, part);
    let (mut size, mut run) = (0, 0);
    loop {
        let bytes = part.fill_buf().map_err(damaged)?;
        let length = bytes.len();
        if length == 0 {
            return Ok(size);
        }
        run = if bytes.contains(&b'<') { 0 } else { run + length };
        if holds_cells && run > limits::ROW_BYTES {
            let limit = limits::CELL_BYTES / limits::KIB;
            return Err(ImportError::too_large(format!(
                "the workbook has a cell over the limit of {limit} KiB"
            )));
        }
        size += length as u64;
        part.consume(length);
    }
}

fn damaged(cause: impl Display) -> ImportError {
    let cause = printable(&cause.to_string());
    ImportError::unreadable(format!(
        "the file is not a readable .xlsx workbook ({cause}); save it as .xlsx or CSV"
    ))
}
