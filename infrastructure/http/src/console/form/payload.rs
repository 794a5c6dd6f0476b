//! From a form's entries to a message's fields.

use ladework_model::shape::{Field, Kind};
use ladework_model::{Json, Shape, Violation, Violations};
use serde_json::Map;

use super::{Entries, is_typed_as_json, usual};

/// The fields, to be read leniently. Only what the message could not know of is refused here.
pub(in crate::console) fn payload(shape: &Shape, entries: &Entries) -> Result<Json, Violations> {
    value(shape, "", entries)
}

fn value(shape: &Shape, path: &str, entries: &Entries) -> Result<Json, Violations> {
    let (shape, typed) = (usual(shape), entries.get(path));
    Ok(match &shape.kind {
        Kind::Record { fields, .. } => object(fields, path, entries)?.into(),
        Kind::Tagged { tag, variants, .. } => {
            let mut all = Map::new();
            if let Some(chosen) = variants.iter().find(|variant| variant.name == typed) {
                all.insert((*tag).to_owned(), typed.into());
                all.extend(object(&chosen.fields, &format!("{path}/{typed}"), entries)?);
            }
            all.into()
        }
        Kind::List(item) => {
            let rows = entries.rows(path).unwrap_or_default().into_iter().enumerate();
            let items = rows.map(|(index, row)| {
                value(item, &format!("{path}/{row}"), entries)
                    .map_err(|violations| violations.under(&index.to_string()))
            });
            items.collect::<Result<_, _>>()?
        }
        _ if typed.trim().is_empty() && entries.is_kept(path) => {
            let message = "is a secret that this form no longer holds; type it again, or untick it";
            return Err(Violation::new("required", message).into());
        }
        _ if is_typed_as_json(shape) && typed.is_empty() => Json::Null,
        _ if is_typed_as_json(shape) => serde_json::from_str(typed)
            .map_err(|error| Violation::new("malformed", format!("must be JSON: {error}")))?,
        _ => typed.into(),
    })
}

fn object(
    fields: &[Field],
    path: &str,
    entries: &Entries,
) -> Result<Map<String, Json>, Violations> {
    let mut object = Map::new();
    for field in fields {
        let (name, path) = (field.name, format!("{path}/{}", field.name));
        let kind = &usual(&field.shape).kind;
        let is_blank = match kind {
            // Sent even when blank, so that each part says for itself that it is required.
            Kind::Record { .. } | Kind::List(_) if field.is_required() => false,
            Kind::Tagged { .. } => entries.get(&path).is_empty(),
            _ => entries.is_blank(&path),
        };
        if entries.is_cleared(&path) {
            if !is_blank {
                let message = "has a new value and is to be cleared; take back one of the two";
                return Err(Violations::from(Violation::new("contradiction", message)).under(name));
            }
            object.insert(name.to_owned(), Json::Null);
        } else if !is_blank {
            let value = value(&field.shape, &path, entries).map_err(|all| all.under(name))?;
            object.insert(name.to_owned(), value);
        }
    }
    Ok(object)
}
