//! Reads a record's rows, which must agree with each other.

use super::Record;
use crate::Problem;
use crate::cell::currency;
use crate::error::quoted;
use crate::reader::{Reader, Value};
use crate::table::Row;

impl<'a> Record<'a> {
    /// Reads every cell, so that all that is wrong is known at once.
    pub(crate) fn read(reader: &'a Reader, rows: &'a [Row]) -> (Self, Vec<Problem>) {
        let fields = &reader.layout.fields;
        let values = vec![vec![None; fields.len()]; rows.len()];
        let mut record =
            Self { reader, rows, values, items: (0..rows.len()).collect(), warnings: Vec::new() };
        let mut problems = Vec::new();
        let mut firsts: Vec<Option<usize>> = vec![None; fields.len()];
        for (line, row) in rows.iter().enumerate() {
            for field in reader.given() {
                let first =
                    firsts[field].filter(|_| !fields[field].in_list && !fields[field].per_row);
                if first.is_some_and(|first| {
                    reader.cell(field, &rows[first]) == reader.cell(field, row)
                }) {
                    continue;
                }
                match (reader.value(field, row), first) {
                    (Err(problem), _) => problems.push(problem),
                    (Ok(None), _) if rows.len() > 1 && reader.layout.subject == Some(field) => {
                        let message = "is empty; if this row continues the one above or below, repeat the value";
                        problems.push(reader.problem(field, row, "required", message));
                    }
                    (Ok(None), _) => {}
                    (Ok(value), None) => {
                        record.values[line][field] = value;
                        firsts[field] = Some(line);
                    }
                    (Ok(Some(value)), Some(first)) => {
                        problems.extend(record.contradiction(field, first, row, &value));
                    }
                }
            }
        }
        for (index, field) in
            fields.iter().enumerate().filter(|(index, _)| firsts[*index].is_none())
        {
            record.values[0][index] = field.preset.clone().map(|text| Value { text, unit: None });
        }
        problems.extend(record.foreign_amounts());
        (record, problems)
    }

    fn contradiction(
        &self,
        field: usize,
        first: usize,
        row: &Row,
        value: &Value,
    ) -> Option<Problem> {
        let is_currency = self.reader.layout.currency == Some(field);
        let agrees = |earlier: &str| {
            earlier == value.text || (is_currency && earlier.eq_ignore_ascii_case(&value.text))
        };
        let earlier =
            self.values[first][field].as_ref().filter(|earlier| !agrees(&earlier.text))?;
        let shown = if self.reader.layout.fields[field].secret {
            "another value".into()
        } else {
            quoted(&earlier.text)
        };
        let message = format!("contradicts {shown} in row {}", self.rows[first].number);
        Some(self.reader.problem(field, row, "contradiction", message))
    }

    fn foreign_amounts(&self) -> Vec<Problem> {
        let code = self.reader.layout.currency.and_then(|field| self.value(field));
        let Some(code) = code.filter(|code| code.len() == 3) else { return Vec::new() };
        let mut problems = Vec::new();
        for (values, row) in self.values.iter().zip(self.rows) {
            for (field, value) in values.iter().enumerate() {
                let sign = value.as_ref().and_then(|value| value.unit.as_ref());
                if let Some(sign) = sign.filter(|&sign| sign != "%" && !currency::fits(sign, code))
                {
                    let message = format!("is in {sign}, but the currency is {code}");
                    problems.push(self.reader.problem(field, row, "currency_mismatch", message));
                }
            }
        }
        problems
    }
}
