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

/// Indented JSON, with sealed secrets redacted. What is not JSON is shown as it is.
pub(super) fn json(text: &str) -> String {
    serde_json::from_str(text).map_or_else(|_| text.to_owned(), tree)
}

pub(super) fn tree(mut json: Json) -> String {
    hide_sealed(&mut json);
    format!("{json:#}")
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
