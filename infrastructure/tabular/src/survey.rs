//! The pass over the whole file that comes before any change: it groups the rows, and learns how
//! each column is written.

use std::ops::ControlFlow;

use crate::cell::text;
use crate::findings::Findings;
use crate::reader::Reader;
use crate::spool::{Group, Groups, Spool};
use crate::table::Row;
use crate::{ImportError, limits, remarks};

pub(crate) struct Survey<'a> {
    reader: &'a Reader,
    spool: Spool,
    /// The group of the last row that named its subject.
    latest: Option<Group>,
    /// Shifted rows whose subject cannot be told until all subjects are known.
    strays: Vec<Row>,
    stray_bytes: usize,
    findings: Findings,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(reader: &'a Reader) -> Result<Self, ImportError> {
        Ok(Self {
            reader,
            spool: Spool::new()?,
            latest: None,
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
        if remarks::is_totals(self.reader, row) {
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
        if reader.surplus(row) == 0 {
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
        let group = match self.latest {
            Some(latest) if key.is_none() && self.continues_record(row) => latest,
            _ => self.spool.group(key.as_deref()),
        };
        self.latest = key.is_some().then_some(group).or(self.latest);
        self.spool.add(group, row)
    }

    /// Whether a row with no subject is a complete line and nothing else, as below a merged cell.
    /// It then takes the record above down with it, which would otherwise be imported a line short.
    fn continues_record(&self, row: &Row) -> bool {
        let reader = self.reader;
        let fields = reader.given().filter(|&field| reader.sources[field].column().is_some());
        let (mut lines, mut others) = (0, 0);
        for index in fields {
            let (field, filled) =
                (&reader.layout.fields[index], text::clean(reader.cell(index, row).text).is_some());
            match (field.in_list, filled) {
                (true, true) => lines += 1,
                (true, false) if field.needed_within == Some(0) => return false,
                (true, false) => {}
                (false, true) => return false,
                (false, false) => others += 1,
            }
        }
        lines > 0 && others > 1
    }

    fn mostly_shifted(&self) -> ImportError {
        let first = self.strays.first().and_then(|row| self.reader.shifted(row));
        let first = first.map(|problem| problem.to_string()).unwrap_or_default();
        ImportError::unreadable(format!(
            "{} rows have more fields than the header; {first}",
            self.strays.len()
        ))
    }

    pub(crate) fn finish(mut self) -> Result<(Groups, Findings), ImportError> {
        let reader = self.reader;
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
        Ok((self.spool.finish()?, self.findings))
    }
}
