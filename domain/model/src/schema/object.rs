//! The schemas of records, variants and maps.

use serde_json::json;

use super::{Keywords, Schemas, describe, keywords_of, or_null};
use crate::shape::{Field, FieldDefault, Form, Kind, Variant};
use crate::{Json, Shape};

impl Schemas {
    pub(super) fn record(
        self,
        tag: Option<(&str, Json)>,
        fields: &[Field],
        ignored: &[String],
        allow_unknown: bool,
    ) -> Keywords {
        let (mut properties, mut required, mut alternatives) = (Keywords::new(), vec![], vec![]);
        if let Some((name, schema)) = tag {
            properties.insert(name.into(), schema);
            required.push(name);
        }
        for field in fields {
            let names = self.spellings(field);
            let schema = self.field(field);
            for (index, name) in names.iter().enumerate() {
                let mut schema = schema.clone();
                if index > 0 {
                    let note = format!("Another name for `{}`.", field.name);
                    schema.insert("description".into(), note.into());
                }
                properties.insert((*name).into(), schema.into());
            }
            match (self.requires(field), names.as_slice()) {
                (false, _) => {}
                (true, [name]) => required.push(name),
                (true, names) => {
                    let any: Vec<_> = names.iter().map(|it| json!({ "required": [it] })).collect();
                    alternatives.push(json!({ "anyOf": any }));
                }
            }
        }
        for name in ignored.iter().filter(|_| self.aliases) {
            let note = || json!({ "description": "Computed for output. Input passes over it." });
            properties.entry(name).or_insert_with(note);
        }

        let mut schema = keywords_of(json!({ "type": "object", "properties": properties }));
        if !required.is_empty() {
            schema.insert("required".into(), required.into());
        }
        if !alternatives.is_empty() {
            schema.insert("allOf".into(), alternatives.into());
        }
        if self.form == Form::Output || (self.form == Form::Input && !allow_unknown) {
            schema.insert("additionalProperties".into(), false.into());
        }
        schema
    }

    pub(super) fn variant(self, tag: &str, variant: &Variant, allow_unknown: bool) -> Keywords {
        let names = json!({ "type": "string", "enum": self.names_of(variant).collect::<Vec<_>>() });
        let mut schema = keywords_of(json!({ "title": variant.name }));
        describe(&mut schema, variant.doc);
        schema.extend(self.record(Some((tag, names)), &variant.fields, &[], allow_unknown));
        schema
    }

    pub(super) fn map(self, key: &Shape, value: &Shape) -> Keywords {
        let mut schema =
            keywords_of(json!({ "type": "object", "additionalProperties": self.of(value) }));
        let has_names = match key.kind {
            Kind::Text => !key.rules.is_empty(),
            // Keys are read leniently, so input may spell a variant in other ways.
            Kind::Enum { .. } => self.form != Form::Input,
            _ => false,
        };
        if has_names {
            schema.insert("propertyNames".into(), self.of(key).into());
        }
        schema
    }

    fn spellings(self, field: &Field) -> Vec<&str> {
        match self.form {
            Form::Output => vec![&field.output_name],
            _ if self.aliases => field.input_names.iter().map(String::as_str).collect(),
            _ => vec![field.name],
        }
    }

    fn requires(self, field: &Field) -> bool {
        if self.form == Form::Output { !field.shape.is_nullable() } else { field.is_required() }
    }

    fn field(self, field: &Field) -> Keywords {
        let mut schema = self.of(&field.shape);
        let of_type = schema.shift_remove("description");
        describe(&mut schema, field.doc);
        describe(&mut schema, of_type.as_ref().and_then(Json::as_str).unwrap_or_default());
        if self.form != Form::Input {
            return schema;
        }
        if let (false, Some(others @ [_, ..])) = (self.aliases, field.input_names.get(1..)) {
            schema.insert("x-aliases".into(), others.into());
        }
        let Some(default) = &field.default else { return schema };
        let mut schema = or_null(schema);
        match default {
            FieldDefault::Now => describe(&mut schema, "If it is left out, it is now."),
            FieldDefault::Value(value) if self.spells_as_stored(&field.shape) => {
                schema.insert("default".into(), value.clone());
            }
            FieldDefault::Value(_) | FieldDefault::Blank => {}
        }
        schema
    }
}
