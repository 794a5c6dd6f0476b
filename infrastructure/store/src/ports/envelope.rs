//! The columns that a command has in every table that it passes through.

use std::time::Duration;

use ladework_bus::Caller;
use ladework_bus::ports::Envelope;

use crate::CellType::{Integer, Text, Timestamp, Uuid};
use crate::{Cell, CellType, Error, Row};

pub(crate) const COLUMNS: [(&str, CellType); 13] = [
    ("id", Uuid),
    ("command", Text),
    ("version", Integer),
    ("subject", Text),
    ("payload", Text),
    ("key", Text),
    ("fingerprint", Text),
    ("priority", Integer),
    ("run_at", Timestamp),
    ("caller", Text),
    ("correlation", Uuid),
    ("causation", Uuid),
    ("accepted_at", Timestamp),
];

/// [`COLUMNS`] as a list for SQL.
pub(crate) const NAMES: &str = "id, command, version, subject, payload, key, fingerprint, \
                                priority, run_at, caller, correlation, causation, accepted_at";

/// The index of the first column after them.
pub(crate) const NEXT: usize = COLUMNS.len();

/// A command that is done needs neither its payload nor its fingerprint, which its key keeps.
pub(crate) fn cells(envelope: &Envelope, with_payload: bool) -> [Cell; NEXT] {
    [
        envelope.id.into(),
        (*envelope.name).into(),
        envelope.version.into(),
        envelope.subject.as_str().into(),
        if with_payload { envelope.payload.as_str() } else { "" }.into(),
        envelope.key.as_deref().into(),
        envelope.fingerprint.as_deref().filter(|_| with_payload).into(),
        i64::from(envelope.priority).into(),
        envelope.run_at.into(),
        envelope.caller.stored().as_deref().into(),
        (envelope.correlation != envelope.id).then_some(envelope.correlation).into(),
        envelope.causation.into(),
        envelope.accepted_at.into(),
    ]
}

/// Reads the first cells of a row. What a caller's own SQL can put there never fails this: it must
/// reach the dead list, not stop the worker.
pub(crate) fn read(row: &mut Row) -> Result<Envelope, Error> {
    let mut envelope = Envelope::new(
        row.take(0)?,
        text(row.take(1)?).unwrap_or_default().into(),
        row.take(2).unwrap_or(u32::MAX),
        text(row.take(3)?).unwrap_or_default().as_str().into(),
        text(row.take(4)?).unwrap_or_default(),
        row.take(12).unwrap_or_default(),
    );
    envelope.key = text(row.take(5)?);
    envelope.fingerprint = text(row.take(6)?);
    envelope.priority = u8::try_from(row.take::<i64>(7)?.max(0)).unwrap_or(u8::MAX);
    envelope.run_at = row.take(8).unwrap_or_default();
    envelope.caller = Caller::from_stored(text(row.take(9)?).as_deref(), &envelope.subject);
    envelope.correlation = row.take::<Option<_>>(10)?.unwrap_or(envelope.id);
    envelope.causation = row.take(11)?;
    Ok(envelope)
}

/// SQLite stores text that is not UTF-8. Escaped, it keeps its bytes and is no longer JSON.
fn text(cell: Cell) -> Option<String> {
    match cell {
        Cell::Text(text) => Some(text),
        Cell::Bytes(bytes) => Some(bytes.escape_ascii().to_string()),
        _ => None,
    }
}

pub(crate) fn errors_cell(errors: &[String]) -> Cell {
    const LONGEST: usize = 2000;
    if errors.is_empty() {
        return Cell::Null;
    }
    let cut: Vec<_> = errors.iter().map(|it| &it[..it.floor_char_boundary(LONGEST)]).collect();
    crate::driver::list(&cut)
}

pub(crate) fn errors(cell: Cell) -> Vec<String> {
    text(cell).map(|json| serde_json::from_str(&json).unwrap_or(vec![json])).unwrap_or_default()
}

pub(crate) fn micros(duration: Duration) -> i64 {
    i64::try_from(duration.as_micros()).unwrap_or(i64::MAX)
}
