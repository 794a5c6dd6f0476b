//! JSON Schema carries the rules.

use ladework_model::shape::Form;
use ladework_model::{Describe, Json, value};
use serde_json::json;

use crate::dtos::{EditContact, Line, Search};
use crate::names::Account;
use crate::values::{Payment, Plate, Quantity, Rounding, Sku, Stay, Tags};

fn input<T: Describe>() -> Json {
    T::shape().json_schema(Form::Input)
}

fn output<T: Describe>() -> Json {
    T::shape().json_schema(Form::Output)
}

fn keys(object: &Json) -> Vec<&str> {
    object.as_object().unwrap().keys().map(String::as_str).collect()
}

#[test]
fn rules_become_keywords() {
    assert_eq!(
        input::<Quantity>(),
        json!({"title": "Quantity", "type": "integer", "minimum": 1, "maximum": 999})
    );
    assert_eq!(input::<Plate>()["pattern"], r"^[A-Z]{2}-\d{2,5}$");
    assert_eq!(
        output::<Tags>(),
        json!({
            "title": "Tags", "type": "array", "minItems": 1, "maxItems": 3,
            "items": {"type": "string", "minLength": 1, "maxLength": 5},
        })
    );
}

#[test]
fn input_is_not_held_to_a_rule_that_only_normalising_makes_true() {
    assert_eq!(output::<Sku>()["maxLength"], 8);
    assert_eq!(
        input::<Sku>(),
        json!({
            "title": "Sku",
            "description": "A stock-keeping unit.\n\n\
                Once it is normalised (trim, uppercase), it must meet `maxLength` 8.",
            "type": "string",
            "minLength": 1,
            "x-normalized": {"maxLength": 8, "x-steps": ["trim", "uppercase"]},
        })
    );
}

#[test]
fn a_rule_that_normalising_cannot_help_with_is_kept() {
    #[value(normalize(uppercase), chars = 2..=2, example = "DE")]
    struct Code(String);

    assert!(Code::new("ß").is_ok());
    let schema = input::<Code>();
    assert_eq!((&schema["minLength"], &schema["maxLength"]), (&json!(1), &json!(2)));
    assert_eq!(schema["examples"], json!(["DE"]));
}

#[test]
fn a_decimal_is_read_from_text_or_a_number_and_written_as_text() {
    let (read, written) = (input::<Line>(), output::<Line>());
    assert_eq!(read["properties"]["unit_price"]["type"], json!(["string", "number"]));
    assert_eq!(read["properties"]["unit_price"]["minimum"], 0);
    assert_eq!(written["properties"]["unit_price"]["type"], "string");
}

#[test]
fn input_lists_every_name_and_requires_any_one_of_them() {
    let schema = input::<Line>();
    assert_eq!(keys(&schema["properties"]), ["sku", "quantity", "unit_price", "unitPrice"]);
    assert_eq!(schema["required"], json!(["sku", "quantity"]));
    assert_eq!(
        schema["allOf"],
        json!([{"anyOf": [{"required": ["unit_price"]}, {"required": ["unitPrice"]}]}])
    );
    assert_eq!(schema["additionalProperties"], false);
    assert_eq!(input::<Rounding>()["enum"], json!(["half_up", "even", "bankers"]));
}

#[test]
fn a_schema_without_aliases_has_each_field_once() {
    let schema = Line::shape().json_schema_without_aliases(Form::Input);
    assert_eq!(schema["required"], json!(keys(&schema["properties"])));
    assert_eq!(schema["properties"]["unit_price"]["x-aliases"], json!(["unitPrice"]));
}

#[test]
fn output_has_the_mapped_names_and_the_computed_fields() {
    assert_eq!(keys(&output::<Account>()["properties"]), ["userName", "HomePage", "kind"]);
    assert_eq!(output::<Stay>()["required"], json!(["arrival", "departure", "nights"]));
    assert_eq!(input::<Stay>()["required"], json!(["arrival", "departure"]));
}

#[test]
fn a_default_is_stated_and_null_stands_for_it() {
    let schema = input::<Search>();
    assert_eq!(schema.get("required"), None);
    assert_eq!(
        schema["properties"]["page_size"],
        json!({"type": ["integer", "null"], "minimum": 1, "maximum": 100, "default": 20})
    );
    assert_eq!(schema["properties"]["currency"]["enum"], json!(["EUR", "USD", null]));
    assert_eq!(output::<EditContact>()["properties"]["name"]["type"], json!(["string", "null"]));
}

#[test]
fn a_tagged_enum_is_one_of_its_variants() {
    assert_eq!(
        output::<Payment>()["oneOf"][1],
        json!({
            "title": "cash",
            "type": "object",
            "properties": {"method": {"type": "string", "enum": ["cash"]}},
            "required": ["method"],
            "additionalProperties": false,
        })
    );
}
