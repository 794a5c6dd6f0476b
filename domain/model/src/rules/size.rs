//! `chars = 1..=64`, `items = 1..`, `unique`, `one_of = ["a", "b"]`, `each(..)`

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fmt::Display;
use std::hash::Hash;

use crate::{Violation, Violations};

#[cold]
fn wrong_size(code: &'static str, verb: &str, count: usize, unit: &str) -> Violation {
    let plural = if count == 1 { "" } else { "s" };
    Violation::stated(code, format!("must {verb} {count} {unit}{plural}"))
}

/// Refuses text with fewer than `min` or more than `max` characters (Unicode scalar values), as
/// `too_short` or `too_long`.
#[inline]
pub fn chars(text: &str, min: usize, max: usize) -> Result<(), Violation> {
    // A character is one to four bytes, which mostly settles it without counting.
    if text.len() <= max && text.len().div_ceil(4) >= min {
        return Ok(());
    }
    let exactly = |otherwise| if min == max { "be exactly" } else { otherwise };
    match text.chars().count() {
        0 if min == 1 => Err(Violation::new("too_short", "must not be empty")),
        n if n < min => Err(wrong_size("too_short", exactly("be at least"), min, "character")),
        n if n > max => Err(wrong_size("too_long", exactly("be at most"), max, "character")),
        _ => Ok(()),
    }
}

/// Refuses text that holds NUL, which PostgreSQL cannot store, as `nul_character`.
#[inline]
pub fn no_nul(text: &str) -> Result<(), Violation> {
    if text.as_bytes().contains(&0) {
        return Err(Violation::new("nul_character", "must not contain the NUL character"));
    }
    Ok(())
}

/// A type that a size can be stated for.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a collection, so it cannot have `items`",
    note = "use `chars = ..` for the length of text, or `range = ..` for a number"
)]
pub trait Collection {
    /// How many items it has.
    fn size(&self) -> usize;
}

impl<T> Collection for Vec<T> {
    fn size(&self) -> usize {
        self.len()
    }
}

impl<T> Collection for BTreeSet<T> {
    fn size(&self) -> usize {
        self.len()
    }
}

impl<K, V> Collection for BTreeMap<K, V> {
    fn size(&self) -> usize {
        self.len()
    }
}

impl<T, H> Collection for HashSet<T, H> {
    fn size(&self) -> usize {
        self.len()
    }
}

impl<K, V, H> Collection for HashMap<K, V, H> {
    fn size(&self) -> usize {
        self.len()
    }
}

/// Refuses a collection with fewer than `min` or more than `max` items, as `too_few` or `too_many`.
pub fn items(collection: &impl Collection, min: usize, max: usize) -> Result<(), Violation> {
    match collection.size() {
        size if size < min => Err(wrong_size("too_few", "have at least", min, "item")),
        size if size > max => Err(wrong_size("too_many", "have at most", max, "item")),
        _ => Ok(()),
    }
}

/// Refuses each item that equals an earlier one, as `duplicate`.
pub fn unique<T: Eq + Hash>(list: &[T]) -> Result<(), Violations> {
    let mut seen = HashSet::new();
    let repeats = list.iter().enumerate().filter(|(_, item)| !seen.insert(*item));
    let repeat = || Violation::new("duplicate", "must not repeat an earlier item");
    repeats.map(|(index, _)| repeat().at(index.to_string())).collect::<Violations>().into_result()
}

/// Refuses a value that is none of `choices`, as `not_one_of`.
pub fn one_of<T: PartialEq<C>, C: Display>(value: &T, choices: &[C]) -> Result<(), Violation> {
    if choices.iter().any(|choice| value == choice) {
        return Ok(());
    }
    let choices: Vec<_> = choices.iter().map(ToString::to_string).collect();
    Err(Violation::stated("not_one_of", format!("must be one of {}", choices.join(", "))))
}

/// Applies `rules` to every item, and files what is wrong under the item's index.
pub fn each<T>(
    list: &mut [T],
    rules: impl Fn(&mut T) -> Result<(), Violations>,
) -> Result<(), Violations> {
    let broken =
        list.iter_mut().enumerate().filter_map(|(at, item)| Some((at, rules(item).err()?)));
    let found: Violations = broken.flat_map(|(at, found)| found.under(&format!("/{at}"))).collect();
    found.into_result()
}
