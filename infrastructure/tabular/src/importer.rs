//! A kind of file that a program can import.

use std::path::Path;

use crate::reader::Reader;
use crate::rejects::{Rejects, Style};
use crate::search::{Found, find_header};
use crate::survey::Survey;
use crate::table::{Table, View};
use crate::unread::Unread;
use crate::{Import, ImportError, Layout, Options, Study, Understanding};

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
        let mut table = Table::open(path, options)?;
        let Found { view, layout, header, titles, .. } =
            find_header(&mut table, &self.layouts, options)?;
        let binding = header.bind(layout, options)?;
        let mut reader = Reader::new(layout.clone(), header, &binding, zone, &view);
        if let (Table::Workbook(book), View::Sheet(name)) = (&mut table, &view) {
            let kinds = |field: usize| {
                reader.columns_of(field).map(move |column| (column, layout.fields[field].kind))
            };
            book.prepare(name, reader.header.row.number, reader.given().flat_map(kinds).collect())?;
        }

        let unread = Unread::new(&reader, &binding.ignored_columns);
        let mut survey = Survey::new(&reader, &view, unread)?;
        table.scan(&view, &mut |row| survey.take(row, &mut progress))?;
        let (mut groups, findings, unread) = survey.finish()?;

        let mut notes: Vec<_> = table.note().into_iter().chain(binding.notes).collect();
        notes.extend(findings.settle(&mut reader, options)?);
        if let Some(study) = layout.study {
            study(&mut Study {
                reader: &mut reader,
                groups: &mut groups,
                unread: &unread,
                titles: &titles,
                ignored: &binding.ignored_fields,
                notes: &mut notes,
            })?;
        }
        let format = table.describe(&view);
        let (columns_used, columns_left) = reader.columns();
        let understanding = Understanding {
            format: layout.export.map_or(format.clone(), |export| format!("{export}, {format}")),
            rows: findings.rows,
            columns_used,
            columns_left,
            notes,
        };
        let style = Style {
            delimiter: if let View::Delimited(delimiter) = view { delimiter } else { b',' },
            byte_order_mark: table.wants_mark(),
        };
        let rejects = options.rejects.as_ref().map(|path| Rejects::create(path, &reader, style));
        Ok(Import::new(understanding, reader, groups, rejects.transpose()?))
    }
}
