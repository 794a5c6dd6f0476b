//! Rules as schema keywords, and which of them input must meet before it is normalised.

use serde_json::json;

use super::{Keywords, describe};
use crate::shape::{Form, Kind, Limit, Rule};
use crate::{Json, Shape};

pub(super) fn add_rules(schema: &mut Keywords, shape: &Shape, form: Form) {
    let steps: Vec<_> = shape.normalizers().filter(|_| form == Form::Input).collect();
    // Two spellings of a key are one entry.
    let merges_keys = form == Form::Input && matches!(shape.kind, Kind::Map { .. });
    let mut afterwards = Keywords::new();
    for rule in &shape.rules {
        let holds = steps.iter().all(|step| holds_before(rule, step))
            && !(merges_keys && matches!(rule, Rule::MaxItems(_)));
        add(if holds { schema } else { &mut afterwards }, rule, &shape.kind);
        if !holds && matches!(rule, Rule::MinChars(2..)) && steps.iter().all(|it| is_built_in(it)) {
            add(schema, &Rule::MinChars(1), &shape.kind);
        }
    }
    if let Kind::Integer { min, max } = shape.kind {
        add(schema, &Rule::AtLeast(min.into()), &shape.kind);
        add(schema, &Rule::AtMost(max.into()), &shape.kind);
    }
    if matches!(shape.kind, Kind::Decimal) {
        // `minimum` and its kin say nothing about a number that is written as text.
        describe(schema, &sentence("Must be", shape.rules.iter().filter_map(range_words)));
    }
    if !afterwards.is_empty() {
        let rules = afterwards.iter().map(|(keyword, value)| format!("`{keyword}` {value}"));
        let lead = match steps.as_slice() {
            [] => "Once it is read, it must meet".to_owned(),
            steps => format!("Once it is normalised ({}), it must meet", steps.join(", ")),
        };
        describe(schema, &sentence(&lead, rules));
        afterwards.insert("x-steps".into(), steps.into());
        schema.insert("x-normalized".into(), afterwards.into());
    }
}

fn shortens(step: &str) -> bool {
    matches!(step, "trim" | "collapse_spaces" | "remove_spaces")
}

/// A change of case never shortens text, and can lengthen it: `ß` becomes `SS`.
fn lengthens(step: &str) -> bool {
    matches!(step, "lowercase" | "uppercase")
}

fn is_built_in(step: &str) -> bool {
    shortens(step) || lengthens(step)
}

/// Whether input that meets `rule` after `step` must have met it before.
fn holds_before(rule: &Rule, step: &str) -> bool {
    match rule {
        _ if step == "sort" => true,
        Rule::MinChars(min) => shortens(step) || (lengthens(step) && *min <= 1),
        Rule::MaxChars(_) => lengthens(step),
        Rule::MinItems(_) => step == "dedup",
        _ => false,
    }
}

fn add(schema: &mut Keywords, rule: &Rule, kind: &Kind) {
    let (fewest, most) = match kind {
        Kind::Map { .. } => ("minProperties", "maxProperties"),
        _ => ("minItems", "maxItems"),
    };
    match rule {
        Rule::AtLeast(limit) => tighten(schema, "minimum", number(*limit), f64::gt),
        Rule::Above(limit) => tighten(schema, "exclusiveMinimum", number(*limit), f64::gt),
        Rule::AtMost(limit) => tighten(schema, "maximum", number(*limit), f64::lt),
        Rule::Below(limit) => tighten(schema, "exclusiveMaximum", number(*limit), f64::lt),
        Rule::MinChars(0)
        | Rule::MinItems(0)
        | Rule::Normalized(_)
        | Rule::Custom(_)
        | Rule::MaxChars(usize::MAX)
        | Rule::MaxItems(usize::MAX) => {}
        Rule::MinChars(count) => tighten(schema, "minLength", json!(count), f64::gt),
        Rule::MaxChars(count) => tighten(schema, "maxLength", json!(count), f64::lt),
        Rule::MinItems(count) => tighten(schema, fewest, json!(count), f64::gt),
        Rule::MaxItems(count) => tighten(schema, most, json!(count), f64::lt),
        Rule::Pattern(pattern) => also(schema, "pattern", json!(pattern)),
        Rule::Format(format) => also(schema, "format", json!(format)),
        Rule::Unique => drop(schema.insert("uniqueItems".into(), true.into())),
        // 1.5, "1.5" and "1.50" are one decimal, so no list holds its every spelling.
        Rule::OneOf(choices) if matches!(kind, Kind::Decimal) => {
            describe(schema, &format!("Must equal one of {}.", json!(choices)));
        }
        Rule::OneOf(choices) => match schema.get_mut("enum") {
            Some(Json::Array(known)) => known.retain(|choice| choices.contains(choice)),
            _ => drop(schema.insert("enum".into(), json!(choices))),
        },
    }
}

/// Sets a bound, unless a tighter one is there.
fn tighten(schema: &mut Keywords, keyword: &str, bound: Json, tighter: fn(&f64, &f64) -> bool) {
    let known = schema.get(keyword).and_then(Json::as_f64);
    if known.is_none_or(|known| bound.as_f64().is_some_and(|new| tighter(&new, &known))) {
        schema.insert(keyword.into(), bound);
    }
}

/// Sets a keyword that may be needed more than once.
fn also(schema: &mut Keywords, keyword: &str, value: Json) {
    if !schema.contains_key(keyword) {
        schema.insert(keyword.into(), value);
    } else if let Json::Array(all) = schema.entry("allOf").or_insert_with(|| json!([])) {
        all.push(json!({ keyword: value }));
    }
}

fn number(limit: Limit) -> Json {
    let whole = serde_json::Number::from_i128(limit.units()).filter(|_| limit.scale() == 0);
    whole.map_or_else(|| limit.to_f64().into(), Json::Number)
}

fn range_words(rule: &Rule) -> Option<String> {
    match rule {
        Rule::AtLeast(limit) => Some(format!("at least {limit}")),
        Rule::Above(limit) => Some(format!("more than {limit}")),
        Rule::AtMost(limit) => Some(format!("at most {limit}")),
        Rule::Below(limit) => Some(format!("less than {limit}")),
        _ => None,
    }
}

fn sentence(lead: &str, parts: impl Iterator<Item = String>) -> String {
    match parts.collect::<Vec<_>>().join(" and ") {
        parts if parts.is_empty() => parts,
        parts => format!("{lead} {parts}."),
    }
}
