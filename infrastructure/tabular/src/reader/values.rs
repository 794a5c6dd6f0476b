//! A cell as the value of its field.

use std::borrow::Cow;

use super::{Reader, Value};
use crate::cell::convention::Convention;
use crate::cell::date::{self, Moment};
use crate::cell::{number::Number, text};
use crate::columns::without_currency;
use crate::table::{CellKind, Row};
use crate::{DateOrder, DecimalMark, Kind, Problem};

/// A code and a message.
type Flaw = (&'static str, String);

impl Reader {
    pub(crate) fn value(&self, field: usize, row: &Row) -> Result<Option<Value>, Problem> {
        let cell = self.cell(field, row);
        let spec = &self.layout.fields[field];
        let kind = spec.kind;
        let plain = |text| Value { text, unit: None };
        let Some(text) = text::clean_as(kind, cell.text) else {
            let is_zero = kind == Kind::Number && text::is_padded_dash(cell.text);
            return Ok(is_zero.then(|| plain("0".into())));
        };
        let moment =
            matches!(kind, Kind::Date | Kind::Timestamp).then(|| Moment::parse(&text)).flatten();
        let value = match kind {
            _ if cell.kind == CellKind::Error => {
                Err(("formula_error", "is the error of a formula that failed".into()))
            }
            Kind::Timestamp if date::is_placeholder(&text, moment.as_ref()) => {
                // Left empty, it would become now, which the file does not say either.
                if !spec.defaulted {
                    return Ok(None);
                }
                Err(("placeholder_date", "stands for no date; enter the real one".into()))
            }
            Kind::Text => self.text(field, &text).map(plain),
            Kind::Number | Kind::Percent => self.number(field, &text, cell.kind),
            Kind::Date | Kind::Timestamp => self.moment(field, moment).map(plain),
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
            (unit @ (None | Some("%")), Kind::Percent) => unit,
            (Some(_), Kind::Percent) => {
                return Err(flaw("is an amount, where a percentage is expected".into()));
            }
            (Some("%"), _) if !self.layout.fields[field].takes_percent => {
                let name = &self.layout.fields[field].name;
                return Err(flaw(format!(
                    "is a percentage, which {name} is not; name the right field with --map"
                )));
            }
            (unit, _) => {
                let title = self.title(field);
                let title = self.layout.plain_header.map_or(title, |plain| plain(title));
                unit.or_else(|| without_currency(title).1)
            }
        };
        Ok(Value { text: plain, unit: sign.map(str::to_owned) })
    }

    fn moment(&self, field: usize, moment: Option<Moment>) -> Result<String, Flaw> {
        let flaw = |message: &str| ("not_a_date", message.to_owned());
        let moment = moment.ok_or_else(|| {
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
