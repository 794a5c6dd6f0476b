//! Headers, and the fields of a query as parts of a URL.

use ladework_bus::MAX_KEY_BYTES;
use ladework_model::shape::{Field, Form, Kind};
use ladework_model::{Json, Shape};
use serde_json::json;

pub(super) fn of_commands() -> Json {
    json!({
        "IdempotencyKey": {
            "name": "Idempotency-Key",
            "in": "header",
            "description": "While a command with this key is pending or done, another with the \
                same payload is not run, and gets the first one's reply.",
            "schema": { "type": "string", "minLength": 1, "maxLength": MAX_KEY_BYTES },
        },
    })
}

/// Nothing, if a required field cannot be written in a URL. An optional one is left out.
pub(super) fn of_query(input: &Shape, in_path: &[&str]) -> Option<Vec<Json>> {
    let input = input.in_form(Form::Input);
    let Kind::Record { fields, .. } = &input.kind else { return None };
    let mut parameters = flatten(fields, "", true)?;
    for parameter in &mut parameters {
        if in_path.iter().any(|name| parameter["name"] == *name) {
            (parameter["in"], parameter["required"]) = ("path".into(), true.into());
        } else if parameter["required"] == false {
            // As in a form, a blank value is one that was left out.
            parameter["allowEmptyValue"] = true.into();
        }
    }
    Some(parameters)
}

fn flatten(fields: &[Field], prefix: &str, all_required: bool) -> Option<Vec<Json>> {
    let mut parameters = Vec::new();
    for field in fields {
        let (name, shape) = (format!("{prefix}{}", field.name), field.shape.present());
        let required = all_required && field.is_required();
        let written = match (&shape.kind, as_text(shape)) {
            (Kind::Record { fields, .. }, _) => flatten(fields, &format!("{name}."), required),
            (_, Some(spelling)) => Some(vec![json!({
                "name": name,
                "in": "query",
                "required": required,
                "description": if field.doc.is_empty() { shape.doc } else { field.doc },
                "schema": spelling.json_schema_without_aliases(Form::Input),
            })]),
            (_, None) => None,
        };
        parameters.extend(written.or_else(|| (!field.is_required()).then(Vec::new))?);
    }
    Some(parameters)
}

/// The spelling of a value as one piece of text, or as several under one name.
fn as_text(shape: &Shape) -> Option<&Shape> {
    match &shape.kind {
        Kind::Either(spellings) => spellings.iter().find_map(as_text),
        Kind::List(item) if matches!(item.present().kind, Kind::List(_)) => None,
        Kind::List(item) => as_text(item.present()).map(|_| shape),
        Kind::Record { .. } | Kind::Tagged { .. } | Kind::Map { .. } | Kind::Any | Kind::Unit => {
            None
        }
        _ => Some(shape),
    }
}
