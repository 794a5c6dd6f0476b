//! How the columns of a file relate to a command.

mod matching;
mod reading;

use ladework_bus::{Command, Json};

use crate::columns::normalize;
use crate::error::quoted;
use crate::field::{self, Field};
use crate::{ImportError, Kind, Problem, Record, Study};

type Adjust = fn(&mut Record<'_>) -> Result<(), Problem>;
type Examine = fn(&mut Study<'_>) -> Result<(), ImportError>;
type Reconsider = fn(&mut Record<'_>, &Json) -> Verdict;

/// What becomes of a rejected record, once [`Layout::reconsider`] has seen what is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The rejection stands.
    Refused,
    /// What the record says is there already.
    Duplicate,
    /// The record was changed, and is to be sent once more.
    Amended,
}

/// How the columns of a file relate to a command.
///
/// [`Layout::of`] alone reads any command. Each field, however deeply nested, is a column with the
/// field's plain name (`city`), or its path (`ship_to.city`) where two share a name. If the command
/// has a list of objects, each row is one item of the first such list.
///
/// # Panics
///
/// A method that is given a name that is not a field panics, as that is a mistake in the program.
#[derive(Clone, Debug)]
#[must_use]
pub struct Layout {
    pub(crate) command: &'static str,
    pub(crate) fields: Vec<Field>,
    /// The path of the list whose items are rows.
    pub(crate) list: Option<Vec<String>>,
    pub(crate) subject: Option<usize>,
    pub(crate) identity: Vec<usize>,
    pub(crate) currency: Option<usize>,
    pub(crate) choices: Vec<Vec<usize>>,
    pub(crate) export: Option<&'static str>,
    pub(crate) marks: Vec<String>,
    /// A part of the command, and the words that mark its preferred family of headers.
    pub(crate) families: Vec<(String, Vec<String>)>,
    pub(crate) plain_header: Option<fn(&str) -> &str>,
    pub(crate) remarks: Vec<String>,
    pub(crate) study: Option<Examine>,
    pub(crate) adjust: Option<Adjust>,
    pub(crate) unchanged: Option<fn(&Json) -> bool>,
    pub(crate) reconsider: Option<(&'static str, Reconsider)>,
}

impl Layout {
    /// A column for each of the command's fields, under every name that the command accepts.
    pub fn of<C: Command>() -> Self {
        let (fields, list) = field::flatten(&C::shape());
        Self {
            command: C::NAME,
            fields,
            list,
            subject: None,
            identity: Vec::new(),
            currency: None,
            choices: Vec::new(),
            export: None,
            marks: Vec::new(),
            families: Vec::new(),
            plain_header: None,
            remarks: Vec::new(),
            study: None,
            adjust: None,
            unchanged: None,
            reconsider: None,
        }
    }

    /// Rows with one value in this field belong together, adjacent or not. They form one command
    /// if it has a list. Otherwise each is a command, and they run in the file's order.
    pub fn subject(mut self, field: &str) -> Self {
        self.subject = Some(self.index(field));
        self
    }

    /// Of a subject's rows that agree in these fields, only the first is imported. A later one is
    /// a duplicate if it says the same, and is refused if not.
    pub fn unique(mut self, fields: &[&str]) -> Self {
        self.identity = fields.iter().map(|field| self.index(field)).collect();
        self
    }

    /// A column that the command has no field for, to be used by [`Layout::adjust`].
    pub fn extra(mut self, name: &str, kind: Kind) -> Self {
        self.fields.push(Field::extra(name, kind));
        self
    }

    /// Keeps a field, or all fields below it, out of the file's reach.
    ///
    /// # Panics
    ///
    /// If the command has no such field.
    pub fn without(mut self, path: &str) -> Self {
        let mut below = self.fields.iter_mut().filter(|field| field.is_below(path)).peekable();
        assert!(below.peek().is_some(), "{} has no field {path}", self.command);
        for field in below {
            field.offered = false;
            field.headers.clear();
        }
        self
    }

    /// The file need not have a column for this field, since [`Layout::adjust`] fills it.
    pub fn optional(mut self, field: &str) -> Self {
        let index = self.index(field);
        self.fields[index].needed_within = None;
        self
    }

    /// The file must have a column for at least one of these fields, and need not have all.
    pub fn one_of(mut self, fields: &[&str]) -> Self {
        let choice: Vec<_> = fields.iter().map(|field| self.index(field)).collect();
        for &index in &choice {
            self.fields[index].needed_within = None;
        }
        self.choices.push(choice);
        self
    }

    /// Counts a record as a duplicate if the command's reply says that nothing changed.
    ///
    /// Idempotency keys are pruned in time. This or [`Layout::reconsider`] recognises a
    /// record for as long as it exists, and however it first arrived.
    pub fn duplicate_if_reply(self, unchanged: fn(&Json) -> bool) -> Self {
        Self { unchanged: Some(unchanged), ..self }
    }

    /// After a rejection, asks the query with this name about the record's subject, and lets
    /// `judge` compare the record with the answer. The query's one field is named like the subject.
    ///
    /// # Panics
    ///
    /// If [`Layout::subject`] has not been called.
    pub fn reconsider(self, query: &'static str, judge: Reconsider) -> Self {
        assert!(self.subject.is_some(), "name the subject of {} first", self.command);
        Self { reconsider: Some((query, judge)), ..self }
    }

    pub(crate) fn marked(self, export: &'static str, marks: &[&str]) -> Self {
        Self {
            export: Some(export),
            marks: marks.iter().map(|mark| normalize(mark)).collect(),
            ..self
        }
    }

    pub(crate) fn index(&self, name: &str) -> usize {
        let index = self.fields.iter().position(|field| field.name == name || field.dotted == name);
        index.unwrap_or_else(|| panic!("{} has no field {name}", self.command))
    }

    pub(crate) fn offered_names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().filter(|field| field.offered).map(|field| field.name.as_str())
    }

    /// The field that a user means after `flag`.
    pub(crate) fn offered(&self, flag: &str, name: &str) -> Result<usize, ImportError> {
        let wanted = normalize(name);
        let meant =
            |field: &Field| normalize(&field.name) == wanted || field.paths.contains(&wanted);
        self.fields.iter().position(|field| field.offered && meant(field)).ok_or_else(|| {
            let known = self.offered_names().collect::<Vec<_>>().join(", ");
            ImportError::Usage(format!(
                "{flag} names {}, which is not a field; the fields are {known}",
                quoted(name)
            ))
        })
    }
}
