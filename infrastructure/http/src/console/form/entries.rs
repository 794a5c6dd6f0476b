//! What was typed into a form.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

use ladework_model::Shape;

use super::is_secret;
use crate::{Refusal, fields};

/// The most rows that a list has in a form.
pub(super) const MOST_ROWS: usize = 200;
const MOST_ENTRIES: usize = 10_000;

#[derive(Clone, Default)]
pub(in crate::console) struct Entries(pub(super) BTreeMap<String, String>);

impl Entries {
    pub(in crate::console) fn read(encoded: &str) -> Result<Self, Refusal> {
        if encoded.matches('&').count() >= MOST_ENTRIES {
            let detail = format!("a form has at most {MOST_ENTRIES} fields");
            return Err(Refusal::rejected("too_large", detail));
        }
        // Browsers send every line break as CRLF.
        let unix = |(name, value): (String, String)| (name, value.replace("\r\n", "\n"));
        fields::pairs(encoded).map(|pair| pair.map(unix)).collect::<Result<_, _>>().map(Self)
    }

    /// The controls that hold something, as a query string.
    pub(in crate::console) fn encoded(&self) -> String {
        fields::encode(self.part(""))
    }

    pub(in crate::console) fn bytes(&self) -> usize {
        self.0.iter().map(|(name, value)| name.len() + value.len()).sum()
    }

    pub(in crate::console) fn set(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.0.insert(name.into(), value.into());
    }

    pub(in crate::console) fn take(&mut self, name: &str) -> String {
        self.0.remove(name).unwrap_or_default()
    }

    /// What is filled in at this path and below it.
    pub(super) fn part<'a>(&'a self, path: &str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let filled =
            self.0.iter().filter(move |(name, value)| !value.is_empty() && is_within(name, path));
        filled.map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// Replaces everything at this path and below it.
    pub(super) fn replace_part(&mut self, path: &str, from: &Self) {
        self.0.retain(|name, _| !is_within(name, path));
        self.0.extend(from.part(path).map(|(name, value)| (name.to_owned(), value.to_owned())));
    }

    /// Gives each secret that is to be kept its value from an `earlier` form, and marks those that
    /// have just been typed.
    pub(in crate::console) fn keep_secrets(&mut self, shape: &Shape, earlier: &Self) {
        let secrets = self.0.keys().filter(|name| is_secret(shape, name));
        let names: BTreeSet<_> =
            secrets.map(|name| name.trim_end_matches("/!kept").to_owned()).collect();
        for name in names.into_iter().filter(|name| !name.contains('!')) {
            if !self.get(&name).trim().is_empty() {
                self.set(format!("{name}/!kept"), "on");
            } else if self.is_kept(&name) {
                self.set(&name, earlier.get(&name));
            }
        }
    }

    pub(in crate::console) fn forget_secrets(&mut self, shape: &Shape) {
        self.0.retain(|name, _| !is_secret(shape, name) && !name.ends_with("/!kept"));
    }

    pub(super) fn is_kept(&self, path: &str) -> bool {
        !self.get(&format!("{path}/!kept")).is_empty()
    }

    pub(in crate::console) fn get(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    /// Whether nothing but spaces was typed at this path or below it, its own "Clear it" aside.
    pub(super) fn is_blank(&self, path: &str) -> bool {
        let below = format!("{path}/");
        let from_there = self.0.range::<str, _>((Bound::Included(&*below), Bound::Unbounded));
        let mut inside = from_there.take_while(|(name, _)| name.starts_with(&below));
        self.get(path).trim().is_empty()
            && inside
                .all(|(name, value)| value.trim().is_empty() || &name[below.len()..] == "!clear")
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
        let (added, removed) = (self.0.remove("add"), self.take("remove"));
        let (path, row) = match (&added, removed.rsplit_once('/')) {
            (Some(path), _) => (path.as_str(), None),
            (None, Some((path, row))) => (path, row.parse::<u16>().ok()),
            (None, None) => return false,
        };
        let mut rows = self.rows(path).unwrap_or_default();
        if let Some(row) = row {
            rows.remove(&row);
            self.replace_part(&removed, &Self::default());
        } else {
            rows.insert(rows.last().map_or(0, |last| last.saturating_add(1)));
        }
        self.0.insert(format!("rows:{path}"), join(&rows));
        true
    }
}

pub(super) fn join(rows: &BTreeSet<u16>) -> String {
    rows.iter().map(u16::to_string).collect::<Vec<_>>().join(",")
}

fn is_within(name: &str, path: &str) -> bool {
    let rest = name.strip_prefix("rows:").unwrap_or(name).strip_prefix(path);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}
