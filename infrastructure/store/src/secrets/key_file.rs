//! The text of a key file, however it was saved.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use zeroize::Zeroizing;

pub(super) const MAX_FILE_BYTES: usize = 64 * 1024;

/// Keys are ASCII, so a character that cannot be decoded is harmless in a comment and refused in a
/// key. UTF-16 is what `keys new > file` leaves in Windows PowerShell.
pub(super) fn read(path: &Path) -> io::Result<Zeroizing<String>> {
    // Both buffers are sized once, so that growing leaves no copy of a key behind.
    let mut bytes = Zeroizing::new(Vec::with_capacity(2 * MAX_FILE_BYTES));
    File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(io::Error::other("it is larger than 64 KiB"));
    }
    let mut text = Zeroizing::new(String::with_capacity(3 * bytes.len()));
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, ..] | [_, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, _, ..] => u16::from_be_bytes,
        _ => {
            for chunk in bytes.utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().first().map(|_| char::REPLACEMENT_CHARACTER));
            }
            return Ok(text);
        }
    };
    let decoded = char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit));
    text.extend(decoded.map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER)));
    Ok(text)
}
