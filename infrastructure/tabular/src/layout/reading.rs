//! What a layout makes of the values.

use super::{Adjust, Examine, Layout};
use crate::Kind;

impl Layout {
    /// The field with the record's currency code. An amount with another's sign is refused.
    pub fn currency(mut self, field: &str) -> Self {
        self.currency = Some(self.index(field));
        self
    }

    /// Changes or refuses each record after its cells are read, before it becomes a command.
    pub fn adjust(self, adjust: Adjust) -> Self {
        Self { adjust: Some(adjust), ..self }
    }

    /// Looks at the whole file before anything changes, to settle what one record cannot.
    pub fn study(self, study: Examine) -> Self {
        Self { study: Some(study), ..self }
    }

    /// A field that no column fills, and that says how to read the others. It is one of the
    /// `answers`, given by `--set`, [`Layout::preset`] or [`Study::settle`](crate::Study::settle).
    pub fn setting(self, name: &str, answers: &'static [&'static str]) -> Self {
        let mut layout = self.extra(name, Kind::Text).rename(name, &[]);
        let index = layout.index(name);
        layout.fields[index].answers = answers;
        layout
    }

    /// The value of a field outside the list, where the file and the options give none.
    pub fn preset(mut self, field: &str, value: &str) -> Self {
        let index = self.index(field);
        self.fields[index].preset = Some(value.to_owned());
        self.optional(field)
    }

    /// Lets each row have its own value of a field outside the list. [`Layout::adjust`] must
    /// combine them with [`Record::set`](crate::Record::set), or the first one counts.
    pub fn per_row(mut self, field: &str) -> Self {
        let index = self.index(field);
        self.fields[index].per_row = true;
        self
    }

    /// Lets an amount be written as a percentage, which [`Layout::adjust`] must then look for with
    /// [`Record::unit_in`](crate::Record::unit_in).
    pub fn amount_or_percent(mut self, field: &str) -> Self {
        let index = self.index(field);
        self.fields[index].takes_percent = true;
        self
    }
}
