//! One row, and its form in the scratch file.

use crate::{ImportError, limits};

/// What a workbook knows about a cell. In a text file every cell is `Text`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CellKind {
    Text,
    /// Written here with a decimal point and no grouping, so never ambiguous.
    Number,
    /// A failed formula, such as `#REF!`.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cell<'a> {
    pub(crate) text: &'a str,
    pub(crate) kind: CellKind,
}

impl<'a> Cell<'a> {
    pub(crate) fn text(text: &'a str) -> Self {
        Self { text, kind: CellKind::Text }
    }
}

/// The cells share one buffer, so reading a row allocates nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Row {
    /// As a spreadsheet counts: from 1, blank rows included, a quoted line break not.
    pub(crate) number: u64,
    text: String,
    ends: Vec<(usize, CellKind)>,
}

impl Row {
    pub(crate) fn restart(&mut self, number: u64) {
        self.number = number;
        self.text.clear();
        self.ends.clear();
    }

    /// As `clone`, into the buffers that this row has.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.number = other.number;
        self.text.clone_from(&other.text);
        self.ends.clone_from(&other.ends);
    }

    pub(crate) fn has_line_break(&self) -> bool {
        self.text.contains('\n') || self.text.contains('\r')
    }

    pub(crate) fn push(&mut self, text: &str, kind: CellKind) -> Result<(), ImportError> {
        self.check_room(text.len())?;
        self.text.push_str(text);
        self.ends.push((self.text.len(), kind));
        Ok(())
    }

    /// Fails if a next cell of this size would pass a limit.
    pub(crate) fn check_room(&self, bytes: usize) -> Result<(), ImportError> {
        let excess = if bytes > limits::CELL_BYTES {
            let (column, limit) = (self.len() + 1, limits::CELL_BYTES / limits::KIB);
            format!(
                "a cell in column {column} over the limit of {limit} KiB; is a quote left open?"
            )
        } else if self.text.len() + bytes > limits::ROW_BYTES {
            format!("more text than the limit of {} MiB a row", limits::ROW_BYTES / limits::MIB)
        } else if self.len() >= limits::COLUMNS {
            format!("more cells than the limit of {}", limits::COLUMNS)
        } else {
            return Ok(());
        };
        Err(ImportError::too_large(format!("row {} has {excess}", self.number)))
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// About what the row takes in memory.
    pub(crate) fn weight(&self) -> usize {
        self.text.len() + size_of_val(self.ends.as_slice())
    }

    /// The number of cells up to the last that holds something.
    pub(crate) fn filled_len(&self) -> usize {
        (0..self.len())
            .rfind(|&column| !is_blank(self.cell(column).text))
            .map_or(0, |last| last + 1)
    }

    pub(crate) fn is_blank(&self) -> bool {
        is_blank(&self.text)
    }

    /// A cell past the end is empty: many programs leave those out.
    pub(crate) fn cell(&self, column: usize) -> Cell<'_> {
        let Some(&(end, kind)) = self.ends.get(column) else { return Cell::text("") };
        let start = if column == 0 { 0 } else { self.ends[column - 1].0 };
        Cell { text: &self.text[start..end], kind }
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// Writes the number, then each cell followed by a byte that UTF-8 never uses.
    pub(crate) fn pack(&self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.number.to_le_bytes());
        for cell in self.cells() {
            bytes.extend_from_slice(cell.text.as_bytes());
            bytes.push(match cell.kind {
                CellKind::Text => 0xFF,
                CellKind::Number => 0xFE,
                CellKind::Error => 0xFD,
            });
        }
    }

    pub(crate) fn unpack(bytes: &[u8]) -> Option<Self> {
        let (number, cells) = bytes.split_first_chunk()?;
        let mut text = Vec::with_capacity(cells.len());
        let mut ends = Vec::new();
        for &byte in cells {
            match byte {
                0xFF => ends.push((text.len(), CellKind::Text)),
                0xFE => ends.push((text.len(), CellKind::Number)),
                0xFD => ends.push((text.len(), CellKind::Error)),
                _ => text.push(byte),
            }
        }
        Some(Self {
            number: u64::from_le_bytes(*number),
            text: String::from_utf8(text).ok()?,
            ends,
        })
    }
}

/// DOS programs end a file with Ctrl-Z, and fixed-width exports pad with NUL.
fn is_blank(text: &str) -> bool {
    text.chars().all(|c| c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{feff}'))
}
