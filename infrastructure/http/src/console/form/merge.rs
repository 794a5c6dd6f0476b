//! Lays what was typed over a record as it is now.

use ladework_model::Shape;
use ladework_model::shape::Kind;

use super::entries::join;
use super::{Entries, usual};
use crate::console::text;

/// Each control that is still as it was `shown` gets its `current` value. A form that showed no
/// record has only added to it. Returns the labels of fields that were emptied, which keeps them.
pub(in crate::console) fn merge(
    shape: &Shape,
    typed: &mut Entries,
    shown: Option<&Entries>,
    current: &Entries,
) -> Vec<String> {
    for (name, value) in &mut typed.0 {
        if !value.is_empty() && value.trim().is_empty() {
            shown.map_or("", |shown| shown.get(name)).clone_into(value);
        }
    }
    let ticked: Vec<_> = typed.0.extract_if(.., |name, _| name.ends_with("/!clear")).collect();
    merge_part(shape, "", typed, shown, current);
    typed.0.extend(ticked);

    let mut emptied = Vec::new();
    for field in shape.fields() {
        let path = format!("/{}", field.name);
        let is_list = matches!(usual(&field.shape).kind, Kind::List(_));
        if typed.is_blank(&path) && !current.is_blank(&path) && !is_list && !typed.is_cleared(&path)
        {
            typed.replace_part(&path, current);
            emptied.push(text::label(field.name));
        }
    }
    emptied
}

fn merge_part(
    shape: &Shape,
    path: &str,
    typed: &mut Entries,
    shown: Option<&Entries>,
    current: &Entries,
) {
    let is_untouched =
        shown.map_or_else(|| typed.is_blank(path), |it| it.part(path).eq(typed.part(path)));
    match &usual(shape).kind {
        _ if is_untouched => typed.replace_part(path, current),
        Kind::Record { fields, .. } => {
            for field in fields {
                merge_part(&field.shape, &format!("{path}/{}", field.name), typed, shown, current);
            }
        }
        Kind::List(_) if shown.is_none() => append(path, typed, current),
        _ => {}
    }
}

/// Puts the typed rows after the record's own.
fn append(path: &str, typed: &mut Entries, current: &Entries) {
    let own = typed.clone();
    let mut rows = current.rows(path).unwrap_or_default();
    typed.replace_part(path, current);
    for old in own.rows(path).unwrap_or_default() {
        let new = rows.last().map_or(0, |last| last + 1);
        let (from, to) = (format!("{path}/{old}"), format!("{path}/{new}"));
        for (name, value) in own.part(&from) {
            typed.set(name.replacen(&from, &to, 1), value);
        }
        rows.insert(new);
    }
    typed.set(format!("rows:{path}"), join(&rows));
}
