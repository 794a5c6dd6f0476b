//! Which encoding a text file is in.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::garbled;
use crate::{ImportError, limits};

const CHUNK: usize = 64 * limits::KIB;
/// How much text with bytes outside ASCII the code page is judged by.
const SAMPLE: usize = 256 * limits::KIB;

pub(crate) struct Decoding {
    encoding: &'static Encoding,
    marked: bool,
    /// If the bytes had to tell the code page, a piece of text to judge the guess by.
    pub(super) guessed: Option<String>,
}

impl Decoding {
    /// A byte-order mark decides, then the caller, then the whole file's bytes.
    pub(super) fn detect(
        file: &File,
        start: &[u8],
        given: Option<&'static Encoding>,
    ) -> Result<Self, ImportError> {
        if matches!(start, [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..]) {
            return Err(ImportError::unreadable("the file is UTF-32; save it as UTF-8"));
        }
        let mark = Encoding::for_bom(start).map(|(encoding, _)| encoding);
        let known = mark.or(given).or_else(|| unmarked_utf16(start));
        if known.is_none() && is_binary(start) {
            return Err(ImportError::unreadable("the file is neither text nor an .xlsx workbook"));
        }
        let mut decoding =
            Self { encoding: known.unwrap_or(UTF_8), marked: mark.is_some(), guessed: None };
        let mut damage = damaged_line(file, decoding.encoding).map_err(ImportError::reading)?;
        if damage.is_some() && known.is_none() {
            let sample = sample(file).map_err(ImportError::reading)?;
            if !is_mostly_utf8(&sample) {
                decoding = Self::guess(&sample)?;
                damage = damaged_line(file, decoding.encoding).map_err(ImportError::reading)?;
            }
        }
        match damage {
            None => Ok(decoding),
            Some(line) => Err(ImportError::unreadable(format!(
                "line {line} has a byte that is not valid {}; retype that text, or name the file's \
                 encoding with --encoding",
                decoding.name()
            ))),
        }
    }

    fn guess(sample: &[u8]) -> Result<Self, ImportError> {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(sample, false);
        let encoding = detector.guess(None, Utf8Detection::Deny);
        // The detector falls back on this one when it has too little to go by. No western
        // language has so many accents in a row.
        let longest_run = sample
            .split(u8::is_ascii)
            .map(|run| run.iter().filter(|&&byte| byte != 0xA0).count())
            .max();
        let fell_back = encoding == WINDOWS_1252 && longest_run > Some(4);
        // A few letters of one East Asian code page are also letters of the others.
        let too_few = sample.iter().filter(|byte| !byte.is_ascii()).count() < 20;
        if fell_back || (too_few && !encoding.is_single_byte()) {
            return Err(ImportError::ambiguous(
                "the file is not UTF-8, and has too little text to tell its code page; name it \
                 with --encoding, such as windows-1251, shift_jis or gbk",
            ));
        }
        let encoding = garbled::unless_mac_roman(garbled::unless_pounds(encoding, sample), sample)?;
        Ok(Self { encoding, marked: false, guessed: Some(garbled::example(encoding, sample)) })
    }

    pub(super) fn name(&self) -> &'static str {
        self.encoding.name()
    }

    pub(super) fn is_bare_utf8(&self) -> bool {
        self.encoding == UTF_8 && !self.marked
    }

    /// The file from its start, as UTF-8 without a byte-order mark.
    pub(super) fn read<'a>(&self, mut file: &'a File) -> Result<impl BufRead + 'a, ImportError> {
        file.rewind().map_err(ImportError::reading)?;
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder.encoding((self.encoding != UTF_8).then_some(self.encoding));
        decoder.utf8_passthru(true).strip_bom(true);
        Ok(BufReader::with_capacity(CHUNK, decoder.build(file)))
    }
}

/// Digits and delimiters have a zero high byte, so zeros crowd on one side.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |side: usize| start.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let crowded = |many: usize, few: usize| many > start.len() / 8 && many > few * 8;
    crowded(odd, even).then_some(UTF_16LE).or(crowded(even, odd).then_some(UTF_16BE))
}

fn is_binary(start: &[u8]) -> bool {
    let controls = start.iter().filter(|byte| matches!(byte, 1..=8 | 14..=25)).count();
    controls > 2 && controls > start.len() / 50
}

/// The first line that `encoding` cannot decode. Replacing such a byte would lose a letter unseen.
fn damaged_line(mut file: &File, encoding: &'static Encoding) -> io::Result<Option<usize>> {
    file.rewind()?;
    let mut input = BufReader::with_capacity(CHUNK, file);
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let mut text = String::with_capacity(CHUNK);
    let (mut feeds, mut returns) = (0, 0);
    loop {
        let bytes = input.fill_buf()?;
        let last = bytes.is_empty();
        text.clear();
        let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut text, last);
        input.consume(read);
        feeds += text.matches('\n').count();
        if feeds == 0 {
            returns += text.matches('\r').count();
        }
        match result {
            DecoderResult::Malformed(..) => {
                return Ok(Some(1 + if feeds > 0 { feeds } else { returns }));
            }
            DecoderResult::InputEmpty if last => return Ok(None),
            _ => {}
        }
    }
}

/// The lines that are not plain ASCII, wherever in the file they are.
fn sample(mut file: &File) -> io::Result<Vec<u8>> {
    file.rewind()?;
    let mut input = BufReader::with_capacity(CHUNK, file);
    let (mut sample, mut line) = (Vec::new(), Vec::new());
    while sample.len() < SAMPLE
        && input.by_ref().take(SAMPLE as u64).read_until(b'\n', &mut line)? > 0
    {
        if !line.is_ascii() {
            sample.extend_from_slice(&line);
        }
        line.clear();
    }
    Ok(sample)
}

/// Tells UTF-8 with a stray byte from a code page, where valid sequences are accidents.
fn is_mostly_utf8(sample: &[u8]) -> bool {
    let words = sample.split(|byte| b",;\t\r\n\" ".contains(byte)).filter(|word| !word.is_ascii());
    words.map(|word| if str::from_utf8(word).is_ok() { 1 } else { -1 }).sum::<i64>() >= 0
}
