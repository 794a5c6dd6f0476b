//! What was typed into a form.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

use crate::{Refusal, fields};

/// The most rows that a list has in a form.
pub(super) const MOST_ROWS: usize = 200;
const MOST_ENTRIES: usize = 10_000;

#[derive(Default)]
pub(in crate::console) struct Entries(BTreeMap<String, String>);

impl Entries {
    pub(in crate::console) fn read(encoded: &str) -> Result<Self, Refusal> {
        if encoded.matches('&').count() >= MOST_ENTRIES {
            let detail = format!("a form has at most {MOST_ENTRIES} fields");
            return Err(Refusal::rejected("too_large", detail));
        }
        fields::pairs(encoded).collect::<Result<_, _>>().map(Self)
    }

    pub(in crate::console) fn get(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    /// Whether nothing was typed at this path or below it.
    pub(super) fn is_blank(&self, path: &str) -> bool {
        let below = format!("{path}/");
        let from_there = self.0.range::<str, _>((Bound::Included(&*below), Bound::Unbounded));
        let mut inside = from_there.take_while(|(name, _)| name.starts_with(&below));
        self.get(path).is_empty() && inside.all(|(_, value)| value.is_empty())
    }

    /// Whether the box that sets a patch's field to null is ticked.
    pub(super) fn is_cleared(&self, path: &str) -> bool {
        !self.get(&format!("{path}/!clear")).is_empty()
    }

    /// The numbers of a list's rows, unless the form has not been shown yet.
    pub(super) fn rows(&self, path: &str) -> Option<BTreeSet<u16>> {
        let numbers = self.0.get(&format!("rows:{path}"))?.split(',');
        Some(numbers.filter_map(|number| number.parse().ok()).take(MOST_ROWS).collect())
    }

    /// Adds or removes a row, if the button that was pressed asks for that.
    pub(in crate::console) fn edit_rows(&mut self) -> bool {
        let (path, removed) = match (self.0.get("add"), self.get("remove").rsplit_once('/')) {
            (Some(path), _) => (path.clone(), None),
            (None, Some((path, row))) => (path.to_owned(), row.parse::<u16>().ok()),
            (None, None) => return false,
        };
        let mut rows = self.rows(&path).unwrap_or_default();
        match removed {
            Some(row) => rows.remove(&row),
            None => rows.insert(rows.last().map_or(0, |last| last.saturating_add(1))),
        };
        self.0.insert(format!("rows:{path}"), join(&rows));
        true
    }
}

pub(super) fn join(rows: &BTreeSet<u16>) -> String {
    rows.iter().map(u16::to_string).collect::<Vec<_>>().join(",")
}
