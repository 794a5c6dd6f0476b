//! A layout's look at the whole file, before anything changes.

use crate::columns::Source;
use crate::error::printable;
use crate::reader::Reader;
use crate::spool::{Groups, Rows};
use crate::unread::Unread;
use crate::{ImportError, Kind, Record};

/// A file that has been read and not yet run, as [`Layout::study`](crate::Layout::study) sees it.
///
/// Fields are named as in the layout, and a name that is not a field panics.
pub struct Study<'a> {
    pub(crate) reader: &'a mut Reader,
    pub(crate) groups: &'a mut Groups,
    pub(crate) unread: &'a Unread,
    pub(crate) titles: &'a [String],
    pub(crate) ignored: &'a [usize],
    pub(crate) notes: &'a mut Vec<String>,
}

impl Study<'_> {
    /// The text of each row above the header.
    pub fn titles(&self) -> &[String] {
        self.titles
    }

    /// The header of the column that a field is read from.
    pub fn column(&self, field: &str) -> Option<&str> {
        let column = self.reader.sources[self.reader.layout.index(field)].column()?;
        Some(self.reader.header.title(column))
    }

    /// The value that an option, the layout or [`Study::settle`] gives a field in every record.
    pub fn setting(&self, field: &str) -> Option<&str> {
        let field = self.reader.layout.index(field);
        match &self.reader.sources[field] {
            Source::Constant(value) => Some(value),
            Source::Absent => self.reader.layout.fields[field].preset.as_deref(),
            Source::Column(_) => None,
        }
    }

    /// Whether nothing fills a field, and the user has not said that nothing should.
    pub fn lacks(&self, field: &str) -> bool {
        let ignored = self.ignored.contains(&self.reader.layout.index(field));
        self.column(field).or(self.setting(field)).is_none() && !ignored
    }

    /// The headers of the columns that are neither read nor ignored, and that hold values of this
    /// kind other than zero.
    pub fn unread(&self, kind: Kind) -> impl Iterator<Item = &str> {
        self.unread.of_kind(kind)
    }

    /// Shows each record whose cells can all be read, unadjusted. Each call reads all rows again.
    pub fn records(&mut self, mut visit: impl FnMut(&Record<'_>)) -> Result<(), ImportError> {
        let reader = &*self.reader;
        while let Some(group) = self.groups.next()? {
            let Rows::Held(rows) = group else { continue };
            let size = if reader.layout.list.is_some() { rows.len().max(1) } else { 1 };
            for rows in rows.chunks(size) {
                let (record, problems) = Record::read(reader, rows);
                if problems.is_empty() && rows.iter().all(|row| reader.surplus(row) == 0) {
                    visit(&record);
                }
            }
        }
        self.groups.rewind();
        Ok(())
    }

    /// Answers a [setting](crate::Layout::setting), and tells the user the `reason`.
    pub fn settle(&mut self, setting: &str, answer: &str, reason: &str) {
        let field = self.reader.layout.index(setting);
        self.reader.sources[field] = Source::Constant(answer.to_owned());
        self.note(&format!(
            "{setting} is {answer}, because {reason}; --set {setting} changes that"
        ));
    }

    /// Tells the user of a choice that was made for them.
    pub fn note(&mut self, note: &str) {
        self.notes.push(printable(note));
    }

    /// What stops the import. The message should name the column and the flag that settles it.
    pub fn stop(&self, message: &str) -> ImportError {
        ImportError::ambiguous(printable(message))
    }
}

impl std::fmt::Debug for Study<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a file of {}", self.reader.layout.command)
    }
}
