//! A validator for the keywords that `Shape::json_schema` writes. Formats are annotations.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use regex_lite::Regex;

use crate::Json;

/// Says which keyword `value` breaks, and where.
pub(super) fn fits(value: &Json, schema: &Json) -> Result<(), String> {
    for (keyword, argument) in schema.as_object().into_iter().flatten() {
        if !meets(value, keyword, argument) {
            return Err(format!(": `{keyword}` is {}", crate::excerpt(&argument.to_string())));
        }
    }
    let under = |name: &dyn std::fmt::Display, why| format!("/{name}{why}");
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        fits(item, &schema["items"]).map_err(|why| under(&index, why))?;
    }
    for (name, item) in value.as_object().into_iter().flatten() {
        match schema["properties"].get(name).unwrap_or(&schema["additionalProperties"]) {
            Json::Bool(false) => Err(": no such property".to_owned()),
            of_item => fits(&name.as_str().into(), &schema["propertyNames"])
                .and_then(|()| fits(item, of_item)),
        }
        .map_err(|why| under(name, why))?;
    }
    Ok(())
}

fn meets(value: &Json, keyword: &str, argument: &Json) -> bool {
    let each = || argument.as_array().map_or(std::slice::from_ref(argument), Vec::as_slice).iter();
    let size = |size: usize| compare(&size.into(), argument);
    let at_least = |order: Option<Ordering>| order.is_some_and(Ordering::is_ge);
    let at_most = |order: Option<Ordering>| order.is_some_and(Ordering::is_le);
    match (keyword, value) {
        ("type", _) => each().any(|name| has_type(value, name)),
        ("enum", _) => each().any(|it| it == value || compare(it, value) == Some(Ordering::Equal)),
        ("allOf", _) => each().all(|schema| fits(value, schema).is_ok()),
        ("anyOf", _) => each().any(|schema| fits(value, schema).is_ok()),
        ("oneOf", _) => each().filter(|schema| fits(value, schema).is_ok()).count() == 1,
        ("minimum", Json::Number(_)) => at_least(compare(value, argument)),
        ("maximum", Json::Number(_)) => at_most(compare(value, argument)),
        ("exclusiveMinimum", Json::Number(_)) => !at_most(compare(value, argument)),
        ("exclusiveMaximum", Json::Number(_)) => !at_least(compare(value, argument)),
        ("minLength", Json::String(text)) => at_least(size(text.chars().count())),
        ("maxLength", Json::String(text)) => at_most(size(text.chars().count())),
        ("pattern", Json::String(text)) => argument.as_str().is_some_and(|it| matches(it, text)),
        ("minItems", Json::Array(items)) => at_least(size(items.len())),
        ("maxItems", Json::Array(items)) => at_most(size(items.len())),
        ("uniqueItems", Json::Array(items)) => {
            items.iter().map(Json::to_string).collect::<HashSet<_>>().len() == items.len()
        }
        ("minProperties", Json::Object(entries)) => at_least(size(entries.len())),
        ("maxProperties", Json::Object(entries)) => at_most(size(entries.len())),
        ("required", Json::Object(entries)) => {
            each().filter_map(Json::as_str).all(|name| entries.contains_key(name))
        }
        _ => true,
    }
}

fn has_type(value: &Json, name: &Json) -> bool {
    match (name.as_str(), value) {
        (Some("integer"), Json::Number(number)) => {
            number.as_f64().is_some_and(|it| it.fract() == 0.0)
        }
        (Some("null"), Json::Null)
        | (Some("boolean"), Json::Bool(_))
        | (Some("number"), Json::Number(_))
        | (Some("string"), Json::String(_))
        | (Some("array"), Json::Array(_))
        | (Some("object"), Json::Object(_)) => true,
        _ => false,
    }
}

fn compare(left: &Json, right: &Json) -> Option<Ordering> {
    let (left, right) = (left.as_number()?, right.as_number()?);
    match (left.as_i128(), right.as_i128()) {
        (Some(left), Some(right)) => Some(left.cmp(&right)),
        _ => left.as_f64()?.partial_cmp(&right.as_f64()?),
    }
}

fn matches(pattern: &str, text: &str) -> bool {
    thread_local!(static KNOWN: RefCell<HashMap<String, Option<Regex>>> = RefCell::default());
    KNOWN.with_borrow_mut(|known| {
        let regex = known.entry(pattern.to_owned()).or_insert_with(|| Regex::new(pattern).ok());
        regex.as_ref().is_some_and(|regex| regex.is_match(text))
    })
}
