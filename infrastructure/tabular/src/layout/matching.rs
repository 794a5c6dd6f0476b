//! Which headers and rows belong to a layout.

use super::Layout;
use crate::columns::normalize;

impl Layout {
    /// More headers for a field, best first. Case, spaces and punctuation never matter.
    pub fn synonyms(mut self, field: &str, headers: &[&str]) -> Self {
        let index = self.index(field);
        self.fields[index].headers.extend(headers.iter().map(|header| normalize(header)));
        self
    }

    /// These headers for a field, and not its own name, which files use for something else.
    pub fn rename(mut self, field: &str, headers: &[&str]) -> Self {
        let index = self.index(field);
        self.fields[index].headers.clear();
        self.synonyms(field, headers)
    }

    /// For a known export: these fields have these headers, and no other column is matched.
    pub fn only(mut self, columns: &[(&str, &str)]) -> Self {
        self.fields.iter_mut().for_each(|field| field.headers.clear());
        columns.iter().fold(self, |layout, (field, header)| layout.synonyms(field, &[header]))
    }

    /// Where a row's cell is empty or says one of the `vague` things, reads the next column that
    /// has one of the field's headers.
    pub fn first_filled(mut self, field: &str, vague: &[&str]) -> Self {
        let index = self.index(field);
        self.fields[index].vague = Some(vague.iter().map(|text| normalize(text)).collect());
        self
    }

    /// Keeps the fields below `path` from mixing two families of columns, such as `City` and
    /// `Shipping City`. A file with both is read by the headers that have one of these `words`.
    pub fn family(mut self, path: &str, words: &[&str]) -> Self {
        self.families.push((path.to_owned(), words.iter().map(|word| normalize(word)).collect()));
        self
    }

    /// Matches each header by the part of it that `plain` returns. [`Record::column`] has the rest.
    ///
    /// [`Record::column`]: crate::Record::column
    pub fn plain_headers(self, plain: fn(&str) -> &str) -> Self {
        Self { plain_header: Some(plain), ..self }
    }

    /// Skips an incomplete row with a cell that starts with one of these, such as a footer.
    pub fn remarks(mut self, starts: &[&str]) -> Self {
        self.remarks.extend(starts.iter().map(|start| normalize(start)));
        self
    }
}
