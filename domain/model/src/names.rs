//! The names that a record's fields go by, worked out once per type.

use crate::reading::place_of;
use crate::shape::Field;
use crate::{Shape, Violation};

/// The transforms of `rename`.
pub mod case {
    use heck::{ToKebabCase, ToLowerCamelCase, ToSnakeCase, ToUpperCamelCase};

    /// `unit_price`
    pub fn snake(name: &str) -> String {
        name.to_snake_case()
    }

    /// `unitPrice`
    pub fn camel(name: &str) -> String {
        name.to_lower_camel_case()
    }

    /// `UnitPrice`
    pub fn pascal(name: &str) -> String {
        name.to_upper_camel_case()
    }

    /// `unit-price`
    pub fn kebab(name: &str) -> String {
        name.to_kebab_case()
    }

    /// `UNIT_PRICE`
    pub fn upper(name: &str) -> String {
        name.to_uppercase()
    }

    /// `unit_price`, from `UNIT_PRICE`
    pub fn lower(name: &str) -> String {
        name.to_lowercase()
    }
}

/// The names of one field.
pub struct FieldNames {
    pub(crate) own: &'static str,
    pub(crate) place: u64,
    /// Every input name but its own.
    pub(crate) mapped: Vec<String>,
    pub(crate) output: String,
    /// The names that it may have been stored under, before it was renamed.
    pub(crate) former: &'static [&'static str],
}

impl FieldNames {
    /// A field that is read under its own name, in camel case and under each of `mapped`.
    pub fn new(own: &'static str, mapped: &[String], output: String) -> Self {
        let mut names = Vec::new();
        for name in mapped.iter().cloned().chain([case::camel(own)]) {
            if name != own && !names.contains(&name) {
                names.push(name);
            }
        }
        Self { own, place: place_of(own), mapped: names, output, former: &[] }
    }

    /// Says which of its input names were spelled out for it, and are no transform of its own.
    #[must_use]
    pub fn formerly(self, former: &'static [&'static str]) -> Self {
        Self { former, ..self }
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self.own).chain(self.mapped.iter().map(String::as_str))
    }
}

/// The names of a record's fields, followed by those of its computed fields.
pub struct Names {
    pub(crate) of: &'static str,
    pub(crate) fields: Vec<FieldNames>,
    readable: usize,
    pub(crate) allow_unknown: bool,
}

impl Names {
    /// The names of the type `of`. Input takes the first `readable` fields.
    pub fn new(
        of: &'static str,
        mut fields: Vec<FieldNames>,
        readable: usize,
        allow_unknown: bool,
    ) -> Self {
        // A field's own name always means that field.
        let own: Vec<_> = fields.iter().take(readable).map(|field| field.own).collect();
        for field in &mut fields {
            field.mapped.retain(|name| !own.contains(&name.as_str()));
        }
        Self { of, fields, readable, allow_unknown }
    }

    /// Describes the field at `index`.
    pub fn describe(&self, index: usize, shape: Shape) -> Field {
        let names = &self.fields[index];
        let mut field = Field::new(names.own, shape);
        field.input_names = names.inputs().map(str::to_owned).collect();
        field.output_name.clone_from(&names.output);
        field
    }

    /// The index of the field that has `key` among its mapped names, and that name.
    pub(crate) fn mapped(&self, key: &str) -> Option<(usize, &str)> {
        self.fields[..self.readable].iter().enumerate().find_map(|(index, field)| {
            Some((index, field.mapped.iter().find(|name| *name == key)?.as_str()))
        })
    }

    /// Whether output has a computed field of this name. Input passes over it, so that what was
    /// written can be sent back.
    pub(crate) fn is_computed(&self, key: &str) -> bool {
        self.fields[self.readable..].iter().any(|field| field.output == key)
    }

    pub(crate) fn unknown(&self, key: &str) -> Violation {
        let known = self.fields[..self.readable].iter().flat_map(FieldNames::inputs);
        match nearest(key, known) {
            Some(name) => {
                let message = format!("is not a known field; did you mean `{name}`?");
                Violation::stated("unknown_field", message)
            }
            None => Violation::new("unknown_field", "is not a known field"),
        }
    }
}

/// The known name that `given` most resembles, if any does.
fn nearest<'a>(given: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let given = given.to_lowercase();
    let mut best = (0.8, None);
    for name in known {
        let likeness = strsim::jaro_winkler(&given, &name.to_lowercase());
        if likeness > best.0 {
            best = (likeness, Some(name));
        }
    }
    best.1
}
