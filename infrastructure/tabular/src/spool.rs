//! Brings the rows of each record together, however far apart they are in the file.
//!
//! Rows go to an unnamed scratch file, each pointing back at the one before it in its group.
//! Memory holds only where each group ends, and every row is written once.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

use foldhash::HashMap;

use crate::table::Row;
use crate::{ImportError, limits};

/// Where a row lies in the scratch file, which [`limits::FILE_BYTES`] keeps under 4 GiB.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    offset: u32,
    length: u32,
}

impl Place {
    pub(crate) fn bytes(self) -> usize {
        self.length as usize
    }
}

/// A group's position among the others, which is that of its first row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group(u32);

pub(crate) struct Spool {
    file: BufWriter<File>,
    written: u32,
    buffer: Vec<u8>,
    /// By 128 bits of a cryptographic hash, so that long keys take no more room than short ones.
    named: HashMap<[u8; 16], Group>,
    last_rows: Vec<Place>,
}

impl Spool {
    pub(crate) fn new() -> Result<Self, ImportError> {
        let file = BufWriter::with_capacity(
            256 * limits::KIB,
            tempfile::tempfile().map_err(ImportError::scratch)?,
        );
        Ok(Self {
            file,
            written: 0,
            buffer: Vec::new(),
            named: HashMap::default(),
            last_rows: Vec::new(),
        })
    }

    pub(crate) fn find(&self, key: &str) -> Option<Group> {
        self.named.get(&digest(key)).copied()
    }

    /// The group with this key. With no key, a new group that no other row will find.
    pub(crate) fn group(&mut self, key: Option<&str>) -> Group {
        let next = Group(
            u32::try_from(self.last_rows.len()).expect("the limit on rows bounds the groups"),
        );
        let group = key.map_or(next, |key| *self.named.entry(digest(key)).or_insert(next));
        if group.0 == next.0 {
            self.last_rows.push(Place::default());
        }
        group
    }

    pub(crate) fn add(&mut self, group: Group, row: &Row) -> Result<(), ImportError> {
        let last = &mut self.last_rows[group.0 as usize];
        self.buffer.clear();
        self.buffer.extend_from_slice(&last.offset.to_le_bytes());
        self.buffer.extend_from_slice(&last.length.to_le_bytes());
        row.pack(&mut self.buffer);

        let end = u64::from(self.written) + self.buffer.len() as u64;
        let Some(end) = u32::try_from(end).ok().filter(|_| end <= limits::FILE_BYTES) else {
            let limit = limits::FILE_BYTES >> 30;
            return Err(ImportError::too_large(format!(
                "the cells hold more than the limit of {limit} GiB; split the file"
            )));
        };
        *last = Place { offset: self.written, length: end - self.written };
        self.written = end;
        self.file.write_all(&self.buffer).map_err(ImportError::scratch)
    }

    pub(crate) fn finish(self) -> Result<Groups, ImportError> {
        let file =
            self.file.into_inner().map_err(|error| ImportError::scratch(error.into_error()))?;
        Ok(Groups { file, buffer: self.buffer, last_rows: self.last_rows, next: 0 })
    }
}

fn digest(key: &str) -> [u8; 16] {
    let mut digest = [0; 16];
    digest.copy_from_slice(&blake3::hash(key.as_bytes()).as_bytes()[..16]);
    digest
}

/// The groups, in the order of their first rows.
pub(crate) struct Groups {
    file: File,
    buffer: Vec<u8>,
    last_rows: Vec<Place>,
    next: usize,
}

/// The rows of one group, in the file's order.
pub(crate) enum Rows {
    Held(Vec<Row>),
    /// Past the limit for one group, and so to be fetched a few at a time.
    TooMany(Vec<Place>),
}

impl Groups {
    pub(crate) fn next(&mut self) -> Result<Option<Rows>, ImportError> {
        let Some(mut place) = self.last_rows.get(self.next).copied() else { return Ok(None) };
        self.next += 1;
        let (mut places, mut rows, mut weight) = (Vec::new(), Vec::new(), 0);
        while place.length > 0 {
            let (row, previous) = self.read(place).map_err(ImportError::scratch)?;
            places.push(std::mem::replace(&mut place, previous));
            weight += row.weight();
            if places.len() <= limits::GROUP_ROWS && weight <= limits::GROUP_BYTES {
                rows.push(row);
            }
        }
        // Not just reversed: a shifted row joins its group last.
        rows.sort_unstable_by_key(|row| row.number);
        places.reverse();
        Ok(Some(if rows.len() == places.len() { Rows::Held(rows) } else { Rows::TooMany(places) }))
    }

    pub(crate) fn rewind(&mut self) {
        self.next = 0;
    }

    pub(crate) fn row(&mut self, place: Place) -> Result<Row, ImportError> {
        self.read(place).map(|(row, _)| row).map_err(ImportError::scratch)
    }

    fn read(&mut self, place: Place) -> io::Result<(Row, Place)> {
        self.buffer.resize(place.bytes(), 0);
        self.file.seek(SeekFrom::Start(place.offset.into()))?;
        self.file.read_exact(&mut self.buffer)?;
        let unpack = || {
            let (offset, rest) = self.buffer.split_first_chunk()?;
            let (length, row) = rest.split_first_chunk()?;
            let previous =
                Place { offset: u32::from_le_bytes(*offset), length: u32::from_le_bytes(*length) };
            Some((Row::unpack(row)?, previous))
        };
        unpack().ok_or_else(|| io::ErrorKind::InvalidData.into())
    }
}
