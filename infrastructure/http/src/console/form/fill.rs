//! From a record or a stored command to a form's entries.

use ladework_model::shape::{Field, Kind};
use ladework_model::{Json, SEALED_KEY, Sealer, Shape};

use super::entries::MOST_ROWS;
use super::{Entries, is_typed_as_json, usual};
use crate::Refusal;

/// What the values come from.
#[derive(Clone, Copy)]
pub(in crate::console) enum Source<'a> {
    /// A query's answer. Null is no value, and secrets are redacted.
    Record,
    /// A payload. Null clears a patch, and secrets are sealed.
    Command(&'a dyn Sealer),
}

pub(in crate::console) fn fill(
    shape: &Shape,
    values: &Json,
    source: Source<'_>,
) -> Result<Entries, Refusal> {
    let mut filler = Filler { entries: Entries::default(), source };
    filler.value(shape, "", values, false)?;
    Ok(filler.entries)
}

struct Filler<'a> {
    entries: Entries,
    source: Source<'a>,
}

impl Filler<'_> {
    fn value(
        &mut self,
        declared: &Shape,
        path: &str,
        value: &Json,
        in_secret: bool,
    ) -> Result<(), Refusal> {
        let shape = usual(declared);
        let hidden = in_secret
            || declared.present().secret
            || (is_typed_as_json(shape) && shape.has_secret());
        if value.is_null() || value.as_array().is_some_and(Vec::is_empty) {
            if matches!((self.source, &declared.kind), (Source::Command(_), Kind::Patch(_))) {
                self.entries.set(format!("{path}/!clear"), "on");
            }
            return Ok(());
        }
        if hidden && !in_secret {
            return self.secret(declared, path, value);
        }
        match (&shape.kind, value) {
            (Kind::Record { fields, .. }, Json::Object(_)) => {
                self.fields(fields, path, value, hidden)?;
            }
            // A name, say, that was sent as one piece of text.
            (Kind::Record { .. }, _) => {
                return Err(misfit(path, "is not in the parts that its form has"));
            }
            (Kind::Tagged { tag, variants, .. }, _) => {
                let chosen = variants.iter().find(|variant| value[tag] == variant.name);
                let chosen =
                    chosen.ok_or_else(|| misfit(path, "is of a kind that its form lacks"))?;
                self.entries.set(path, chosen.name);
                self.fields(&chosen.fields, &format!("{path}/{}", chosen.name), value, hidden)?;
            }
            (Kind::List(item), _) => {
                let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
                if items.len() > MOST_ROWS {
                    return Err(misfit(
                        path,
                        &format!("has more than the {MOST_ROWS} items that a form holds"),
                    ));
                }
                let rows: Vec<_> = (0..items.len()).map(|row| row.to_string()).collect();
                self.entries.set(format!("rows:{path}"), rows.join(","));
                for (row, value) in rows.iter().zip(items) {
                    self.value(item, &format!("{path}/{row}"), value, hidden)?;
                }
            }
            _ => {
                let text =
                    if is_typed_as_json(shape) { Some(value.to_string()) } else { scalar(value) };
                self.entries.set(path, text.unwrap_or_default().replace("\r\n", "\n"));
                if hidden {
                    self.entries.set(format!("{path}/!kept"), "on");
                }
            }
        }
        Ok(())
    }

    fn fields(
        &mut self,
        fields: &[Field],
        path: &str,
        object: &Json,
        in_secret: bool,
    ) -> Result<(), Refusal> {
        for field in fields {
            let mut names = field.input_names.iter().chain([&field.output_name]);
            if let Some(value) = names.find_map(|name| object.get(name)) {
                self.value(&field.shape, &format!("{path}/{}", field.name), value, in_secret)?;
            }
        }
        Ok(())
    }

    fn secret(&mut self, shape: &Shape, path: &str, value: &Json) -> Result<(), Refusal> {
        let opened = match self.source {
            Source::Command(sealer) => opened(value.clone(), sealer),
            // An edit leaves out a field of its own. A part of one would be lost unless it is typed.
            Source::Record if path.matches('/').count() == 1 => return Ok(()),
            Source::Record => None,
        };
        let Some(opened) = opened else {
            self.entries.set(format!("{path}/!kept"), "on");
            return Ok(());
        };
        self.value(shape, path, &opened, true)
    }
}

fn opened(value: Json, sealer: &dyn Sealer) -> Option<Json> {
    Some(match value {
        Json::Object(fields) => match fields.get(SEALED_KEY) {
            Some(text) => serde_json::from_str(&sealer.open(text.as_str()?).ok()?).ok()?,
            None => fields
                .into_iter()
                .map(|(name, it)| Some((name, opened(it, sealer)?)))
                .collect::<Option<_>>()?,
        },
        Json::Array(items) => {
            items.into_iter().map(|it| opened(it, sealer)).collect::<Option<_>>()?
        }
        other => other,
    })
}

/// A record shows money where its command takes the amount, and a category where it takes the id.
fn scalar(value: &Json) -> Option<String> {
    match value {
        Json::String(text) => Some(text.clone()),
        Json::Number(_) | Json::Bool(_) => Some(value.to_string()),
        Json::Object(fields) => {
            let is_core = |name: &str| matches!(name, "amount" | "id") || name.ends_with("_id");
            fields.iter().find(|(name, _)| is_core(name)).and_then(|(_, core)| scalar(core))
        }
        Json::Null | Json::Array(_) => None,
    }
}

fn misfit(path: &str, why: &str) -> Refusal {
    let detail = format!("the value at {path:?} {why}; send this through the API instead");
    Refusal::rejected("unfit_for_a_form", detail)
}
