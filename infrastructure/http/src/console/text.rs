//! Numbers, times and JSON as people read them.

use chrono::{DateTime, Utc};
use ladework_model::{Json, REDACTED, SEALED_KEY};

/// `12,345`.
pub(super) fn count(number: u64) -> String {
    let mut text = number.to_string();
    for place in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(place, ',');
    }
    text
}

/// A length of time, in its largest unit that fits twice.
pub(super) fn span(seconds: f64) -> String {
    let units = [(86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
    let (size, unit) =
        units.into_iter().find(|(size, _)| seconds >= 2.0 * size).unwrap_or((1.0, "s"));
    format!("{:.0} {unit}", seconds / size)
}

pub(super) fn time(time: DateTime<Utc>) -> String {
    time.format("%Y-%m-%d %H:%M:%S").to_string()
}

/// The first paragraph of a doc comment, without its backticks.
pub(super) fn summary(doc: &str) -> String {
    doc.split("\n\n").next().unwrap_or_default().replace('`', "")
}

/// `Ship to` for `ship_to`.
pub(super) fn label(name: &str) -> String {
    let mut label = name.replace('_', " ");
    if let Some(first) = label.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    label
}

/// `ship_order` for `ShipOrder`.
pub(super) fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && !snake.is_empty() {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}

/// Indented JSON, with sealed secrets redacted. What is not JSON is shown as it is.
pub(super) fn json(text: &str) -> String {
    let Ok(mut json) = serde_json::from_str(text) else { return text.to_owned() };
    hide_sealed(&mut json);
    format!("{json:#}")
}

/// Each value that is not null, under a name such as `total.amount`. Sealed secrets are redacted.
pub(super) fn leaves(mut json: Json) -> Vec<(String, String)> {
    fn collect(json: Json, path: &str, leaves: &mut Vec<(String, String)>) {
        let parts: Vec<_> = match json {
            Json::Null => return,
            Json::Object(fields) => fields.into_iter().collect(),
            Json::Array(items) => (0..).map(|index: usize| index.to_string()).zip(items).collect(),
            Json::String(text) => return leaves.push((path.to_owned(), text)),
            other => return leaves.push((path.to_owned(), other.to_string())),
        };
        let dot = if path.is_empty() { "" } else { "." };
        for (name, part) in parts {
            collect(part, &format!("{path}{dot}{name}"), leaves);
        }
    }
    hide_sealed(&mut json);
    let mut leaves = Vec::new();
    collect(json, "", &mut leaves);
    leaves
}

fn hide_sealed(json: &mut Json) {
    match json {
        Json::Object(fields) if fields.contains_key(SEALED_KEY) => *json = REDACTED.into(),
        Json::Object(fields) => fields.values_mut().for_each(hide_sealed),
        Json::Array(items) => items.iter_mut().for_each(hide_sealed),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn counts_are_grouped_by_thousands() {
        let shown = [0, 999, 1000, 123_456, 1_234_567].map(super::count);
        assert_eq!(shown, ["0", "999", "1,000", "123,456", "1,234,567"]);
    }
}
