//! From a shape to controls, each with what was typed into it and what is wrong with that.

use askama::Template;
use ladework_model::shape::{self, FieldDefault, Kind};
use ladework_model::{Shape, Violation};

use super::entries::{self, MOST_ROWS};
use super::{Entries, hint, is_typed_as_json, usual};
use crate::console::text;

#[derive(Template)]
#[template(path = "field.html")]
pub(in crate::console) struct Field {
    name: String,
    label: String,
    doc: String,
    placeholder: String,
    value: String,
    is_required: bool,
    /// For a patch's field, whether it is to be set to null.
    is_cleared: Option<bool>,
    violations: Vec<String>,
    control: Control,
}

enum Control {
    Text,
    /// What was typed is never sent back.
    Secret {
        is_kept: bool,
    },
    /// JSON, or text with line breaks.
    Lines,
    Choice(Vec<String>),
    Group {
        fields: Vec<Field>,
        is_open: bool,
    },
    Variants(Vec<(&'static str, Vec<Field>)>),
    List {
        rows: Vec<Field>,
        numbers: String,
    },
}

/// Where a field is in the form, and in the payload.
struct Place {
    name: String,
    /// None inside a variant that is not chosen.
    pointer: Option<String>,
    is_secret: bool,
}

impl Place {
    fn inside(&self, name: impl std::fmt::Display, segment: impl std::fmt::Display) -> Self {
        Self {
            name: format!("{}/{name}", self.name),
            pointer: self.pointer.as_ref().map(|pointer| format!("{pointer}/{segment}")),
            is_secret: self.is_secret,
        }
    }
}

struct Builder<'a> {
    entries: &'a Entries,
    /// The patches that the message does not let be null.
    unclearable: &'a [String],
    /// Those that no field has taken yet.
    violations: Vec<&'a Violation>,
}

impl Field {
    /// The whole form. Each violation goes to the innermost field that holds its pointer.
    pub(in crate::console) fn form(
        shape: &Shape,
        entries: &Entries,
        unclearable: &[String],
        violations: &[Violation],
    ) -> Self {
        let root = Place { name: String::new(), pointer: Some(String::new()), is_secret: false };
        Builder { entries, unclearable, violations: violations.iter().collect() }
            .field(shape, root, None)
    }
}

impl Builder<'_> {
    fn field(
        &mut self,
        declared: &Shape,
        mut place: Place,
        default: Option<&FieldDefault>,
    ) -> Field {
        let shape = usual(declared);
        place.is_secret |= declared.present().secret;
        let is_required = default.is_none() && !declared.is_nullable();
        let before = self.violations.len();
        let mut control = self.control(shape, &place, is_required);
        let violations = self.take_violations(&place);
        if let Control::Group { is_open, .. } = &mut control {
            *is_open |= self.violations.len() < before;
        }
        let is_patch =
            matches!(declared.kind, Kind::Patch(_)) && !self.unclearable.contains(&place.name);
        Field {
            label: String::new(),
            doc: text::summary(declared.present().doc),
            placeholder: hint::placeholder(shape, default),
            value: self.entries.get(&place.name).to_owned(),
            is_cleared: is_patch.then(|| self.entries.is_cleared(&place.name)),
            name: place.name,
            is_required,
            violations,
            control,
        }
    }

    fn control(&mut self, shape: &Shape, place: &Place, is_required: bool) -> Control {
        let typed = self.entries.get(&place.name);
        match &shape.kind {
            Kind::Record { fields, .. } => Control::Group {
                fields: self.fields(fields, place),
                is_open: is_required
                    || !self.entries.is_blank(&place.name)
                    || self.entries.is_cleared(&place.name),
            },
            Kind::Tagged { variants, .. } => {
                let variants = variants.iter().map(|variant| {
                    let is_chosen = self.entries.get(&place.name) == variant.name;
                    let pointer = place.pointer.clone().filter(|_| is_chosen);
                    let place = Place { pointer, ..place.inside(variant.name, "") };
                    (variant.name, self.fields(&variant.fields, &place))
                });
                Control::Variants(variants.collect())
            }
            Kind::List(item) => {
                let at_first = || is_required.then_some(0).into_iter().collect();
                let numbers = self.entries.rows(&place.name).unwrap_or_else(at_first);
                let rows = numbers.iter().enumerate().map(|(index, number)| {
                    let row = self.field(item, place.inside(number, index), None);
                    Field { label: format!("Item {}", index + 1), doc: String::new(), ..row }
                });
                Control::List { rows: rows.collect(), numbers: entries::join(&numbers) }
            }
            _ if place.is_secret || shape.has_secret() => {
                Control::Secret { is_kept: self.entries.is_kept(&place.name) }
            }
            // A browser would drop the line breaks of an input, and a value that a list lacks.
            _ if is_typed_as_json(shape) || typed.contains('\n') => Control::Lines,
            _ => match hint::choices(shape) {
                choices if choices.is_empty() => Control::Text,
                choices if typed.is_empty() || choices.iter().any(|it| it == typed) => {
                    Control::Choice(choices)
                }
                _ => Control::Text,
            },
        }
    }

    fn fields(&mut self, declared: &[shape::Field], place: &Place) -> Vec<Field> {
        let fields = declared.iter().map(|declared| {
            let place = place.inside(declared.name, declared.name);
            let mut field = self.field(&declared.shape, place, declared.default.as_ref());
            field.label = text::label(declared.name);
            if !declared.doc.is_empty() {
                field.doc = text::summary(declared.doc);
            }
            field
        });
        fields.collect()
    }

    fn take_violations(&mut self, place: &Place) -> Vec<String> {
        let Some(pointer) = &place.pointer else { return Vec::new() };
        let mut taken = Vec::new();
        self.violations.retain(|violation| {
            match violation.pointer().strip_prefix(pointer) {
                Some("") => taken.push(violation.message().to_owned()),
                Some(rest) if rest.starts_with('/') => {
                    taken.push(format!("{} {}", &rest[1..], violation.message()));
                }
                _ => return true,
            }
            false
        });
        taken
    }
}
