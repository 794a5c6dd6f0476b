//! The values that an erasure has met, by which it knows the same person elsewhere.

use std::collections::BTreeSet;

use super::{ERASED, is_sealed};
use crate::Json;

/// A shorter text is more likely a word than a name.
const SHORTEST: usize = 3;

/// What was cleared. It is never stored or printed.
#[derive(Clone, Default)]
pub struct Traces {
    /// Each text, with its ASCII in lower case.
    texts: BTreeSet<String>,
    /// Whole values as JSON, such as an email address or all of a postal one.
    values: BTreeSet<String>,
    /// The kind and key of each id that was passed.
    ids: BTreeSet<(&'static str, String)>,
}

impl Traces {
    pub(super) fn note(&mut self, value: &Json, is_whole: bool) {
        if self.note_texts(value) && is_whole {
            self.values.insert(value.to_string());
        }
    }

    /// Whether it holds any text that is no stand-in.
    fn note_texts(&mut self, value: &Json) -> bool {
        match value {
            Json::String(text) if text.chars().count() >= SHORTEST && !text.starts_with(ERASED) => {
                self.texts.insert(text.to_ascii_lowercase());
                true
            }
            Json::Array(items) => items.iter().fold(false, |any, it| self.note_texts(it) | any),
            Json::Object(entries) if !is_sealed(value) => {
                entries.values().fold(false, |any, it| self.note_texts(it) | any)
            }
            _ => false,
        }
    }

    pub(super) fn note_id(&mut self, kind: &'static str, key: &Json) {
        self.ids.insert((kind, key.as_str().map_or_else(|| key.to_string(), str::to_owned)));
    }

    /// Adds the values of `other`.
    pub fn absorb(&mut self, mut other: Self) {
        self.texts.append(&mut other.texts);
        self.values.append(&mut other.values);
    }

    /// Whether both have the same whole value.
    pub fn overlap(&self, other: &Self) -> bool {
        !self.values.is_disjoint(&other.values)
    }

    /// The kind and key of each id.
    pub fn ids(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.ids.iter().map(|(kind, key)| (*kind, key.as_str()))
    }

    /// Replaces each of the texts where it stands in `text` as whole words.
    pub fn take_out_of(&self, text: &mut String) {
        let lower = text.to_ascii_lowercase();
        let in_word = |next: Option<char>| next.is_some_and(|it| it.is_ascii_alphanumeric());
        let found = self.texts.iter().flat_map(|known| lower.match_indices(known.as_str()));
        let mut spans: Vec<_> = found.map(|(start, it)| (start, start + it.len())).collect();
        spans.retain(|&(start, end)| {
            !in_word(lower[..start].chars().next_back()) && !in_word(lower[end..].chars().next())
        });
        spans.sort_unstable();
        let (mut kept, mut copied) = (String::new(), 0);
        for (start, end) in spans {
            if start >= copied {
                kept.extend([&text[copied..start], ERASED]);
            }
            copied = copied.max(end);
        }
        *text = kept + &text[copied..];
    }
}

impl std::fmt::Debug for Traces {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Traces").finish_non_exhaustive()
    }
}
