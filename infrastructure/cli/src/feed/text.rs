//! Text as editors and shells save it.

use std::io::{self, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::exit::{Error, Exit};

pub(crate) const BYTE_ORDER_MARK: char = '\u{feff}';

/// Turns UTF-16 into UTF-8, and drops a byte-order mark. Anything else passes through unchecked.
pub(crate) fn decode(mut input: impl Read + 'static) -> io::Result<Box<dyn Read>> {
    let mut start = Vec::new();
    input.by_ref().take(4).read_to_end(&mut start)?;
    let refuse = |what: &str| {
        let why = format!("it is {what}, not JSON in UTF-8 or UTF-16");
        Err(io::Error::new(io::ErrorKind::InvalidData, why))
    };
    // JSON starts with an ASCII character, so zeros give UTF-16 away where it has no mark.
    let encoding = match start[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] | [1..=0x7f, 0, 0, 0] | [0, 0, 0, 1..=0x7f] => {
            return refuse("UTF-32");
        }
        [0x1f, 0x8b, ..] => return refuse("compressed with gzip"),
        [b'P', b'K', 3, 4] => return refuse("a zip archive or a workbook"),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => UTF_16BE,
        _ => {
            let rest = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&start).to_vec();
            return Ok(Box::new(Cursor::new(rest).chain(input)));
        }
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder.encoding(Some(encoding)).strip_bom(true);
    Ok(Box::new(decoder.build(Cursor::new(start).chain(input))))
}

/// A code page is not guessed at: a wrong guess would store wrong names.
pub(crate) fn utf8(bytes: &[u8]) -> Result<&str, String> {
    str::from_utf8(bytes).map_err(|error| {
        let (position, byte) = (error.valid_up_to() + 1, bytes[error.valid_up_to()]);
        format!("byte {position} (0x{byte:02X}) is not UTF-8; save the text as UTF-8")
    })
}

pub(crate) fn unreadable(name: &str, error: &io::Error) -> Error {
    let refused = error.kind() == io::ErrorKind::InvalidData;
    let exit = if refused { Exit::Refused } else { Exit::CouldNotRun };
    exit.because(format_args!("cannot read {name}: {error}"))
}
