//! Reads a row's cells as the values of fields, once the columns are known.

use std::borrow::Cow;

use jiff::tz::TimeZone;

use crate::cell::convention::Convention;
use crate::cell::{date::Moment, number::Number, text};
use crate::columns::{Header, Source, without_currency};
use crate::error::shortened;
use crate::table::{Cell, CellKind, Row, View};
use crate::{DateOrder, DecimalMark, Kind, Layout, Problem, UsedColumn};

pub(crate) struct Reader {
    pub(crate) layout: Layout,
    pub(crate) header: Header,
    pub(crate) sources: Vec<Source>,
    /// By field.
    pub(crate) spellings: Vec<Spelling>,
    zone: TimeZone,
    /// The number of columns up to the last that is named or used.
    width: usize,
    is_sheet: bool,
}

/// How one column is written.
#[derive(Clone, Copy)]
pub(crate) struct Spelling {
    pub(crate) mark: DecimalMark,
    pub(crate) order: DateOrder,
    /// Every value is a whole number with `.0` after it.
    pub(crate) floated: bool,
}

/// A cell's value in the one spelling that commands are given.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Value {
    pub(crate) text: String,
    pub(crate) currency_sign: Option<String>,
}

/// A code and a message.
type Flaw = (&'static str, String);

impl Reader {
    pub(crate) fn new(
        layout: Layout,
        header: Header,
        sources: Vec<Source>,
        zone: TimeZone,
        view: &View,
    ) -> Self {
        let spelling =
            Spelling { mark: DecimalMark::Point, order: DateOrder::DayFirst, floated: false };
        let used = sources.iter().filter_map(Source::column).map(|column| column + 1);
        let width = used.fold(header.row.filled_len(), usize::max);
        let is_sheet = matches!(view, View::Sheet(_));
        Self {
            spellings: vec![spelling; sources.len()],
            layout,
            header,
            sources,
            zone,
            width,
            is_sheet,
        }
    }

    pub(crate) fn cell<'a>(&'a self, field: usize, row: &'a Row) -> Cell<'a> {
        match &self.sources[field] {
            Source::Absent => Cell::text(""),
            Source::Column(column) => row.cell(*column),
            Source::Constant(value) => Cell::text(value),
        }
    }

    /// The fields that the file or an option fills.
    pub(crate) fn given(&self) -> impl Iterator<Item = usize> {
        (0..self.sources.len()).filter(|&field| self.sources[field] != Source::Absent)
    }

    /// What messages call a field: its column's header, if it has one.
    pub(crate) fn title(&self, field: usize) -> &str {
        let title = self.sources[field].column().map(|column| self.header.title(column));
        title.filter(|title| !title.is_empty()).unwrap_or(&self.layout.fields[field].name)
    }

    /// How many cells the row has too many. A spreadsheet pads the header to the widest row, so a
    /// value under no name counts too.
    pub(crate) fn surplus(&self, row: &Row) -> usize {
        let unnamed = row.filled_len().saturating_sub(self.width);
        if self.is_sheet {
            unnamed
        } else {
            unnamed.max(row.len().saturating_sub(self.header.row.len()))
        }
    }

    pub(crate) fn shifted(&self, row: &Row) -> Option<Problem> {
        let surplus = self.surplus(row);
        let last = || shortened(row.cell(row.filled_len().saturating_sub(1)).text);
        let advice = if self.is_sheet {
            "move them back, or give the last column a header"
        } else {
            "put quotes around a value that holds the delimiter"
        };
        (surplus > 0).then(|| {
            let message = format!(
                "has {} fields where the header has {}, so its cells have shifted (the last is \
                 \"{}\"); {advice}",
                self.width + surplus,
                self.width,
                last()
            );
            Problem::of_row(row.number, "too_many_fields", message)
        })
    }

    pub(crate) fn problem(
        &self,
        field: usize,
        row: &Row,
        code: &str,
        message: impl Into<String>,
    ) -> Problem {
        let shown = self.sources[field] != Source::Absent && !self.layout.fields[field].secret;
        Problem {
            column: Some(shortened(self.title(field))),
            value: shown.then(|| shortened(self.cell(field, row).text)),
            ..Problem::of_row(row.number, code, message)
        }
    }

    pub(crate) fn value(&self, field: usize, row: &Row) -> Result<Option<Value>, Problem> {
        let cell = self.cell(field, row);
        let kind = self.layout.fields[field].kind;
        let Some(text) = text::clean_as(kind, cell.text) else { return Ok(None) };
        let plain = |text| Value { text, currency_sign: None };
        let value = match kind {
            _ if cell.kind == CellKind::Error => {
                Err(("formula_error", "is the error of a formula that failed".into()))
            }
            Kind::Text => self.text(field, &text).map(plain),
            Kind::Number | Kind::Percent => self.number(field, &text, cell.kind),
            Kind::Date | Kind::Timestamp => self.moment(field, &text).map(plain),
            Kind::Boolean => boolean(&text).map(plain),
        };
        value.map(Some).map_err(|(code, message)| self.problem(field, row, code, message))
    }

    fn text(&self, field: usize, text: &str) -> Result<String, Flaw> {
        if text::is_rounded_identifier(text) {
            let message = "was turned into a rounded number by a spreadsheet, and its digits are \
                           lost; format the column as text and enter it again";
            return Err(("rounded_by_spreadsheet", message.into()));
        }
        let whole = text::without_float_ending(text).filter(|_| self.spellings[field].floated);
        Ok(whole.unwrap_or(text).to_owned())
    }

    fn number(&self, field: usize, text: &str, kind: CellKind) -> Result<Value, Flaw> {
        let flaw = |message: String| ("not_a_number", message);
        let not_a_number = || flaw("is not a number; write it like 1234.50".into());
        let number = Number::parse(text).ok_or_else(not_a_number)?;
        let mark = self.mark(field, kind);
        let Some(plain) = number.plain(mark) else {
            let readable = DecimalMark::BOTH.into_iter().any(|other| number.plain(other).is_some());
            let misfit =
                || flaw(format!("does not fit its column, which is read {}", mark.describe()));
            return Err(if readable { misfit() } else { not_a_number() });
        };
        let sign = match (number.unit, self.layout.fields[field].kind) {
            (None | Some("%"), Kind::Percent) => None,
            (Some(_), Kind::Percent) => {
                return Err(flaw("is an amount, where a percentage is expected".into()));
            }
            (Some("%"), _) => {
                let name = &self.layout.fields[field].name;
                return Err(flaw(format!(
                    "is a percentage, which {name} is not; name the right field with --map"
                )));
            }
            (unit, _) => unit.or_else(|| without_currency(self.title(field)).1),
        };
        Ok(Value { text: plain, currency_sign: sign.map(str::to_owned) })
    }

    fn moment(&self, field: usize, text: &str) -> Result<String, Flaw> {
        let flaw = |message: &str| ("not_a_date", message.to_owned());
        let moment = Moment::parse(text).ok_or_else(|| {
            flaw("is not a date; write it like 2024-01-31 or 2024-01-31 14:30 +01:00")
        })?;
        let order = self.spellings[field].order;
        let Some(date) = moment.date(order) else {
            let readable = DateOrder::BOTH.into_iter().any(|other| moment.date(other).is_some());
            let misfit = format!("does not fit its column, which is read {}", order.describe());
            return Err(flaw(if readable { &misfit } else { "is not a day of the calendar" }));
        };
        match self.layout.fields[field].kind {
            Kind::Date => Ok(date.to_string()),
            _ => moment.instant(date, &self.zone).map_err(flaw),
        }
    }

    pub(crate) fn end_of_day(&self, field: usize, row: &Row) -> Option<String> {
        let moment = Moment::parse(&text::clean_as(Kind::Date, self.cell(field, row).text)?)
            .filter(Moment::is_whole_day)?;
        moment.instant(moment.date(self.spellings[field].order)?.tomorrow().ok()?, &self.zone).ok()
    }

    /// The columns that are used, and the headers of those that are left.
    pub(crate) fn columns(&self) -> (Vec<UsedColumn>, Vec<String>) {
        let mut used: Vec<_> =
            self.given().filter_map(|field| Some((self.sources[field].column()?, field))).collect();
        used.sort_unstable();
        let left = self
            .header
            .titles()
            .filter(|(column, _)| !self.sources.contains(&Source::Column(*column)));
        let used = used.into_iter().map(|(column, field)| UsedColumn {
            column: self.header.title(column).to_owned(),
            field: self.layout.fields[field].name.clone(),
        });
        (used.collect(), left.map(|(_, title)| title.to_owned()).collect())
    }

    /// The cell, respelled if only its column told how to read it. Among a few refused rows the
    /// cells that told may be gone.
    pub(crate) fn unambiguous<'a>(&self, row: &'a Row, column: usize) -> Cow<'a, str> {
        let cell = row.cell(column);
        let respelled = || {
            let field = self.sources.iter().position(|source| source.column() == Some(column))?;
            let kind = self.layout.fields[field].kind;
            let text = text::clean_as(kind, cell.text).filter(|_| self.surplus(row) == 0)?;
            match kind {
                Kind::Number | Kind::Percent => {
                    let number = Number::parse(&text)?;
                    number.respelled(&text, self.mark(field, cell.kind))
                }
                Kind::Date | Kind::Timestamp => {
                    Moment::parse(&text)?.respelled(self.spellings[field].order)
                }
                Kind::Text | Kind::Boolean => None,
            }
        };
        respelled().map_or(cell.text.into(), Cow::Owned)
    }

    fn mark(&self, field: usize, kind: CellKind) -> DecimalMark {
        if kind == CellKind::Number { DecimalMark::Point } else { self.spellings[field].mark }
    }
}

fn boolean(text: &str) -> Result<String, Flaw> {
    match text.to_lowercase().as_str() {
        "true" | "t" | "yes" | "y" | "1" | "1.0" => Ok("true".into()),
        "false" | "f" | "no" | "n" | "0" | "0.0" => Ok("false".into()),
        _ => Err(("not_a_boolean", "is neither yes nor no; write true or false".into())),
    }
}
