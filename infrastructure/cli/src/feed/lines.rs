//! Splits text into numbered lines, never holding more than one.

use std::io::{self, BufRead, BufReader, Read};

pub(super) const MAX_LINE_BYTES: usize = ladework_bus::MAX_PAYLOAD_BYTES;

/// A line that is not blank.
pub(super) struct Line<'a> {
    /// From 1, as an editor counts.
    pub(super) number: u64,
    /// Without the white space around it. Only the start of a line that is too long.
    pub(super) bytes: &'a [u8],
    pub(super) too_long: bool,
}

/// Lines end with LF, CRLF or CR.
pub(super) struct Lines {
    input: BufReader<Box<dyn Read>>,
    line: Vec<u8>,
    number: u64,
    after_return: bool,
}

impl Lines {
    pub(super) fn new(input: Box<dyn Read>) -> Self {
        let input = BufReader::with_capacity(1 << 18, input);
        Self { input, line: Vec::new(), number: 0, after_return: false }
    }

    pub(super) fn next(&mut self) -> io::Result<Option<Line<'_>>> {
        while self.read_line()? {
            let too_long = self.line.len() > MAX_LINE_BYTES;
            if too_long || !trim(&self.line).is_empty() {
                return Ok(Some(Line { number: self.number, bytes: trim(&self.line), too_long }));
            }
        }
        Ok(None)
    }

    /// Whether the next line has yet to arrive.
    pub(super) fn would_wait(&self) -> bool {
        memchr::memchr2(b'\n', b'\r', self.input.buffer().trim_ascii_start()).is_none()
    }

    fn read_line(&mut self) -> io::Result<bool> {
        self.line.clear();
        self.number += 1;
        loop {
            let buffer = match self.input.fill_buf() {
                Ok([]) => return Ok(!self.line.is_empty()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            let room = MAX_LINE_BYTES + 1 - self.line.len();
            self.line.extend_from_slice(&buffer[..length.min(room)]);
            self.after_return = buffer.get(length) == Some(&b'\r');
            self.input.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}

/// Joining files leaves byte-order marks at the start of lines, and on DOS a Ctrl-Z at the end.
fn trim(line: &[u8]) -> &[u8] {
    let line = line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line);
    line.strip_suffix(b"\x1a").unwrap_or(line).trim_ascii()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Hands over one byte at a time, as a slow pipe may.
    struct Trickle(std::vec::IntoIter<u8>);

    impl Read for Trickle {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            Ok(self.0.next().map(|byte| buffer[0] = byte).iter().count())
        }
    }

    #[test]
    fn a_line_ending_that_is_split_between_reads_counts_once() {
        let text = b"a\r\n\r\n b \rc\n\n\xef\xbb\xbfd\r\n\x1a".to_vec();
        let mut lines = Lines::new(Box::new(Trickle(text.into_iter())));
        let mut seen = Vec::new();
        while let Some(line) = lines.next().unwrap() {
            seen.push(format!("{}{}", line.number, line.bytes.escape_ascii()));
        }
        assert_eq!(seen, ["1a", "3b", "4c", "6d"]);
    }

    #[test]
    fn a_line_past_the_limit_is_passed_over_without_being_held() {
        let longest = io::repeat(b'x').take(MAX_LINE_BYTES as u64).chain(&b"\n"[..]);
        let endless = io::repeat(b'x').take(3 * MAX_LINE_BYTES as u64).chain(&b"\nlast"[..]);
        let mut lines = Lines::new(Box::new(longest.chain(endless)));
        assert!(!lines.next().unwrap().unwrap().too_long);
        let line = lines.next().unwrap().unwrap();
        assert_eq!((line.too_long, line.bytes.len()), (true, MAX_LINE_BYTES + 1));
        assert_eq!(lines.next().unwrap().unwrap().bytes, b"last");
    }
}
