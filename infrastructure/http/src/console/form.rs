//! Forms that are built from a message's shape.
//!
//! A control is named by the path to its field, such as `/lines/3/sku`. A list's row keeps its
//! number when others are removed, and a variant's fields are under the variant's name. So a name
//! is not always the JSON Pointer of its value.

mod entries;
mod field;
mod hint;
mod payload;

use ladework_model::Shape;
use ladework_model::shape::Kind;

pub(super) use self::entries::Entries;
pub(super) use self::field::Field;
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
