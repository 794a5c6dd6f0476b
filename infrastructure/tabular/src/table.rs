//! A file as rows of cells, whatever it was saved as.

mod delimited;
mod encoding;
mod garbled;
mod number_format;
mod package;
mod row;
mod workbook;

use std::fs::File;
use std::io::{self, Read, Seek};
use std::ops::ControlFlow;
use std::path::Path;

pub(crate) use self::row::{Cell, CellKind, Row};
use self::{encoding::Decoding, workbook::Workbook};
use crate::{ImportError, Options, limits};

/// Takes each row that is not blank, and says whether to go on.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&Row) -> Result<ControlFlow<()>, ImportError>;

pub(crate) enum Table {
    Text { file: File, decoding: Decoding, quotes: bool },
    Workbook(Box<Workbook>),
}

/// One way to see a file as a grid. The header decides which is right.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum View {
    Delimited(u8),
    Sheet(String),
}

impl Table {
    /// Opens a file by its content, since extensions lie. `-` is standard input.
    pub(crate) fn open(path: &Path, options: &Options) -> Result<Self, ImportError> {
        let encoding = options.known_encoding()?;
        let mut file = seekable(path).map_err(|cause| ImportError::file("read", path, cause))?;
        if file.metadata().map_err(ImportError::reading)?.len() > limits::FILE_BYTES {
            let limit = limits::FILE_BYTES >> 30;
            return Err(ImportError::too_large(format!(
                "the file is over the limit of {limit} GiB; split it"
            )));
        }
        let mut start = Vec::new();
        (&file).take(4096).read_to_end(&mut start).map_err(ImportError::reading)?;
        file.rewind().map_err(ImportError::reading)?;

        let other = match start.as_slice() {
            [b'P', b'K', 3, 4, ..] => return Ok(Self::Workbook(Box::new(Workbook::open(file)?))),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "an old .xls workbook, or one with a password",
            [0x1F, 0x8B, ..] => "compressed with gzip",
            [b'%', b'P', b'D', b'F', ..] => "a PDF",
            _ => {
                return Ok(Self::Text {
                    decoding: Decoding::detect(&file, &start, encoding)?,
                    file,
                    quotes: !options.no_quotes,
                });
            }
        };
        Err(ImportError::unreadable(format!("the file is {other}; save it as CSV or .xlsx")))
    }

    pub(crate) fn views(&mut self, sheet: Option<&str>) -> Result<Vec<View>, ImportError> {
        match self {
            Self::Workbook(book) => Ok(book.sheets(sheet)?.into_iter().map(View::Sheet).collect()),
            Self::Text { .. } if sheet.is_some() => {
                Err(ImportError::Usage("--sheet is for workbooks, and this file is text".into()))
            }
            Self::Text { file, decoding, .. } => {
                let delimiters = delimited::candidates(decoding.read(file)?)?;
                Ok(delimiters.into_iter().map(View::Delimited).collect())
            }
        }
    }

    /// Reads from the top, in constant memory.
    pub(crate) fn scan(&mut self, view: &View, visit: Visit<'_>) -> Result<(), ImportError> {
        match (self, view) {
            (Self::Text { file, decoding, quotes }, View::Delimited(delimiter)) => {
                delimited::scan(decoding.read(file)?, *delimiter, *quotes, visit)
            }
            (Self::Workbook(book), View::Sheet(name)) => book.scan(name, visit),
            _ => unreachable!("a view comes from its own table"),
        }
    }

    /// How the file is being read, for the report.
    pub(crate) fn describe(&self, view: &View) -> String {
        let grid = match view {
            View::Sheet(name) => return format!("xlsx, sheet {}", crate::error::quoted(name)),
            View::Delimited(b',') => "commas".to_owned(),
            View::Delimited(b';') => "semicolons".to_owned(),
            View::Delimited(b'\t') => "tabs".to_owned(),
            View::Delimited(other) => format!("{:?}", char::from(*other)),
        };
        match self {
            Self::Text { decoding, .. } => format!("CSV with {grid}, {}", decoding.name()),
            Self::Workbook(_) => grid,
        }
    }

    /// What to tell the user about a code page that the bytes had to tell, or a workbook's days.
    pub(crate) fn note(&self) -> Option<String> {
        let decoding = match self {
            Self::Text { decoding, .. } => decoding,
            Self::Workbook(book) => return book.note(),
        };
        let (name, example) = (decoding.name(), decoding.guessed.as_ref()?);
        Some(format!(
            "the file is not UTF-8 and is read as {name}, which gives {example}; if that is \
             wrong, pass --encoding"
        ))
    }

    /// Whether a spreadsheet is the likely source, and so needs a byte-order mark to read UTF-8.
    pub(crate) fn wants_mark(&self) -> bool {
        !matches!(self, Self::Text { decoding, .. } if decoding.is_bare_utf8())
    }
}

/// The file is read more than once, so a pipe is copied first.
fn seekable(path: &Path) -> io::Result<File> {
    let stream: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        let file = File::open(path)?;
        if file.metadata()?.is_file() {
            return Ok(file);
        }
        Box::new(file)
    };
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut stream.take(limits::FILE_BYTES + 1), &mut copy)?;
    copy.rewind()?;
    Ok(copy)
}
