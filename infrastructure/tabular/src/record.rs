//! The values of one command, each tied to the cell it came from.

mod payload;
mod reading;

use crate::cell::{number::Number, text};
use crate::reader::{Reader, Value};
use crate::table::{CellKind, Row};
use crate::{Kind, Problem, limits};

/// The values of one command, as [`Layout::adjust`](crate::Layout::adjust) sees them.
///
/// Every value is text in one spelling: `1234.5`, `true`, `2024-01-31`, `2024-01-31T14:30:00Z`.
/// Fields are named as in the layout, and a name that is not a field panics.
pub struct Record<'a> {
    reader: &'a Reader,
    rows: &'a [Row],
    /// For each row, each field's value. A field outside the list has it in one row at most.
    values: Vec<Vec<Option<Value>>>,
    /// The rows that are items of the list.
    items: Vec<usize>,
    pub(crate) warnings: Vec<Problem>,
}

impl Record<'_> {
    /// The value of a field outside the list.
    pub fn get(&self, field: &str) -> Option<&str> {
        self.value(self.reader.layout.index(field))
    }

    /// If the field's cell has a day and no time, the instant at which that day ends. The field's
    /// value is then the instant at which it starts.
    pub fn end_of_day(&self, field: &str) -> Option<String> {
        let field = self.reader.layout.index(field);
        self.reader.end_of_day(field, &self.rows[self.row_of(field)])
    }

    /// Sets a field outside the list.
    pub fn set(&mut self, field: &str, value: impl Into<String>) {
        let field = self.reader.layout.index(field);
        let row = self.row_of(field);
        self.values[row][field] = Some(Value { text: value.into(), unit: None });
    }

    /// Empties a field, or all fields below it.
    pub fn clear(&mut self, path: &str) {
        for values in &mut self.values {
            let pairs = values.iter_mut().zip(&self.reader.layout.fields);
            pairs.filter(|(_, field)| field.is_below(path)).for_each(|(value, _)| *value = None);
        }
    }

    /// The number of items in the list, one for each row.
    pub fn lines(&self) -> usize {
        self.items.len()
    }

    /// Makes the row at `line` no item of the list. Its values for other fields still count.
    pub fn remove_line(&mut self, line: usize) {
        self.items.remove(line);
    }

    /// The header of the column that a field is read from.
    pub fn column(&self, field: &str) -> Option<&str> {
        let column = self.reader.sources[self.reader.layout.index(field)].column()?;
        Some(self.reader.header.title(column))
    }

    /// The currency sign or `%` that came with the number at `line`.
    pub fn unit_in(&self, line: usize, field: &str) -> Option<&str> {
        self.value_in(line, field)?.unit.as_deref()
    }

    /// The number at `line` under a header that is no field's, if it has one sure reading. Such a
    /// cell is evidence, and never a reason to refuse the record.
    pub fn number_under(&self, line: usize, header: &str) -> Option<String> {
        let (column, _) = self.reader.header.titles().find(|(_, title)| *title == header)?;
        let cell = self.rows[self.items[line]].cell(column);
        if cell.kind == CellKind::Number {
            return Some(cell.text.to_owned());
        }
        Number::parse(&text::clean_as(Kind::Number, cell.text)?)?.certain()
    }

    /// The value of a field of the list's item at `line`, counted from 0.
    pub fn get_in(&self, line: usize, field: &str) -> Option<&str> {
        self.value_in(line, field).map(|value| value.text.as_str())
    }

    /// Sets a field of the list's item at `line`, counted from 0.
    pub fn set_in(&mut self, line: usize, field: &str, value: impl Into<String>) {
        self.values[self.items[line]][self.reader.layout.index(field)] =
            Some(Value { text: value.into(), unit: None });
    }

    /// A problem at the cell that a field came from, to refuse the record with.
    pub fn problem(&self, field: &str, code: &str, message: impl Into<String>) -> Problem {
        let field = self.reader.layout.index(field);
        self.reader.problem(field, &self.rows[self.row_of(field)], code, message)
    }

    /// As [`Record::problem`], at the field's cell in the row of `line`.
    pub fn problem_in(
        &self,
        line: usize,
        field: &str,
        code: &str,
        message: impl Into<String>,
    ) -> Problem {
        let field = self.reader.layout.index(field);
        self.reader.problem(field, &self.rows[self.items[line]], code, message)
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

    fn value_in(&self, line: usize, field: &str) -> Option<&Value> {
        self.values[self.items[line]][self.reader.layout.index(field)].as_ref()
    }

    fn row_of(&self, field: usize) -> usize {
        self.values.iter().position(|values| values[field].is_some()).unwrap_or(0)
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
