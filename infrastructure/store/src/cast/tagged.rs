//! An enum with fields, as a column for the variant and JSON for the rest.

use std::marker::PhantomData;

use ladework_model::shape::{Form, Kind};
use ladework_model::{Data, ReadError};
use serde_json::Value;

use super::column::make_optional;
use super::rules::{json_column, one_of};
use super::stored::{reading, writing};
use super::{Cast, CastError, Column};
use crate::cell::{Cell, CellType};
use crate::driver::literal;

/// Two columns for an enum with fields: `variant` has the variant's name, which SQL can filter on,
/// and selects the shape of the JSON in `fields`. `None` is `NULL` in both.
///
/// # Panics
/// If `T` is not a tagged enum, or an `Option` of one.
pub fn tagged<T: Data>(variant: &str, fields: &str) -> impl Cast<Value = T> + use<T> {
    let shape = T::shape().in_form(Form::Stored);
    let value = shape.present();
    let (Kind::Tagged { tag, variants, .. }, false) = (&value.kind, value.secret) else {
        panic!(
            "{variant}: `tagged` takes an enum with fields that is not itself secret; use `json`"
        )
    };
    let names: Vec<_> = variants.iter().map(|variant| literal(variant.name)).collect();
    let mut columns =
        vec![one_of(Column::new(variant, CellType::Text), &names), json_column(fields, value)];
    if shape.is_nullable() {
        make_optional(&mut columns, || format!("{variant}_present"));
    }
    Tagged { tag, columns, value: PhantomData }
}

struct Tagged<T> {
    tag: &'static str,
    columns: Vec<Column>,
    value: PhantomData<fn() -> T>,
}

impl<T: Data> Cast for Tagged<T> {
    type Value = T;

    fn columns(&self) -> Vec<Column> {
        self.columns.clone()
    }

    fn write(&self, value: &T, cells: &mut [Cell]) -> Result<(), CastError> {
        if let Value::Object(mut fields) = writing().tree(value).map_err(CastError::new)?
            && let Some(Value::String(variant)) = fields.shift_remove(self.tag)
        {
            cells[0] = Cell::Text(variant);
            cells[1] = Cell::Text(Value::Object(fields).to_string());
        }
        Ok(())
    }

    fn read(&self, cells: &mut [Cell]) -> Result<T, CastError> {
        let [Cell::Text(variant), Cell::Text(fields)] = cells else {
            return Ok(reading().json("null")?);
        };
        let in_fields = |error: CastError| error.in_column(&self.columns[1].name);
        let mut fields = match reading().json(fields) {
            Ok(Value::Object(fields)) => fields,
            Ok(_) => return Err(in_fields(CastError::new("must be a JSON object"))),
            Err(error) => return Err(in_fields(error.into())),
        };
        fields.shift_insert(0, self.tag.to_owned(), Value::String(std::mem::take(variant)));
        reading().from(Value::Object(fields)).map_err(|error| {
            let at_tag = matches!(&error, ReadError::Invalid(violations)
                if violations.iter().any(|it| it.pointer().strip_prefix('/') == Some(self.tag)));
            CastError::from(error).in_column(&self.columns[usize::from(!at_tag)].name)
        })
    }
}
