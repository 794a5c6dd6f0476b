//! What a type's shape says can be expected of it.

use crate::shape::{Field, Form, Kind, Rule};
use crate::{Json, Shape, Violations};

/// The codes of the rules that a schema has a keyword for.
const STATABLE: [&str; 11] = [
    "required",
    "unknown_field",
    "wrong_type",
    "too_small",
    "too_large",
    "too_short",
    "too_long",
    "too_few",
    "too_many",
    "no_match",
    "not_one_of",
];

pub(super) struct Promises {
    pub(super) input: Json,
    pub(super) output: Json,
    pub(super) stored: Json,
    pub(super) has_secret: bool,
    /// Input takes what output gives.
    pub(super) symmetric: bool,
    /// The input schema has every rule.
    complete: bool,
}

impl Promises {
    pub(super) fn of(shape: &Shape) -> Self {
        Self {
            input: shape.json_schema(Form::Input),
            output: shape.json_schema(Form::Output),
            stored: shape.json_schema(Form::Stored),
            has_secret: shape.has_secret(),
            symmetric: !shape.any(&is_one_way),
            complete: !shape.in_form(Form::Input).any(&outruns_schema),
        }
    }

    /// Whether the schema should have refused input that has these violations.
    pub(super) fn should_state(&self, found: &Violations) -> bool {
        self.complete && found.iter().any(|violation| STATABLE.contains(&violation.code()))
    }
}

fn is_one_way(shape: &Shape) -> bool {
    let is_lost = |field: &Field| {
        !field.computed && (field.hidden || !field.input_names.contains(&field.output_name))
    };
    let is_cast = |(form, other): &(Form, Shape)| {
        *form == Form::Output || other.any(&|it| it.rules.contains(&Rule::Custom("cast")))
    };
    let in_variants = match &shape.kind {
        Kind::Tagged { variants, .. } => variants.iter().flat_map(|it| &it.fields).any(is_lost),
        _ => false,
    };
    shape.secret
        || shape.forms.iter().any(is_cast)
        || shape.fields().iter().any(is_lost)
        || in_variants
}

fn outruns_schema(shape: &Shape) -> bool {
    let is_code =
        |rule: &Rule| matches!(rule, Rule::Custom(_) | Rule::Normalized(_) | Rule::Format(_));
    matches!(shape.kind, Kind::Decimal | Kind::Map { .. } | Kind::Either(_))
        || shape.rules.iter().any(is_code)
}
