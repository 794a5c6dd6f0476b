//! Normalisers. Each changes nothing the second time, and allocates only if it has work to do.

use std::collections::HashSet;
use std::hash::Hash;

use super::invisible::{is_space, shown};

/// Removes white space and invisible characters from both ends.
#[inline]
pub fn trim(text: &mut String) {
    let ends = [text.as_bytes().first(), text.as_bytes().last()];
    if !ends.into_iter().all(|end| end.is_some_and(u8::is_ascii_graphic)) {
        trim_ends(text);
    }
}

fn trim_ends(text: &mut String) {
    let shown = shown(text);
    if shown.len() < text.len() {
        *text = shown.to_owned();
    }
}

/// Changes to lower case, in every script.
pub fn lowercase(text: &mut String) {
    if text.is_ascii() {
        text.make_ascii_lowercase();
    } else {
        *text = text.to_lowercase();
    }
}

/// Changes to upper case, in every script.
pub fn uppercase(text: &mut String) {
    if text.is_ascii() {
        text.make_ascii_uppercase();
    } else {
        *text = text.to_uppercase();
    }
}

/// Trims, and turns each run of white space into one space.
pub fn collapse_spaces(text: &mut String) {
    trim(text);
    if text.contains("  ") || text.contains(|c: char| c.is_whitespace() && c != ' ') {
        *text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    }
}

/// Removes all white space, including that of no width.
pub fn remove_spaces(text: &mut String) {
    text.retain(|c| !is_space(c));
    trim(text);
}

/// Sorts a list.
pub fn sort<T: Ord>(list: &mut [T]) {
    list.sort();
}

/// Keeps the first of each set of equal items.
pub fn dedup<T: Eq + Hash>(list: &mut Vec<T>) {
    let mut seen = HashSet::new();
    let mut firsts = list.iter().map(|item| seen.insert(item)).collect::<Vec<_>>().into_iter();
    list.retain(|_| firsts.next().unwrap_or(true));
}
