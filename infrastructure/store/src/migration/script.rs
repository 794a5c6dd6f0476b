//! A migration's SQL in the making.

use super::catalog::Catalog;

/// Statements in paragraphs.
pub(super) struct Script {
    text: String,
    /// What a database has after them.
    pub(super) catalog: Catalog,
}

impl Script {
    /// `catalog` has had the `renames` made already.
    pub(super) fn new(renames: &[String], catalog: Catalog) -> Self {
        Self { text: renames.iter().flat_map(|sql| [sql, ";\n"]).collect(), catalog }
    }

    pub(super) fn run(&mut self, statement: impl AsRef<str>) {
        self.catalog.follow(statement.as_ref());
        self.text.extend([statement.as_ref(), ";\n"]);
    }

    pub(super) fn paragraph(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    pub(super) fn comment(&mut self, line: &str) {
        self.paragraph();
        self.text.extend(["-- ", line, "\n"]);
    }

    pub(super) fn finish(self) -> String {
        self.text.trim_end().to_owned()
    }
}
