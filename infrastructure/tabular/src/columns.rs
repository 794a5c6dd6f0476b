//! Matches a header's columns to a layout's fields.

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

    /// The source of each field, in the layout's order.
    pub(crate) fn bind(
        &self,
        layout: &Layout,
        options: &Options,
    ) -> Result<Vec<Source>, ImportError> {
        let mut sources: Vec<Option<Source>> = vec![None; layout.fields.len()];
        let mut taken = vec![false; self.names.len()];
        let mut give = |flag: &str, name: &str, source: Source| match sources
            [layout.offered(flag, name)?]
        .replace(source)
        {
            None => Ok(()),
            Some(_) => Err(ImportError::Usage(format!(
                "the field {} is given more than once",
                quoted(name)
            ))),
        };
        for (name, wanted) in &options.map {
            let column = self.mapped(wanted)?;
            taken[column] = true;
            give("--map", name, Source::Column(column))?;
        }
        for (name, value) in &options.set {
            give("--set", name, Source::Constant(value.clone()))?;
        }
        for name in &options.ignore {
            let columns = self.find(name);
            if columns.is_empty() {
                let field = layout
                    .offered("--ignore", name)
                    .map_err(|_| self.no_such_column("--ignore", name))?;
                sources[field].get_or_insert(Source::Absent);
            }
            for column in columns {
                taken[column] = true;
            }
        }

        // Own names go first, so that no synonym takes a column from the field it is named after.
        let ranks = layout.fields.iter().map(|field| field.headers.len()).max().unwrap_or(0);
        for rank in 0..ranks {
            for (field, source) in
                layout.fields.iter().zip(&mut sources).filter(|(_, source)| source.is_none())
            {
                let Some(name) = field.headers.get(rank) else { continue };
                let mut free = (0..taken.len())
                    .filter(|&column| !taken[column] && self.names[column] == *name);
                let Some(column) = free.next() else { continue };
                if let Some(twin) = free.next() {
                    let (first, second, title, field) =
                        (column + 1, twin + 1, quoted(self.title(column)), &field.name);
                    return Err(ImportError::ambiguous(format!(
                        "columns {first} and {second} are both named {title}; choose one with \
                         --map {field}={first} or --map {field}={second}"
                    )));
                }
                taken[column] = true;
                *source = Some(Source::Column(column));
            }
        }
        let sources: Vec<_> =
            sources.into_iter().map(|source| source.unwrap_or(Source::Absent)).collect();
        self.require(layout, &sources)?;
        Ok(sources)
    }

    /// Names every missing column in one message.
    fn require(&self, layout: &Layout, sources: &[Source]) -> Result<(), ImportError> {
        let given = |field: usize| sources[field] != Source::Absent;
        let mut missing = Vec::new();
        for (index, field) in layout.fields.iter().enumerate() {
            let Some(depth) = field.needed_within.filter(|_| field.offered && !given(index)) else {
                continue;
            };
            // An address may be left out, but one with a country needs a city too.
            let part = &field.path[..depth];
            let begun = (0..sources.len())
                .find(|&other| given(other) && layout.fields[other].path.starts_with(part));
            match begun {
                _ if part.is_empty() => missing.push(field.name.clone()),
                Some(other) => missing.push(format!(
                    "{} (which goes with {})",
                    field.name, layout.fields[other].name
                )),
                None => {}
            }
        }
        for choice in layout.choices.iter().filter(|choice| !choice.iter().copied().any(given)) {
            let names: Vec<_> =
                choice.iter().map(|&field| layout.fields[field].name.as_str()).collect();
            missing.push(names.join(" or "));
        }
        if missing.is_empty() {
            return Ok(());
        }
        Err(ImportError::missing_column(format!(
            "no column for {}. {}. Name a column with --map FIELD=COLUMN, give all rows \
             one value with --set FIELD=VALUE, or leave a column out with --ignore COLUMN",
            missing.join(", "),
            self.found()
        )))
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
