//! The pass over the whole file that comes before any change: it groups the rows, and learns how
//! each column is written.

use std::ops::ControlFlow;

use crate::cell::convention::{Convention, Evidence};
use crate::cell::{date::Moment, number::Number, text};
use crate::columns::Source;
use crate::error::quoted;
use crate::reader::Reader;
use crate::spool::{Group, Groups, Spool};
use crate::table::{CellKind, Row};
use crate::{ImportError, Kind, Options, limits};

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

pub(crate) struct Findings {
    pub(crate) rows: u64,
    /// By field.
    columns: Vec<Column>,
}

#[derive(Clone, Default)]
struct Column {
    evidence: Evidence,
    texts: u64,
    floated: u64,
    short_years: u64,
    serials: u64,
    local_times: bool,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(reader: &'a Reader) -> Result<Self, ImportError> {
        let mut findings =
            Findings { rows: 0, columns: vec![Column::default(); reader.sources.len()] };
        findings.study(reader, &Row::default(), |source| matches!(source, Source::Constant(_)));
        Ok(Self {
            reader,
            spool: Spool::new()?,
            latest: None,
            strays: Vec::new(),
            stray_bytes: 0,
            findings,
        })
    }

    pub(crate) fn take(
        &mut self,
        row: &Row,
        progress: &mut impl FnMut(u64),
    ) -> Result<ControlFlow<()>, ImportError> {
        let header = &self.reader.header.row;
        // Exports that were joined end to end repeat their header.
        let repeats_header = || {
            row.cells()
                .map(|cell| cell.text.trim_start_matches('\u{feff}'))
                .eq(header.cells().map(|cell| cell.text))
        };
        if row.number > header.number && !repeats_header() {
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

impl Findings {
    fn study(&mut self, reader: &Reader, row: &Row, wanted: impl Fn(&Source) -> bool) {
        for (field, column) in
            self.columns.iter_mut().enumerate().filter(|(field, _)| wanted(&reader.sources[*field]))
        {
            let (cell, kind) = (reader.cell(field, row), reader.layout.fields[field].kind);
            // Once a column of text has one ordinary value, it has nothing more to teach.
            if kind == Kind::Text && column.texts > column.floated {
                continue;
            }
            let Some(text) = text::clean(cell.text) else { continue };
            match kind {
                Kind::Text => {
                    column.texts += 1;
                    column.floated += u64::from(text::without_float_ending(&text).is_some());
                }
                Kind::Number | Kind::Percent
                    if cell.kind == CellKind::Text && !text::is_digits(&text) =>
                {
                    let Some(number) = Number::parse(&text) else { continue };
                    column.evidence.note(number.clue(), row.number, &text);
                }
                Kind::Date | Kind::Timestamp => {
                    let Some(moment) = Moment::parse(&text) else { continue };
                    column.evidence.note(moment.clue(), row.number, &text);
                    column.short_years += u64::from(moment.short_year);
                    column.serials += u64::from(moment.serial);
                    column.local_times |= kind == Kind::Timestamp && !moment.has_offset();
                }
                _ => {}
            }
        }
    }

    /// Tells the reader how each column is written, and returns what the user should know.
    pub(crate) fn settle(
        &self,
        reader: &mut Reader,
        options: &Options,
    ) -> Result<Vec<String>, ImportError> {
        let mut notes = Vec::new();
        let numbers = [Kind::Number, Kind::Percent];
        for (field, mark) in self.conventions(reader, numbers, options.decimal_mark, &mut notes)? {
            reader.spellings[field].mark = mark;
        }
        let dates = [Kind::Date, Kind::Timestamp];
        for (field, order) in self.conventions(reader, dates, options.date_order, &mut notes)? {
            reader.spellings[field].order = order;
        }
        for (field, column) in self.columns.iter().enumerate() {
            let title = quoted(reader.title(field));
            if let Source::Constant(value) = &reader.sources[field] {
                let value =
                    if reader.layout.fields[field].secret { "set".into() } else { quoted(value) };
                notes.push(format!("{} is {value} in every row", reader.title(field)));
            } else if column.floated > 0 && column.floated == column.texts {
                reader.spellings[field].floated = true;
                notes.push(format!(
                    "every value of column {title} is a whole number with .0, which is dropped"
                ));
            }
            if column.serials > 0 {
                notes.push(format!(
                    "column {title} has a spreadsheet's day numbers, where 45292 is 2024-01-01"
                ));
            }
            if column.short_years > 0 {
                notes.push(format!(
                    "column {title} has two-digit years, read as the last part and as 1969 to 2068"
                ));
            }
        }
        if options.time_zone.is_none() && self.columns.iter().any(|column| column.local_times) {
            notes.push("times with no offset are read as UTC; --time-zone changes that".into());
        }
        Ok(notes)
    }

    /// The convention of each column of these kinds: as given, or by its own cells, or by the
    /// other columns if they all agree.
    fn conventions<C: Convention>(
        &self,
        reader: &Reader,
        kinds: [Kind; 2],
        given: Option<C>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<(usize, C)>, ImportError> {
        let fields =
            || reader.given().filter(|&field| kinds.contains(&reader.layout.fields[field].kind));
        // What was typed on the command line says nothing about the file, nor the file about it.
        let in_file = |field: &usize| reader.sources[*field].column().is_some();
        let shared =
            Evidence::shared(fields().filter(in_file).map(|field| &self.columns[field].evidence));
        let settle = |field: usize| {
            let (evidence, title) = (&self.columns[field].evidence, quoted(reader.title(field)));
            let settled =
                given.map_or_else(|| evidence.settle(shared.filter(|_| in_file(&field))), Ok);
            let convention = settled
                .map_err(|cause| ImportError::ambiguous(format!("column {title}: {cause}")))?;
            if given.is_none() && evidence.is_undecided() {
                notes.push(format!(
                    "column {title} is read {}, as the file's other columns are",
                    convention.describe()
                ));
            }
            Ok((field, convention))
        };
        fields().map(settle).collect()
    }
}
