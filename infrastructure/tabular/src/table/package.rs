//! A workbook as a zip archive.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};

use zip::ZipArchive;

use crate::error::{printable, quoted};
use crate::{ImportError, limits};

/// Whether the program that wrote the workbook left its formulas to the next spreadsheet.
pub(super) fn asks_to_be_computed(file: &File) -> Result<bool, ImportError> {
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    let Ok(mut part) = archive.by_name("xl/workbook.xml") else { return Ok(false) };
    let mut xml = Vec::new();
    part.read_to_end(&mut xml).map_err(damaged)?;
    let xml = String::from_utf8_lossy(&xml);
    let flag = xml.split_once(" fullCalcOnLoad=").and_then(|(_, rest)| rest.get(1..));
    Ok(flag.is_some_and(|flag| flag.starts_with(['1', 't'])))
}

/// Refuses a workbook that would unpack to too much, before any of it is held in memory.
pub(super) fn check_sizes(file: &File) -> Result<(), ImportError> {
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

pub(super) fn damaged(cause: impl Display) -> ImportError {
    let cause = printable(&cause.to_string());
    ImportError::unreadable(format!(
        "the file is not a readable .xlsx workbook ({cause}); save it as .xlsx or CSV"
    ))
}
