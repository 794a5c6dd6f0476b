//! Reads a row's cells as the values of fields, once the columns are known.

mod values;

use jiff::tz::TimeZone;

use crate::cell::text;
use crate::columns::{Binding, Header, Source, normalize};
use crate::error::shortened;
use crate::table::{Cell, Row, View};
use crate::{DateOrder, DecimalMark, Kind, Layout, Problem, UsedColumn};

pub(crate) struct Reader {
    pub(crate) layout: Layout,
    pub(crate) header: Header,
    pub(crate) sources: Vec<Source>,
    /// By field, the columns that stand in for an empty cell.
    spares: Vec<Vec<usize>>,
    /// By field.
    pub(crate) spellings: Vec<Spelling>,
    zone: TimeZone,
    /// The number of columns up to the last that is named or used.
    pub(crate) width: usize,
    pub(crate) is_sheet: bool,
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
    /// A currency's sign or code, or `%`.
    pub(crate) unit: Option<String>,
}

impl Reader {
    pub(crate) fn new(
        layout: Layout,
        header: Header,
        binding: &Binding,
        zone: TimeZone,
        view: &View,
    ) -> Self {
        let (sources, spares) = (binding.sources.clone(), binding.spares.clone());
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
            spares,
            zone,
            width,
            is_sheet,
        }
    }

    pub(crate) fn cell<'a>(&'a self, field: usize, row: &'a Row) -> Cell<'a> {
        match &self.sources[field] {
            Source::Absent => Cell::text(""),
            Source::Column(_) => {
                self.telling_column(field, row).map_or(Cell::text(""), |column| row.cell(column))
            }
            Source::Constant(value) => Cell::text(value),
        }
    }

    /// The field's column in this row. `None` if it has spares, and none has anything to say.
    fn telling_column(&self, field: usize, row: &Row) -> Option<usize> {
        let own = self.sources[field].column()?;
        if self.layout.fields[field].vague.is_none() {
            return Some(own);
        }
        let columns = || std::iter::once(own).chain(self.spares[field].iter().copied());
        let filled = |&at: &usize| text::clean(row.cell(at).text).is_some();
        let mut telling =
            columns().filter(filled).filter(|&at| !self.is_vague(field, row.cell(at)));
        // A vague text is still a text, but it is no date or number.
        let is_text = self.layout.fields[field].kind == Kind::Text;
        telling.next().or_else(|| columns().find(filled).filter(|_| is_text))
    }

    fn is_vague(&self, field: usize, cell: Cell<'_>) -> bool {
        let name = normalize(cell.text);
        name.is_empty() || self.layout.fields[field].vague.iter().flatten().any(|it| *it == name)
    }

    /// Every column that is read for a field.
    pub(crate) fn columns_of(&self, field: usize) -> impl Iterator<Item = usize> {
        self.sources[field].column().into_iter().chain(self.spares[field].iter().copied())
    }

    /// The settings that were given or settled, with their answers.
    pub(crate) fn settings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.layout.fields.iter().zip(&self.sources).filter_map(|(field, source)| match source {
            Source::Constant(answer) if !field.answers.is_empty() => {
                Some((&*field.name, &**answer))
            }
            _ => None,
        })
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
        let spare = self.telling_column(field, row).filter(|at| self.spares[field].contains(at));
        Problem {
            column: Some(shortened(spare.map_or(self.title(field), |at| self.header.title(at)))),
            value: shown.then(|| shortened(self.cell(field, row).text)),
            ..Problem::of_row(row.number, code, message)
        }
    }

    /// The columns that are used, and the headers of those that are left.
    pub(crate) fn columns(&self) -> (Vec<UsedColumn>, Vec<String>) {
        let pairs = |field| self.columns_of(field).map(move |column| (column, field));
        let mut used: Vec<_> = self.given().flat_map(pairs).collect();
        used.sort_unstable();
        let used = used.into_iter().map(|(column, field)| UsedColumn {
            column: self.header.title(column).to_owned(),
            field: self.layout.fields[field].name.clone(),
        });
        (used.collect(), self.left().map(|(_, title)| title.to_owned()).collect())
    }

    /// The columns that no field is read from, with their headers.
    pub(crate) fn left(&self) -> impl Iterator<Item = (usize, &str)> {
        let used: Vec<_> = self.given().flat_map(|field| self.columns_of(field)).collect();
        self.header.titles().filter(move |(column, _)| !used.contains(column))
    }
}
