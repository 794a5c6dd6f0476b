//! Turns groups of rows into checked commands, a bounded batch at a time.

use std::collections::hash_map::Entry as Slot;
use std::sync::Arc;

use foldhash::HashMap;
use ladework_bus::{Accepted, Caller, Dispatcher, Failure, Json, Payload};

use crate::reader::Reader;
use crate::spool::{Groups, Place, Rows};
use crate::table::Row;
use crate::{ImportError, Problem, Record, limits};

/// Enough for the commands of a batch to share commits.
const BATCH_GROUPS: usize = 512;
const BATCH_BYTES: usize = 2 * limits::MIB;

/// The records of one subject, which must run in this order.
pub(crate) type Sequence = Vec<Entry>;

/// One record, on its way from rows to an outcome.
pub(crate) struct Entry {
    pub(crate) rows: Vec<Row>,
    pub(crate) warnings: Vec<Problem>,
    pub(crate) state: State,
}

pub(crate) enum State {
    Ready(Box<Accepted>),
    Imported,
    Duplicate,
    Refused(Vec<Problem>),
    /// More rows of a record that was already counted as refused.
    RefusedRest,
    /// The command could not run.
    Failed(String),
}

pub(crate) struct Batches {
    reader: Arc<Reader>,
    dispatcher: Dispatcher,
    caller: Caller,
    groups: Groups,
    /// What is left of a group that is too large to hold.
    excess: std::vec::IntoIter<Place>,
}

impl Batches {
    pub(crate) fn new(
        reader: Arc<Reader>,
        dispatcher: Dispatcher,
        caller: Caller,
        groups: Groups,
    ) -> Self {
        Self { reader, dispatcher, caller, groups, excess: Vec::new().into_iter() }
    }

    /// The next batch, which is empty at the end. This blocks.
    pub(crate) fn next(&mut self) -> Result<Vec<Sequence>, ImportError> {
        let (mut batch, mut bytes) = (Vec::new(), 0);
        while batch.len() < BATCH_GROUPS && bytes < BATCH_BYTES {
            let sequence = match self.excess.next() {
                Some(place) => self.too_large(place, self.reader.layout.list.is_none())?,
                None => match self.groups.next()? {
                    None => break,
                    Some(Rows::Held(rows)) => self.sequence(rows),
                    Some(Rows::TooMany(places)) => {
                        self.excess = places.into_iter();
                        let Some(first) = self.excess.next() else { continue };
                        self.too_large(first, true)?
                    }
                },
            };
            bytes += sequence.iter().flat_map(|entry| &entry.rows).map(Row::weight).sum::<usize>();
            batch.push(sequence);
        }
        Ok(batch)
    }

    fn too_large(&mut self, place: Place, starts_record: bool) -> Result<Sequence, ImportError> {
        let rows = vec![self.groups.row(place)?];
        let (count, size) = (limits::GROUP_ROWS, limits::GROUP_BYTES / limits::MIB);
        let message = format!("has more than the limit of {count} rows or {size} MiB");
        let refused = || {
            State::Refused(vec![
                Record::read(&self.reader, &rows).0.at_subject("too_large", &message),
            ])
        };
        let state = if starts_record { refused() } else { State::RefusedRest };
        Ok(vec![Entry { rows, warnings: Vec::new(), state }])
    }

    fn sequence(&self, rows: Vec<Row>) -> Sequence {
        let mut earlier = Earlier::default();
        if self.reader.layout.list.is_some() {
            vec![self.entry(rows, &mut earlier)]
        } else {
            rows.into_iter().map(|row| self.entry(vec![row], &mut earlier)).collect()
        }
    }

    fn entry(&self, rows: Vec<Row>, earlier: &mut Earlier) -> Entry {
        let shifted: Vec<_> = rows.iter().filter_map(|row| self.reader.shifted(row)).collect();
        if !shifted.is_empty() {
            return Entry { rows, warnings: Vec::new(), state: State::Refused(shifted) };
        }
        let (record, mut problems, adjusted) = complete(&self.reader, &rows);
        // Its values are half converted, so the command would find faults that are not there.
        if !adjusted {
            return Entry { rows, warnings: Vec::new(), state: State::Refused(problems) };
        }
        let (name, payload) = (self.reader.layout.command, record.payload());
        let key = key(name, &payload);
        let options = ladework_bus::Options::new().caller(self.caller.clone()).derived_key(&key);
        let state = match self.dispatcher.accept(name, Payload::Lenient(&payload), options) {
            Err(Failure::Fault(fault)) => State::Failed(fault.to_string()),
            Err(Failure::Rejected(refusal)) => {
                // A cell that could not be read was left out, and must not be called missing too.
                let unread = !problems.is_empty();
                let mut more = record.locate(&refusal);
                more.retain(|new| {
                    !problems.iter().any(|old| {
                        old.column == new.column && (old.row == new.row || new.code == "required")
                    })
                });
                more.retain(|new| !unread || new.value.is_some());
                problems.extend(more);
                problems.sort_by_key(|problem| problem.row);
                State::Refused(problems)
            }
            Ok(_) if !problems.is_empty() => State::Refused(problems),
            Ok(accepted) => self
                .repeated(&record, rows[0].number, key, earlier)
                .unwrap_or(State::Ready(Box::new(accepted))),
        };
        let warnings = record.warnings;
        Entry { rows, warnings, state }
    }

    /// What becomes of a record that an earlier row of the file has already given.
    fn repeated(
        &self,
        record: &Record<'_>,
        row: u64,
        key: String,
        earlier: &mut Earlier,
    ) -> Option<State> {
        let fields = &self.reader.layout.identity;
        let values = fields.iter().map(|&field| record.value(field).map(str::to_owned));
        let identity = if fields.is_empty() { vec![Some(key.clone())] } else { values.collect() };
        match earlier.entry(identity) {
            Slot::Vacant(slot) => {
                slot.insert((row, key));
                None
            }
            Slot::Occupied(first) if first.get().1 == key => Some(State::Duplicate),
            Slot::Occupied(first) => {
                let names: Vec<_> = fields
                    .iter()
                    .map(|&field| self.reader.layout.fields[field].name.as_str())
                    .collect();
                let message = format!(
                    "row {} has the same {} with other values",
                    first.get().0,
                    names.join(" and ")
                );
                Some(State::Refused(vec![record.at_subject("contradiction", &message)]))
            }
        }
    }
}

/// By identity, the row and the key of the record that had it first.
type Earlier = HashMap<Vec<Option<String>>, (u64, String)>;

/// Reads a record, and lets the layout adjust it. Also says whether the layout got through.
pub(crate) fn complete<'a>(
    reader: &'a Reader,
    rows: &'a [Row],
) -> (Record<'a>, Vec<Problem>, bool) {
    let (mut record, mut problems) = Record::read(reader, rows);
    let refusal = reader.layout.adjust.and_then(|adjust| adjust(&mut record).err());
    let adjusted = refusal.is_none();
    // With a cell unread, this refusal may be only a consequence.
    if problems.is_empty() {
        problems.extend(refusal);
    }
    (record, problems, adjusted)
}

/// From what the record says, and not from the file or the place in it, so that the key survives
/// saving the file another way and adding rows. A changed record has a new key, and so reaches its
/// handler, which knows whether the change may stand.
pub(crate) fn key(command: &str, payload: &Json) -> String {
    let digest = blake3::hash(payload.to_string().as_bytes()).to_hex();
    format!("import:{command}:{}", &digest[..32])
}
