//! The values of one command, each tied to the cell it came from.

use ladework_bus::Json;

use crate::cell::currency;
use crate::error::quoted;
use crate::reader::{Reader, Value};
use crate::table::Row;
use crate::{Problem, limits};

/// The values of one command, as [`Layout::adjust`](crate::Layout::adjust) sees them.
///
/// Every value is text in one spelling: `1234.5`, `true`, `2024-01-31`, `2024-01-31T14:30:00Z`.
/// Fields are named as in the layout, and a name that is not a field panics.
pub struct Record<'a> {
    reader: &'a Reader,
    rows: &'a [Row],
    /// For each row, each field's value. A field outside the list has it in one row at most.
    values: Vec<Vec<Option<Value>>>,
    pub(crate) warnings: Vec<Problem>,
}

impl<'a> Record<'a> {
    /// Reads every cell, so that all that is wrong is known at once.
    pub(crate) fn read(reader: &'a Reader, rows: &'a [Row]) -> (Self, Vec<Problem>) {
        let fields = &reader.layout.fields;
        let values = vec![vec![None; fields.len()]; rows.len()];
        let mut record = Self { reader, rows, values, warnings: Vec::new() };
        let mut problems = Vec::new();
        let mut firsts: Vec<Option<usize>> = vec![None; fields.len()];
        for (line, row) in rows.iter().enumerate() {
            for field in reader.given() {
                let first = firsts[field].filter(|_| !fields[field].in_list);
                if first.is_some_and(|first| {
                    reader.cell(field, &rows[first]) == reader.cell(field, row)
                }) {
                    continue;
                }
                match (reader.value(field, row), first) {
                    (Err(problem), _) => problems.push(problem),
                    (Ok(None), _) if line > 0 && reader.layout.subject == Some(field) => {
                        let message =
                            "is empty; if this row continues the one above, repeat the value";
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
        let earlier =
            self.values[first][field].as_ref().filter(|earlier| earlier.text != value.text)?;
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
                let sign = value.as_ref().and_then(|value| value.currency_sign.as_ref());
                if let Some(sign) = sign.filter(|sign| !currency::fits(sign, code)) {
                    let message = format!("is in {sign}, but the currency is {code}");
                    problems.push(self.reader.problem(field, row, "currency_mismatch", message));
                }
            }
        }
        problems
    }

    /// The value of a field outside the list.
    pub fn get(&self, field: &str) -> Option<&str> {
        self.value(self.reader.layout.index(field))
    }

    /// If the field's cell has a day and no time, the instant at which that day ends. The field's
    /// value is then the instant at which it starts.
    pub fn end_of_day(&self, field: &str) -> Option<String> {
        let field = self.reader.layout.index(field);
        self.reader.end_of_day(field, &self.rows[self.line_of(field)])
    }

    /// Sets a field outside the list.
    pub fn set(&mut self, field: &str, value: impl Into<String>) {
        self.set_in(self.line_of(self.reader.layout.index(field)), field, value);
    }

    /// Empties a field, or all fields below it.
    pub fn clear(&mut self, path: &str) {
        for values in &mut self.values {
            let pairs = values.iter_mut().zip(&self.reader.layout.fields);
            pairs.filter(|(_, field)| field.is_below(path)).for_each(|(value, _)| *value = None);
        }
    }

    /// The number of rows, and so of items in the list.
    pub fn lines(&self) -> usize {
        self.rows.len()
    }

    /// The value of a field of the list's item at `line`, counted from 0.
    pub fn get_in(&self, line: usize, field: &str) -> Option<&str> {
        self.values[line][self.reader.layout.index(field)].as_ref().map(|value| value.text.as_str())
    }

    /// Sets a field of the list's item at `line`, counted from 0.
    pub fn set_in(&mut self, line: usize, field: &str, value: impl Into<String>) {
        self.values[line][self.reader.layout.index(field)] =
            Some(Value { text: value.into(), currency_sign: None });
    }

    /// A problem at the cell that a field came from, to refuse the record with.
    pub fn problem(&self, field: &str, code: &str, message: impl Into<String>) -> Problem {
        let field = self.reader.layout.index(field);
        self.reader.problem(field, &self.rows[self.line_of(field)], code, message)
    }

    /// Tells the user that the record, if imported, departs from the file at this field.
    pub fn warn(&mut self, field: &str, code: &str, message: impl Into<String>) {
        if self.warnings.len() < limits::LISTED {
            self.warnings.push(self.problem(field, code, message));
        }
    }

    pub(crate) fn value(&self, field: usize) -> Option<&str> {
        self.values
            .iter()
            .find_map(|values| values[field].as_ref())
            .map(|value| value.text.as_str())
    }

    fn line_of(&self, field: usize) -> usize {
        self.values.iter().position(|values| values[field].is_some()).unwrap_or(0)
    }

    /// The command's input. Members follow the command's order, so moving columns changes nothing.
    pub(crate) fn payload(&self) -> Json {
        let layout = &self.reader.layout;
        let members = || layout.fields.iter().enumerate().filter(|(_, field)| !field.extra);
        let mut payload = Json::Object(serde_json::Map::new());
        for (index, field) in members().filter(|(_, field)| !field.in_list) {
            if let Some(value) = self.value(index) {
                *member(&mut payload, &field.path) = value.into();
            }
        }
        if let Some(list) = &layout.list {
            let items = self.values.iter().map(|values| {
                let mut item = Json::Object(serde_json::Map::new());
                for (index, field) in members().filter(|(_, field)| field.in_list) {
                    if let Some(value) = &values[index] {
                        *member(&mut item, &field.path[list.len()..]) = value.text.as_str().into();
                    }
                }
                item
            });
            *member(&mut payload, list) = items.collect();
        }
        payload
    }

    /// Leads a command's refusal back to the cells that caused it.
    pub(crate) fn locate(&self, refusal: &ladework_bus::Problem) -> Vec<Problem> {
        if refusal.violations().is_empty() {
            return vec![self.at_subject(refusal.code(), refusal.detail())];
        }
        let layout = &self.reader.layout;
        let located = refusal.violations().iter().map(|violation| {
            let mut path: Vec<_> = violation.pointer().split('/').skip(1).map(unescape).collect();
            let list = layout
                .list
                .as_ref()
                .filter(|list| path.len() > list.len() && path.starts_with(list));
            let line = list
                .and_then(|list| path.remove(list.len()).parse().ok())
                .filter(|line| *line < self.lines());
            let (code, message) = (violation.code(), violation.message());
            match (layout.fields.iter().position(|field| !field.extra && field.path == path), line)
            {
                (Some(field), _) => {
                    let row = &self.rows[line.unwrap_or_else(|| self.line_of(field))];
                    self.reader.problem(field, row, code, message)
                }
                (None, Some(line)) => Problem::of_row(self.rows[line].number, code, message),
                (None, None) => match path.last() {
                    Some(part) => self.at_subject(code, &format!("{part}: {message}")),
                    None => self.at_subject(code, message),
                },
            }
        });
        located.collect()
    }

    /// A problem with the record as a whole.
    pub(crate) fn at_subject(&self, code: &str, message: &str) -> Problem {
        match self.reader.layout.subject {
            Some(field) => self.reader.problem(field, &self.rows[0], code, message),
            None => Problem::of_row(self.rows[0].number, code, message),
        }
    }
}

impl std::fmt::Debug for Record<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} from row {}", self.reader.layout.command, self.rows[0].number)
    }
}

fn member<'a>(object: &'a mut Json, path: &[String]) -> &'a mut Json {
    path.iter().fold(object, |parent, name| &mut parent[name.as_str()])
}

fn unescape(segment: &str) -> String {
    segment.replace("~1", "/").replace("~0", "~")
}
