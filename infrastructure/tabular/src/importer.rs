//! A kind of file that a program can import.

use std::path::Path;

use crate::columns::Source;
use crate::reader::Reader;
use crate::rejects::{Rejects, Style};
use crate::search::{Found, find_header};
use crate::survey::Survey;
use crate::table::{Table, View};
use crate::{Import, ImportError, Layout, Options, Understanding};

/// Turns the rows of a file into commands: one [`Layout`], and any exports it also recognises.
#[derive(Clone, Debug)]
pub struct Importer {
    name: &'static str,
    about: &'static str,
    layouts: Vec<Layout>,
}

impl Importer {
    /// `name` is what the records are called, in the plural: `orders`. `about` is a line of help.
    pub fn new(name: &'static str, about: &'static str, layout: Layout) -> Self {
        Self { name, about, layouts: vec![layout] }
    }

    /// Uses another layout for a file whose header has all of the `marks`.
    #[must_use]
    pub fn recognize(mut self, export: &'static str, marks: &[&str], layout: Layout) -> Self {
        self.layouts.push(layout.marked(export, marks));
        self
    }

    /// What the records are called.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The line of help.
    pub fn about(&self) -> &'static str {
        self.about
    }

    /// The plain names of the fields that a file can fill.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.layouts[0].offered_names()
    }

    /// Reads the whole file and settles how it is written, without touching the database.
    ///
    /// This blocks. `progress` is told now and then how many rows have been read. The path `-` is
    /// standard input.
    pub fn read(
        &self,
        path: &Path,
        options: &Options,
        mut progress: impl FnMut(u64),
    ) -> Result<Import, ImportError> {
        let zone = options.zone()?;
        if let Some(rejects) = &options.rejects {
            Rejects::check(rejects, path)?;
        }
        let mut table = Table::open(path, options.known_encoding()?)?;
        let Found { view, layout, header, .. } = find_header(&mut table, &self.layouts, options)?;
        let sources = header.bind(layout, options)?;
        if let (Table::Workbook(book), View::Sheet(name)) = (&mut table, &view) {
            let used: Vec<_> = sources.iter().filter_map(Source::column).collect();
            book.require_results(name, &used)?;
        }
        let mut reader = Reader::new(layout.clone(), header, sources, zone, &view);

        let mut survey = Survey::new(&reader)?;
        table.scan(&view, &mut |row| survey.take(row, &mut progress))?;
        let (groups, findings) = survey.finish()?;

        let format = table.describe(&view);
        let guess = table.encoding_note();
        let (columns_used, columns_left) = reader.columns();
        let understanding = Understanding {
            format: layout.export.map_or(format.clone(), |export| format!("{export}, {format}")),
            rows: findings.rows,
            columns_used,
            columns_left,
            notes: guess.into_iter().chain(findings.settle(&mut reader, options)?).collect(),
        };
        let style = Style {
            delimiter: if let View::Delimited(delimiter) = view { delimiter } else { b',' },
            byte_order_mark: table.wants_mark(),
        };
        let rejects =
            options.rejects.as_ref().map(|path| Rejects::create(path, &reader.header.row, style));
        Ok(Import::new(understanding, reader, groups, rejects.transpose()?))
    }
}
