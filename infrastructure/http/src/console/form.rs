//! Forms that are built from a message's shape.
//!
//! A control is named by the path to its field, such as `/lines/3/sku`. A list's row keeps its
//! number when others are removed, and a variant's fields are under the variant's name. So a name
//! is not always the JSON Pointer of its value.
//!
//! Beside a control, `/!clear` sets a patch to null, and `/!kept` says that a secret has a value
//! which the page does not hold.

mod changes;
mod entries;
mod field;
mod fill;
mod hint;
mod merge;
mod payload;

use ladework_model::Shape;
use ladework_model::shape::Kind;

pub(super) use self::changes::{Change, changed_payload, changes};
pub(super) use self::entries::Entries;
pub(super) use self::field::Field;
pub(super) use self::fill::{Source, fill};
pub(super) use self::merge::merge;
pub(super) use self::payload::payload;

/// The shape that a control is made for: what is inside an option, in its usual spelling.
fn usual(shape: &Shape) -> &Shape {
    match &shape.present().kind {
        Kind::Either(spellings) if !spellings.is_empty() => usual(&spellings[0]),
        _ => shape.present(),
    }
}

/// Whether the value is typed as JSON, for want of a better control.
fn is_typed_as_json(shape: &Shape) -> bool {
    matches!(shape.kind, Kind::Map { .. } | Kind::Any | Kind::Unit)
}

/// Whether the control with this name holds a secret.
fn is_secret(mut shape: &Shape, name: &str) -> bool {
    let mut segments = name.split('/').skip(1);
    while !shape.present().secret {
        let Some(segment) = segments.next() else {
            return is_typed_as_json(usual(shape)) && shape.has_secret();
        };
        let inner = match &usual(shape).kind {
            Kind::List(item) => Some(&**item),
            Kind::Tagged { variants, .. } => {
                let (chosen, name) =
                    (variants.iter().find(|it| it.name == segment), segments.next());
                let field = chosen.and_then(|it| it.fields.iter().find(|it| Some(it.name) == name));
                field.map(|field| &field.shape)
            }
            _ => usual(shape).field(segment).map(|field| &field.shape),
        };
        let Some(inner) = inner else { return false };
        shape = inner;
    }
    true
}
