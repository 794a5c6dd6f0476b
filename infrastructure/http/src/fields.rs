//! Query strings and forms.

use ladework_model::{Json, MAX_DEPTH, excerpt};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Map;
use serde_json::map::Entry;

use crate::Refusal;

/// The names and values of `a=1&b=2`, in order.
pub(crate) fn pairs(encoded: &str) -> impl Iterator<Item = Result<(String, String), Refusal>> {
    encoded.split('&').filter(|pair| !pair.is_empty()).map(|pair| {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        decode(name).zip(decode(value)).ok_or_else(|| malformed(name, "is not UTF-8"))
    })
}

/// The reverse of [`pairs`].
pub(crate) fn encode<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    const ESCAPED: &percent_encoding::AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'_').remove(b'-').remove(b'.');
    let escape = |text| utf8_percent_encode(text, ESCAPED);
    let pairs =
        pairs.into_iter().map(|(name, value)| format!("{}={}", escape(name), escape(value)));
    pairs.collect::<Vec<_>>().join("&")
}

fn decode(text: &str) -> Option<String> {
    Some(percent_decode_str(&text.replace('+', " ")).decode_utf8().ok()?.into_owned())
}

/// A query string as an object of text. A repeated name is a list, and `a.b` is `b` inside `a`.
pub(crate) fn tree(query: Option<&str>) -> Result<Map<String, Json>, Refusal> {
    let mut root = Map::new();
    for pair in pairs(query.unwrap_or_default()) {
        let (name, value) = pair?;
        if name.matches('.').count() >= MAX_DEPTH {
            return Err(malformed(&name, &format!("is nested more than {MAX_DEPTH} levels deep")));
        }
        insert(&mut root, &name, value)
            .ok_or_else(|| malformed(&name, "is given both as a value and as an object"))?;
    }
    Ok(root)
}

fn insert(object: &mut Map<String, Json>, name: &str, value: String) -> Option<()> {
    if let Some((outer, inner)) = name.split_once('.') {
        let outer = object.entry(outer).or_insert_with(|| Map::new().into());
        return insert(outer.as_object_mut()?, inner, value);
    }
    match object.entry(name) {
        Entry::Vacant(place) => drop(place.insert(value.into())),
        Entry::Occupied(place) => match place.into_mut() {
            Json::Object(_) => return None,
            Json::Array(values) => values.push(value.into()),
            first => *first = vec![first.take(), value.into()].into(),
        },
    }
    Some(())
}

fn malformed(name: &str, why: &str) -> Refusal {
    Refusal::rejected("malformed", format!("the parameter {:?} {why}", excerpt(name)))
}
