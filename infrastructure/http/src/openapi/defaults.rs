//! Keeps `default` out of the schemas of input.
//!
//! Generators take a field with a default to be always there, which is true of a reply, and would
//! have callers fill it in.

use ladework_model::Json;

/// Moves each `default` to `x-default`, and says it in the description.
pub(super) fn described(mut schema: Json) -> Json {
    describe(&mut schema);
    schema
}

fn describe(schema: &mut Json) {
    let Some(keywords) = schema.as_object_mut() else { return };
    if let Some(default) = keywords.shift_remove("default") {
        let rest = keywords.get("description").and_then(Json::as_str).unwrap_or_default();
        let description = format!("{rest}\n\nIf it is left out, it is `{default}`.");
        keywords.insert("description".to_owned(), description.trim_start().into());
        keywords.insert("x-default".to_owned(), default);
    }
    for (keyword, within) in keywords {
        match (keyword.as_str(), within) {
            ("properties", Json::Object(fields)) => fields.values_mut().for_each(describe),
            ("allOf" | "anyOf" | "oneOf", Json::Array(each)) => each.iter_mut().for_each(describe),
            ("items" | "additionalProperties", inner) => describe(inner),
            _ => {}
        }
    }
}
