//! What the person importing a file says about it.

use std::path::PathBuf;

use encoding_rs::Encoding;
use jiff::tz::TimeZone;

use crate::error::quoted;
use crate::{DateOrder, DecimalMark, ImportError};

/// Settles what a file leaves open. Messages name each option by its command-line flag.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Pairs of a field and the column that holds it, by its header or its number from 1.
    pub map: Vec<(String, String)>,
    /// Pairs of a field and the value it has in every row, whatever the file says.
    pub set: Vec<(String, String)>,
    /// Columns to leave unread, each by its header or by the field it would fill.
    pub ignore: Vec<String>,
    /// How to read `01/02/2024`. Left out, the file must tell.
    pub date_order: Option<DateOrder>,
    /// How to read `1.234`. Left out, the file must tell.
    pub decimal_mark: Option<DecimalMark>,
    /// The IANA zone of times that carry no offset. UTC if left out.
    pub time_zone: Option<String>,
    /// The encoding of a text file with no byte-order mark, such as `windows-1250`.
    pub encoding: Option<String>,
    /// Whether quotes in a text file are only text, and never enclose a cell.
    pub no_quotes: bool,
    /// The sheet of a workbook. Left out, the one whose header fits.
    pub sheet: Option<String>,
    /// Where to write the refused rows, with their reasons.
    pub rejects: Option<PathBuf>,
}

impl Options {
    pub(crate) fn zone(&self) -> Result<TimeZone, ImportError> {
        let Some(name) = &self.time_zone else { return Ok(TimeZone::UTC) };
        TimeZone::get(name).map_err(|_| {
            ImportError::Usage(format!(
                "--time-zone {} is not a known zone; write one like Europe/Berlin",
                quoted(name)
            ))
        })
    }

    pub(crate) fn known_encoding(&self) -> Result<Option<&'static Encoding>, ImportError> {
        let Some(label) = &self.encoding else { return Ok(None) };
        // The Windows names of these code pages are not among the web's labels.
        let web = match label.to_ascii_lowercase().as_str() {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            _ => label,
        };
        Encoding::for_label_no_replacement(web.as_bytes()).map(Some).ok_or_else(|| {
            ImportError::Usage(format!(
                "--encoding {} is not a known encoding; write one like windows-1252 or shift_jis",
                quoted(label)
            ))
        })
    }
}

/// What becomes of the commands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Mode {
    /// They run before the import returns.
    #[default]
    Run,
    /// They are queued for a worker.
    Enqueue,
    /// Their handlers run, and nothing is committed.
    DryRun,
}
