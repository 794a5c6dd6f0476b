//! A value as JSON in one column, plain or encrypted.

use std::marker::PhantomData;

use ladework_model::shape::Form;
use ladework_model::{Data, Shape};
use serde_json::Value;

use super::rules::json_column;
use super::stored::{reading, writing};
use super::{Cast, CastError, Column};
use crate::cell::Cell;

/// One JSON column, for settings or a collection. `None` is `NULL`.
///
/// The JSON has the fields' own names, whatever the API calls them. With a secret anywhere in the
/// value, the whole column is encrypted.
pub fn json<T: Data>(name: &str) -> Json<T> {
    let column = json_column(name, &T::shape().in_form(Form::Stored));
    Json { optional: column.nullable, column, default: None, value: PhantomData }
}

/// One text column with any value encrypted, secret or not. `None` is `NULL`, and needs no key.
///
/// The ciphertext is authenticated, carries its key's id, and opens only in the table, row and
/// column that it was written for. See [`Keyring`](crate::Keyring).
pub fn encrypted<T: Data>(name: &str) -> Json<T> {
    let plain = json(name);
    Json { column: plain.column.encrypted(), ..plain }
}

/// The cast that [`json`] and [`encrypted`] make.
pub struct Json<T> {
    column: Column,
    /// Whether `None` is written as `NULL`.
    optional: bool,
    default: Option<(Value, Shape)>,
    value: PhantomData<fn() -> T>,
}

impl<T: Data> Json<T> {
    /// Reads `NULL` as `default`, and takes from it each field that the stored JSON lacks, so a
    /// column or a field can be added without rewriting rows. JSON that is malformed or breaks a
    /// rule is still an error.
    ///
    /// # Panics
    /// If `default` has no stored form.
    #[must_use]
    pub fn or(self, default: &T) -> Self {
        let name = &self.column.name;
        let tree = writing().tree(default).unwrap_or_else(|why| panic!("{name}'s default: {why}"));
        let default = Some((tree, T::shape().in_form(Form::Stored)));
        // NULL now means the default, so `None` has to be JSON's null, which no check may refuse.
        let checks = if self.optional { Vec::new() } else { self.column.checks };
        let column = Column { checks, nullable: true, ..self.column };
        Self { column, optional: false, default, value: PhantomData }
    }

    /// [`or`](Self::or) with the type's default.
    #[must_use]
    pub fn or_default(self) -> Self
    where
        T: Default,
    {
        self.or(&T::default())
    }
}

impl<T: Data> Cast for Json<T> {
    type Value = T;

    fn columns(&self) -> Vec<Column> {
        vec![self.column.clone()]
    }

    fn write(&self, value: &T, cells: &mut [Cell]) -> Result<(), CastError> {
        let json = writing().json(value).map_err(CastError::new)?;
        if !(self.optional && json == "null") {
            cells[0] = Cell::Text(json);
        }
        Ok(())
    }

    fn read(&self, cells: &mut [Cell]) -> Result<T, CastError> {
        Ok(match (&cells[0], &self.default) {
            (Cell::Text(json), Some((default, shape))) => {
                let mut tree = reading().json(json)?;
                fill_in(&mut tree, default, shape);
                reading().from(&tree)?
            }
            (Cell::Text(json), None) => reading().json(json)?,
            (_, Some((default, _))) => reading().from(default)?,
            (_, None) => reading().json("null")?,
        })
    }
}

/// Copies the fields that `tree` lacks from `default`, in records at any depth. A map's keys are
/// data, not fields, and an absent `Patch` is a state, so both stay as they are.
fn fill_in(tree: &mut Value, default: &Value, shape: &Shape) {
    let Value::Object(entries) = tree else { return };
    for field in shape.present().fields() {
        let Some(default) = default.get(field.name) else { continue };
        let stored = field.input_names.iter().find(|name| entries.contains_key(*name));
        match stored.and_then(|name| entries.get_mut(name)) {
            Some(value) => fill_in(value, default, &field.shape),
            None if matches!(field.shape.kind, ladework_model::shape::Kind::Patch(_)) => {}
            None => drop(entries.insert(field.name.to_owned(), default.clone())),
        }
    }
}

/// Leaves out the default, which may hold a secret.
impl<T> std::fmt::Debug for Json<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Json").field("column", &self.column).finish_non_exhaustive()
    }
}
