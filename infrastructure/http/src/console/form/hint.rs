//! What a control says of the values that it takes.

use ladework_model::shape::{FieldDefault, Kind, Rule};
use ladework_model::{Json, Shape};

/// The values to choose from, if they can be listed.
pub(super) fn choices(shape: &Shape) -> Vec<String> {
    let listed = shape.rules.iter().find_map(|rule| match rule {
        Rule::OneOf(values) => Some(values.iter().filter_map(plain).collect()),
        _ => None,
    });
    listed.unwrap_or_else(|| match &shape.kind {
        Kind::Bool => vec!["true".to_owned(), "false".to_owned()],
        Kind::Enum { variants, .. } => variants.iter().map(|it| it.name.to_owned()).collect(),
        _ => Vec::new(),
    })
}

/// What an empty control shows: its default, or else an example, or else its form and bounds.
pub(super) fn placeholder(shape: &Shape, default: Option<&FieldDefault>) -> String {
    let default = match default {
        Some(FieldDefault::Now) => Some("now".to_owned()),
        Some(FieldDefault::Value(value)) => plain(value).filter(|text| !text.is_empty()),
        _ => None,
    };
    let example = || Some(format!("such as {}", shape.examples.iter().find_map(plain)?));
    default.map(|value| format!("default: {value}")).or_else(example).unwrap_or_else(|| {
        let form = match shape.kind {
            Kind::Integer { .. } => Some("whole number"),
            Kind::Float | Kind::Decimal => Some("number"),
            Kind::Timestamp => Some("YYYY-MM-DD hh:mm, in UTC"),
            Kind::Date => Some("YYYY-MM-DD"),
            Kind::Time => Some("hh:mm"),
            Kind::Map { .. } | Kind::Any => Some("JSON"),
            _ => None,
        };
        let bounds = shape.rules.iter().filter_map(bound);
        form.map(str::to_owned).into_iter().chain(bounds).collect::<Vec<_>>().join(", ")
    })
}

fn bound(rule: &Rule) -> Option<String> {
    Some(match rule {
        Rule::AtLeast(limit) => format!("at least {limit}"),
        Rule::Above(limit) => format!("above {limit}"),
        Rule::AtMost(limit) => format!("at most {limit}"),
        Rule::Below(limit) => format!("below {limit}"),
        Rule::MaxChars(most) => format!("up to {most} characters"),
        _ => return None,
    })
}

fn plain(value: &Json) -> Option<String> {
    match value {
        Json::String(text) => Some(text.clone()),
        Json::Number(_) | Json::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}
