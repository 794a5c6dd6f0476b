//! The fields inside a JSON column, of which its SQL says nothing.
//!
//! A build rewrites such a column whole, so it would lose a field that it does not know. Migrations
//! therefore record a digest of the fields, and a change to them is not safe beside the older build.

use std::collections::BTreeSet;

use ladework_model::Shape;
use ladework_model::shape::{Field, Kind};

/// `None` if the value has no named parts.
pub(crate) fn digest(shape: &Shape) -> Option<String> {
    let mut paths = BTreeSet::new();
    gather(shape, "", &mut paths);
    let paths: Vec<_> = paths.into_iter().collect();
    (!paths.is_empty()).then(|| blake3::hash(paths.join(" ").as_bytes()).to_hex()[..8].to_owned())
}

fn gather(shape: &Shape, path: &str, paths: &mut BTreeSet<String>) {
    match &shape.kind {
        Kind::List(inner) | Kind::Optional(inner) | Kind::Patch(inner) => {
            gather(inner, path, paths);
        }
        Kind::Map { value, .. } => gather(value, path, paths),
        Kind::Either(shapes) => shapes.iter().for_each(|it| gather(it, path, paths)),
        Kind::Record { fields, .. } => gather_fields(fields, path, paths),
        Kind::Tagged { variants, .. } => {
            for variant in variants {
                let path = format!("{path}:{}", variant.name);
                gather_fields(&variant.fields, &path, paths);
                paths.insert(path);
            }
        }
        _ => {}
    }
}

fn gather_fields(fields: &[Field], path: &str, paths: &mut BTreeSet<String>) {
    for field in fields.iter().filter(|field| !field.computed) {
        let path = format!("{path}/{}", field.name);
        gather(&field.shape, &path, paths);
        paths.insert(path);
    }
}
