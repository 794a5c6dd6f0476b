//! What is left of a personal value.

use super::ERASED;
use crate::shape::{Field, Kind, Rule};
use crate::{Json, Shape};

/// The emptiest value of `shape`. It is null where there is none, which a default may yet fill.
pub(super) fn blank(shape: &Shape, old: &Json, token: &str) -> Json {
    match (&shape.personal, &shape.kind) {
        _ if shape.is_nullable() => Json::Null,
        (Some(Json::String(stand_in)), _) => stand_in.replace("{}", token).into(),
        (Some(stand_in), _) if !stand_in.is_null() => stand_in.clone(),
        (_, Kind::Text) => ERASED.into(),
        (_, Kind::List(item)) => {
            let fewest = shape.rules.iter().filter_map(|rule| match rule {
                Rule::MinItems(count) => Some(*count),
                _ => None,
            });
            (0..fewest.max().unwrap_or(0)).map(|at| blank(item, &old[at], token)).collect()
        }
        (_, Kind::Map { .. }) => serde_json::Map::new().into(),
        (_, Kind::Record { fields, .. }) => record(fields, old, token).into(),
        (_, Kind::Tagged { tag, variants, .. }) => {
            let variant = variants.iter().find(|it| old[tag] == it.name).or(variants.first());
            variant.map_or(Json::Null, |variant| {
                let mut entries = record(&variant.fields, old, token);
                entries.insert((*tag).to_owned(), variant.name.into());
                entries.into()
            })
        }
        (_, Kind::Either(shapes)) => shapes.first().map_or(Json::Null, |it| blank(it, old, token)),
        _ => Json::Null,
    }
}

fn record(fields: &[Field], old: &Json, token: &str) -> serde_json::Map<String, Json> {
    let required = fields.iter().filter(|field| !field.shape.is_nullable());
    required.map(|it| (it.name.to_owned(), blank(&it.shape, &old[it.name], token))).collect()
}
