//! What a form would change in its record.

use std::collections::BTreeSet;

use ladework_model::shape::Kind;
use ladework_model::{Json, Shape, Violations};

use super::{Entries, is_secret, payload, usual};
use crate::console::text;

#[derive(Debug)]
pub(in crate::console) struct Change {
    /// The message's own field that holds it.
    field: &'static str,
    pub(in crate::console) label: String,
    pub(in crate::console) from: String,
    /// Empty if the value goes.
    pub(in crate::console) to: String,
}

pub(in crate::console) fn changes(
    shape: &Shape,
    typed: &Entries,
    current: &Entries,
) -> Vec<Change> {
    let mut changes = Vec::new();
    for field in shape.fields() {
        let path = format!("/{}", field.name);
        let names = current.part(&path).chain(typed.part(&path)).map(|(name, _)| name);
        let names: BTreeSet<_> =
            names.filter(|name| name.starts_with('/') && !name.ends_with("/!clear")).collect();
        let before = changes.len();
        for name in names {
            let hidden = |entries: &Entries, word: &str| {
                if entries.get(name).is_empty() { "" } else { word }.to_owned()
            };
            let (from, mut to) = match name.strip_suffix("/!kept") {
                Some(secret) if typed.get(secret).is_empty() => {
                    (hidden(current, "a secret"), hidden(typed, "a secret"))
                }
                Some(_) => continue,
                None if is_secret(shape, name) => (String::new(), hidden(typed, "a new secret")),
                None => (current.get(name).to_owned(), typed.get(name).to_owned()),
            };
            if is_cleared(typed, name) {
                to.clear();
            }
            if from != to {
                changes.push(Change { field: field.name, label: label(name), from, to });
            }
        }
        // What the record does not show may still have a value.
        if typed.is_cleared(&path) && changes.len() == before {
            let (label, from) = (label(&path), "whatever it holds".to_owned());
            changes.push(Change { field: field.name, label, from, to: String::new() });
        }
    }
    changes
}

/// The required fields and the changed ones, so that nothing else is written over.
pub(in crate::console) fn changed_payload(
    shape: &Shape,
    typed: &Entries,
    current: &Entries,
    changes: &[Change],
) -> Result<Json, Violations> {
    let mut sent = typed.clone();
    let is_changed = |name: &str| changes.iter().any(|change| change.field == name);
    for field in
        shape.fields().iter().filter(|field| !field.is_required() && !is_changed(field.name))
    {
        sent.replace_part(&format!("/{}", field.name), &Entries::default());
    }
    // A value that the form started with is no new value beside "Clear it".
    for (tick, _) in typed.part("").filter(|(name, _)| name.ends_with("/!clear")) {
        let path = tick.trim_end_matches("/!clear");
        if typed.part(path).filter(|(name, _)| *name != tick).eq(current.part(path)) {
            sent.replace_part(path, &Entries::default());
            sent.set(tick, "on");
        }
    }
    let mut fields = payload(shape, &sent)?;
    for field in shape.fields().iter().filter(|field| is_changed(field.name)) {
        if matches!(usual(&field.shape).kind, Kind::List(_)) && fields.get(field.name).is_none() {
            fields[field.name] = Json::Array(Vec::new());
        }
    }
    Ok(fields)
}

/// Whether the control, or a part that holds it, is to be cleared.
fn is_cleared(typed: &Entries, name: &str) -> bool {
    typed.is_cleared(name) || name.match_indices('/').any(|(end, _)| typed.is_cleared(&name[..end]))
}

/// `Addresses › 1 › City` for `/addresses/0/city`.
fn label(name: &str) -> String {
    let segments = name.split('/').skip(1).filter(|segment| !segment.starts_with('!'));
    let words = segments.map(|it| {
        it.parse::<u32>().map_or_else(|_| text::label(it), |row| row.saturating_add(1).to_string())
    });
    words.collect::<Vec<_>>().join(" › ")
}
