//! Matches a header's columns to a layout's fields.

mod binding;

pub(crate) use self::binding::Binding;
use crate::cell::currency;
use crate::error::quoted;
use crate::table::Row;
use crate::{ImportError, Layout, Options, rejects};

/// Where a field's values come from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
    Absent,
    Column(usize),
    Constant(String),
}

impl Source {
    pub(crate) fn column(&self) -> Option<usize> {
        if let Self::Column(column) = self { Some(*column) } else { None }
    }
}

/// A header without its spelling: `Tracking No.`, `tracking-number` and `Tracking #` are one name.
pub(crate) fn normalize(header: &str) -> String {
    let header = header.to_lowercase().replace('#', " number ").replace('%', " percent ");
    let words = header.split(|c: char| !c.is_alphanumeric());
    words.map(|word| if matches!(word, "no" | "nr" | "num") { "number" } else { word }).collect()
}

/// Splits `Price (USD)` into its name and its currency.
pub(crate) fn without_currency(header: &str) -> (&str, Option<&str>) {
    let parts = header.trim().strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    parts
        .filter(|(_, sign)| currency::is_sign(sign))
        .map_or((header, None), |(name, sign)| (name, Some(sign)))
}

/// A row, taken as a header.
pub(crate) struct Header {
    pub(crate) row: Row,
    names: Vec<String>,
}

impl Header {
    pub(crate) fn new(row: Row) -> Self {
        let names = row.cells().map(|cell| normalize(without_currency(cell.text).0)).collect();
        Self { row, names }
    }

    /// With the names that this layout matches.
    pub(crate) fn for_layout(mut self, layout: &Layout) -> Self {
        if let Some(plain) = layout.plain_header {
            let name = |cell: &str| normalize(without_currency(plain(cell)).0);
            self.names = self.row.cells().map(|cell| name(cell.text)).collect();
        }
        self
    }

    pub(crate) fn title(&self, column: usize) -> &str {
        self.row.cell(column).text.trim()
    }

    /// The headers, but for blank ones and the reasons of a rejects file.
    pub(crate) fn titles(&self) -> impl Iterator<Item = (usize, &str)> {
        let all = (0..self.row.len()).map(|column| (column, self.title(column)));
        all.filter(|(_, title)| !title.is_empty() && !rejects::is_reason(title))
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    /// How many of the layout's fields this row seems to name.
    pub(crate) fn score(&self, layout: &Layout, options: &Options) -> usize {
        let known =
            layout.fields.iter().filter(|field| field.headers.iter().any(|name| self.has(name)));
        let mapped = options
            .map
            .iter()
            .filter(|(_, column)| self.has(&normalize(without_currency(column).0)));
        known.count() + mapped.count()
    }

    fn mapped(&self, wanted: &str) -> Result<usize, ImportError> {
        match self.find(wanted).as_slice() {
            [] => Err(self.no_such_column("--map", wanted)),
            [column] => Ok(*column),
            [first, second, ..] => Err(ImportError::ambiguous(format!(
                "columns {} and {} are both named {}; give --map the column's number instead",
                first + 1,
                second + 1,
                quoted(wanted)
            ))),
        }
    }

    /// The columns that a user means: by exact header, else loosely, else by number.
    fn find(&self, wanted: &str) -> Vec<usize> {
        let name = normalize(without_currency(wanted).0);
        let ways: [&dyn Fn(&usize) -> bool; 3] = [
            &|&column| self.title(column) == wanted.trim(),
            &|&column| !name.is_empty() && self.names[column] == name,
            &|&column| wanted.parse() == Ok(column + 1),
        ];
        let mut found =
            ways.into_iter().map(|fits| (0..self.names.len()).filter(fits).collect::<Vec<_>>());
        found.find(|columns| !columns.is_empty()).unwrap_or_default()
    }

    fn no_such_column(&self, flag: &str, wanted: &str) -> ImportError {
        ImportError::missing_column(format!(
            "{flag} names {}, which is not a column. {}",
            quoted(wanted),
            self.found()
        ))
    }

    fn found(&self) -> String {
        let titles: Vec<_> = self.titles().take(200).map(|(_, title)| quoted(title)).collect();
        format!("The columns found in row {} are {}", self.row.number, titles.join(", "))
    }
}
