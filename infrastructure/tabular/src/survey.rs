//! The pass over the whole file that comes before any change: it groups the rows, and learns how
//! each column is written.

mod orphans;
mod swallowed;

use std::ops::ControlFlow;

use self::orphans::Kinship;
use crate::cell::text;
use crate::findings::Findings;
use crate::reader::Reader;
use crate::spool::{Group, Groups, Spool};
use crate::table::{Row, View};
use crate::unread::Unread;
use crate::{ImportError, limits, remarks};

pub(crate) struct Survey<'a> {
    reader: &'a Reader,
    spool: Spool,
    view: &'a View,
    /// The last row that named its subject, and its group.
    latest: Option<Group>,
    latest_row: Row,
    /// Lines with no subject that do not belong to the row above, and may to the row below.
    orphans: Vec<Row>,
    /// How many rows have one field more than the header.
    one_too_wide: u64,
    unread: Unread,
    /// Shifted rows whose subject cannot be told until all subjects are known.
    strays: Vec<Row>,
    stray_bytes: usize,
    findings: Findings,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(
        reader: &'a Reader,
        view: &'a View,
        unread: Unread,
    ) -> Result<Self, ImportError> {
        Ok(Self {
            reader,
            spool: Spool::new()?,
            view,
            latest: None,
            latest_row: Row::default(),
            orphans: Vec::new(),
            one_too_wide: 0,
            unread,
            strays: Vec::new(),
            stray_bytes: 0,
            findings: Findings::new(reader),
        })
    }

    pub(crate) fn take(
        &mut self,
        row: &Row,
        progress: &mut impl FnMut(u64),
    ) -> Result<ControlFlow<()>, ImportError> {
        if row.number <= self.reader.header.row.number || remarks::repeats_header(self.reader, row)
        {
            return Ok(ControlFlow::Continue(()));
        }
        if let View::Delimited(delimiter) = self.view {
            swallowed::check(self.reader, row, char::from(*delimiter))?;
        }
        if remarks::is_known(self.reader, row) {
            self.findings.remarks.get_or_insert((row.number, 0)).1 += 1;
        } else if remarks::is_totals(self.reader, row) {
            let (_, count) = self.findings.totals.get_or_insert((row.number, 0));
            *count += 1;
        } else {
            self.findings.rows += 1;
            if self.findings.rows.is_multiple_of(4096) {
                progress(self.findings.rows);
            }
            self.place(row)?;
        }
        Ok(ControlFlow::Continue(()))
    }

    fn place(&mut self, row: &Row) -> Result<(), ImportError> {
        let reader = self.reader;
        let subject = reader.layout.subject;
        let surplus = reader.surplus(row);
        self.one_too_wide += u64::from(surplus == 1);
        if surplus == 0 {
            self.unread.look_at(row);
            self.findings.study(reader, row, |source| source.column().is_some());
        } else if reader.layout.list.is_some()
            && subject.and_then(|field| reader.sources[field].column()) > Some(0)
        {
            self.stray_bytes += row.weight();
            self.strays.push(row.clone());
            return if self.stray_bytes > limits::GROUP_BYTES {
                Err(self.mostly_shifted())
            } else {
                Ok(())
            };
        }
        let key = subject.and_then(|field| text::clean(reader.cell(field, row).text));
        if key.is_none() && subject.is_some() && orphans::is_line(reader, row) {
            return self.place_orphan(row);
        }
        let group = self.spool.group(key.as_deref());
        if key.is_some() && reader.layout.list.is_some() {
            self.release_orphans(Some((group, row)))?;
            self.latest = Some(group);
            self.latest_row.copy_from(row);
        }
        self.spool.add(group, row)
    }

    /// A line with no subject takes down the record that it may belong to, which would otherwise
    /// be stored a line short.
    fn place_orphan(&mut self, row: &Row) -> Result<(), ImportError> {
        let fits = orphans::kinship(self.reader, row, &self.latest_row) != Kinship::Stranger;
        if let Some(group) = self.latest.filter(|_| fits && self.orphans.is_empty()) {
            return self.spool.add(group, row);
        }
        self.orphans.push(row.clone());
        if self.orphans.len() > orphans::MOST_HELD { self.release_orphans(None) } else { Ok(()) }
    }

    fn release_orphans(&mut self, below: Option<(Group, &Row)>) -> Result<(), ImportError> {
        for orphan in std::mem::take(&mut self.orphans) {
            let kin = below
                .filter(|(_, row)| orphans::kinship(self.reader, &orphan, row) == Kinship::Alike);
            let group = kin.map_or_else(|| self.spool.group(None), |(group, _)| group);
            self.spool.add(group, &orphan)?;
        }
        Ok(())
    }

    fn mostly_shifted(&self) -> ImportError {
        let first = self.strays.first().and_then(|row| self.reader.shifted(row));
        let first = first.map(|problem| problem.to_string()).unwrap_or_default();
        ImportError::unreadable(format!(
            "{} rows have more fields than the header; {first}",
            self.strays.len()
        ))
    }

    pub(crate) fn finish(mut self) -> Result<(Groups, Findings, Unread), ImportError> {
        let reader = self.reader;
        if self.findings.rows > 1 && self.one_too_wide == self.findings.rows {
            return Err(ImportError::unreadable(format!(
                "the header in row {} names {} columns, and every row below it has one more; if \
                 the first column numbers the rows, put a name for it at the start of the header, \
                 or else name the last column",
                reader.header.row.number, reader.width
            )));
        }
        self.release_orphans(None)?;
        let column =
            reader.layout.subject.and_then(|field| reader.sources[field].column()).unwrap_or(0);
        for row in &self.strays {
            // The subject is in its own column, or as far right as the row is too long.
            let keys = || {
                (column..=column + reader.surplus(row))
                    .filter_map(|at| text::clean(row.cell(at).text))
            };
            let known = keys().find_map(|key| self.spool.find(&key));
            let group = known.unwrap_or_else(|| self.spool.group(keys().next().as_deref()));
            self.spool.add(group, row)?;
        }
        Ok((self.spool.finish()?, self.findings, self.unread))
    }
}
