//! What the cells of each column say about how it is written.

use crate::cell::convention::{Clue, Convention, Evidence};
use crate::cell::date::{self, Moment};
use crate::cell::{currency, number::Number, text};
use crate::columns::Source;
use crate::error::quoted;
use crate::reader::Reader;
use crate::table::{CellKind, Row};
use crate::{ImportError, Kind, Options};

pub(crate) struct Findings {
    pub(crate) rows: u64,
    /// The first row of totals, and how many there are.
    pub(crate) totals: Option<(u64, u64)>,
    /// The first row that the layout calls a remark, and how many there are.
    pub(crate) remarks: Option<(u64, u64)>,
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
    /// The first date that stands for none.
    placeholder: Option<String>,
    local_times: bool,
}

impl Findings {
    pub(crate) fn new(reader: &Reader) -> Self {
        let columns = vec![Column::default(); reader.sources.len()];
        let mut findings = Self { rows: 0, totals: None, remarks: None, columns };
        findings.study(reader, &Row::default(), |source| matches!(source, Source::Constant(_)));
        findings
    }

    pub(crate) fn study(&mut self, reader: &Reader, row: &Row, wanted: impl Fn(&Source) -> bool) {
        for (field, column) in
            self.columns.iter_mut().enumerate().filter(|(field, _)| wanted(&reader.sources[*field]))
        {
            let (cell, kind) = (reader.cell(field, row), reader.layout.fields[field].kind);
            // Once a column of text has one ordinary value, it has nothing more to teach.
            if kind == Kind::Text && column.texts > column.floated {
                continue;
            }
            let Some(text) = text::clean_as(kind, cell.text) else { continue };
            let moment = matches!(kind, Kind::Date | Kind::Timestamp)
                .then(|| Moment::parse(&text))
                .flatten();
            match kind {
                Kind::Text => {
                    column.texts += 1;
                    column.floated += u64::from(text::without_float_ending(&text).is_some());
                }
                Kind::Number | Kind::Percent
                    if cell.kind == CellKind::Text && !text::is_digits(&text) =>
                {
                    let Some(number) = Number::parse(&text) else { continue };
                    let mut clue = number.clue();
                    if clue == Clue::Ambiguous && is_whole_money(reader, field, row, &number) {
                        clue = number.clue_if_whole();
                    }
                    column.evidence.note(clue, row.number, &text);
                }
                Kind::Timestamp if date::is_placeholder(&text, moment.as_ref()) => {
                    let is_empty = !reader.layout.fields[field].defaulted;
                    let first =
                        || is_empty.then(|| format!("{} in row {}", quoted(&text), row.number));
                    column.placeholder = column.placeholder.take().or_else(first);
                }
                Kind::Date | Kind::Timestamp => {
                    let Some(moment) = moment else { continue };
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
        notes.extend(self.totals.map(|(first, count)| match count - 1 {
            0 => format!("row {first} holds totals, and is skipped"),
            more => format!("row {first} and {more} more hold totals, and are skipped"),
        }));
        notes.extend(self.remarks.map(|(first, count)| match count - 1 {
            0 => format!("row {first} is a remark, and is skipped"),
            more => format!("row {first} and {more} more are remarks, and are skipped"),
        }));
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
            notes.extend(column.placeholder.iter().map(|first| {
                format!(
                    "column {title} has dates that stand for none, such as {first}, read as empty"
                )
            }));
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

/// Whether the number is an amount in a currency without fractions, so that `1,500` is not 1.5.
fn is_whole_money(reader: &Reader, field: usize, row: &Row, number: &Number<'_>) -> bool {
    let code = reader.layout.currency.and_then(|field| text::clean(reader.cell(field, row).text));
    (reader.layout.fields[field].money || number.unit.is_some_and(|unit| unit != "%"))
        && code.as_deref().or(number.unit).is_some_and(currency::is_whole)
}
