//! JSON Schema (2020-12) from a [`Shape`].

mod keywords;
mod object;

use serde_json::{Map, json};

use crate::shape::{Form, Kind, Rule, Variant};
use crate::{Json, SEALED_KEY, Shape};

type Keywords = Map<String, Json>;

const DECIMAL_READ: &str = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)$";
const DECIMAL_WRITTEN: &str = r"^-?[0-9]+(\.[0-9]+)?$";
// The `time` format demands an offset, which a time of day does not have.
const TIME: &str = r"^([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\.[0-9]+)?)?$";

impl Shape {
    /// A JSON Schema (2020-12) of one form. It has no `$ref` and no `$schema`, so it can be put
    /// inside another document as it is.
    ///
    /// Everything written in a form fits that form's schema. The schema of [`Form::Input`] allows
    /// everything that strict reading takes, so long as no field is sent twice. A rule that holds
    /// only after normalising is therefore listed under `x-normalized`, where validators pass over it.
    ///
    /// ```
    /// use ladework_model::Describe;
    /// use ladework_model::shape::{Form, Rule};
    ///
    /// let code = String::shape().rule(Rule::Normalized("trim")).rule(Rule::MaxChars(8));
    /// assert_eq!(code.json_schema(Form::Output)["maxLength"], 8);
    /// assert_eq!(code.json_schema(Form::Input)["x-normalized"]["maxLength"], 8);
    /// ```
    pub fn json_schema(&self, form: Form) -> Json {
        Schemas { form, aliases: form == Form::Input }.of(&self.in_form(form)).into()
    }

    /// As [`json_schema`](Self::json_schema), with one name for each field and variant: its own.
    ///
    /// Client generators and API documentation want this one, since each field appears once and
    /// `required` is a plain list. A field's other input names are under `x-aliases`.
    pub fn json_schema_without_aliases(&self, form: Form) -> Json {
        Schemas { form, aliases: false }.of(&self.in_form(form)).into()
    }
}

/// Describes shapes that have been narrowed to `form`.
#[derive(Clone, Copy)]
struct Schemas {
    form: Form,
    aliases: bool,
}

impl Schemas {
    fn of(self, shape: &Shape) -> Keywords {
        let mut schema = Keywords::new();
        if let Some(name) = shape.name {
            schema.insert("title".into(), name.into());
        }
        describe(&mut schema, shape.doc);
        if shape.secret && matches!(self.form, Form::Stored | Form::Columns) {
            schema.extend(keywords_of(json!({
                "type": "object",
                "properties": { SEALED_KEY: { "type": "string" } },
                "required": [SEALED_KEY],
                "additionalProperties": false,
            })));
            return schema;
        }
        let mut structure = self.structure(shape);
        if let Some(Json::String(inner)) = structure.shift_remove("description") {
            describe(&mut schema, &inner);
        }
        for (keyword, value) in structure {
            schema.entry(keyword).or_insert(value);
        }
        keywords::add_rules(&mut schema, shape, self.form);
        if shape.secret && self.form == Form::Input {
            schema.insert("writeOnly".into(), true.into());
        }
        if !shape.examples.is_empty() && self.spells_as_stored(shape) {
            schema.insert("examples".into(), shape.examples.clone().into());
        }
        schema
    }

    /// Whether an example or a default, which is in the stored form, can be shown in this form.
    fn spells_as_stored(self, shape: &Shape) -> bool {
        let is_renamed = |shape: &Shape| match shape.kind {
            Kind::Record { .. } | Kind::Tagged { .. } => self.form == Form::Output,
            _ => false,
        };
        let is_cast = |shape: &Shape| shape.rules.contains(&Rule::Custom("cast"));
        self.form != Form::Columns && !shape.any(&|it| it.secret || is_cast(it) || is_renamed(it))
    }

    fn structure(self, shape: &Shape) -> Keywords {
        keywords_of(match &shape.kind {
            Kind::Unit => json!({ "type": "null" }),
            Kind::Bool => json!({ "type": "boolean" }),
            Kind::Integer { .. } => json!({ "type": "integer" }),
            Kind::Float => json!({ "type": "number" }),
            Kind::Decimal if self.form == Form::Input => {
                json!({ "type": ["string", "number"], "pattern": DECIMAL_READ })
            }
            Kind::Decimal => json!({ "type": "string", "pattern": DECIMAL_WRITTEN }),
            Kind::Text => json!({ "type": "string" }),
            Kind::Timestamp if self.form == Form::Columns => json!({ "type": "integer" }),
            Kind::Timestamp => json!({ "type": "string", "format": "date-time" }),
            Kind::Date => json!({ "type": "string", "format": "date" }),
            Kind::Time => json!({ "type": "string", "pattern": TIME }),
            Kind::Enum { variants, .. } => {
                let names: Vec<_> = variants.iter().flat_map(|it| self.names_of(it)).collect();
                json!({ "type": "string", "enum": names })
            }
            Kind::List(item) => json!({ "type": "array", "items": self.item(shape, item) }),
            Kind::Map { key, value } => return self.map(key, value),
            Kind::Optional(inner) | Kind::Patch(inner) => return or_null(self.of(inner)),
            Kind::Record { fields, allow_unknown } => {
                return self.record(None, fields, &shape.ignored, *allow_unknown);
            }
            Kind::Tagged { tag, variants, allow_unknown } => {
                let each = variants.iter().map(|it| self.variant(tag, it, *allow_unknown));
                json!({ "type": "object", "oneOf": each.collect::<Vec<_>>() })
            }
            Kind::Either(shapes) => {
                json!({ "anyOf": shapes.iter().map(|it| self.of(it)).collect::<Vec<_>>() })
            }
            Kind::Any => json!({}),
        })
    }

    /// A team's own normaliser of a list may change or drop items before `each(..)` sees them.
    fn item(self, list: &Shape, item: &Shape) -> Keywords {
        let own_step = |rule: &&Rule| match rule {
            Rule::Normalized(step) => !matches!(*step, "sort" | "dedup"),
            _ => false,
        };
        match list.rules.iter().find(own_step) {
            Some(step) if item.name.is_none() => self.of(&item.clone().rule(step.clone())),
            _ => self.of(item),
        }
    }

    fn names_of(self, variant: &Variant) -> impl Iterator<Item = &'static str> {
        let aliases = if self.aliases { variant.aliases } else { &[] };
        std::iter::once(variant.name).chain(aliases.iter().copied())
    }
}

fn keywords_of(object: Json) -> Keywords {
    match object {
        Json::Object(keywords) => keywords,
        _ => Keywords::new(),
    }
}

/// Adds a paragraph to the description.
fn describe(schema: &mut Keywords, text: &str) {
    match (schema.get_mut("description"), text.trim()) {
        (_, "") => {}
        (Some(Json::String(description)), text) => {
            *description = format!("{description}\n\n{text}");
        }
        (_, text) => drop(schema.insert("description".into(), text.into())),
    }
}

fn or_null(mut schema: Keywords) -> Keywords {
    if schema.contains_key("oneOf") {
        return keywords_of(json!({ "anyOf": [schema, { "type": "null" }] }));
    }
    for (keyword, null) in
        [("type", json!("null")), ("enum", Json::Null), ("anyOf", json!({ "type": "null" }))]
    {
        match schema.get_mut(keyword) {
            Some(Json::Array(choices)) if !choices.contains(&null) => choices.push(null),
            Some(one @ Json::String(_)) if *one != null => *one = vec![one.take(), null].into(),
            _ => {}
        }
    }
    schema
}
