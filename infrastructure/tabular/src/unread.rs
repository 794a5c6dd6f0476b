//! What the columns that no field reads seem to hold.

use crate::Kind;
use crate::cell::date::{self, Moment};
use crate::cell::{number::Number, text};
use crate::reader::Reader;
use crate::table::Row;

/// This many cells are enough to tell what a column holds.
const SAMPLE: u32 = 200;

pub(crate) struct Unread(Vec<Column>);

#[derive(Default)]
struct Column {
    index: usize,
    title: String,
    /// The cells that say something, which zero does not.
    filled: u32,
    numbers: u32,
    dates: u32,
}

impl Unread {
    pub(crate) fn new(reader: &Reader, ignored: &[usize]) -> Self {
        let left = reader.left().filter(|(index, _)| !ignored.contains(index));
        let column =
            |(index, title): (_, &str)| Column { index, title: title.into(), ..Column::default() };
        Self(left.filter(|_| reader.layout.study.is_some()).map(column).collect())
    }

    pub(crate) fn look_at(&mut self, row: &Row) {
        let wanted = self.0.iter_mut().take_while(|column| column.index < row.len());
        for column in wanted.filter(|column| column.filled < SAMPLE) {
            let cell = text::clean_as(Kind::Number, row.cell(column.index).text);
            let Some(cell) = cell else { continue };
            let (number, moment) = (Number::parse(&cell), Moment::parse(&cell));
            let is_zero = number.as_ref().and_then(Number::certain).is_some_and(|it| it == "0");
            if is_zero || date::is_placeholder(&cell, moment.as_ref()) {
                continue;
            }
            // `45322` and `20240131` are dates only under a header that says so.
            let is_date = moment.is_some_and(|moment| {
                !(moment.serial || text::is_digits(&cell))
                    || column.title.to_lowercase().contains("date")
            });
            column.filled += 1;
            column.dates += u32::from(is_date);
            column.numbers += u32::from(!is_date && number.is_some());
        }
    }

    /// The headers of the columns whose cells are mostly of this kind.
    pub(crate) fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &str> {
        let fitting = move |column: &Column| match kind {
            Kind::Number | Kind::Percent => column.numbers,
            Kind::Date | Kind::Timestamp => column.dates,
            Kind::Text | Kind::Boolean => column.filled - column.numbers - column.dates,
        };
        let columns = self.0.iter().filter(move |column| fitting(column) * 2 > column.filled);
        columns.map(|column| column.title.as_str())
    }
}
