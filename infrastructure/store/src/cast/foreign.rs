//! Casts for types that know nothing of the model.

use std::fmt::Display;
use std::str::FromStr;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Cast, CastError, Column};
use crate::cell::{Cell, CellType};

/// One text column, written with `Display` and read with `FromStr`.
///
/// ```
/// use std::net::IpAddr;
///
/// use ladework_store::cast::{Cast, text};
///
/// let address = text::<IpAddr>("address");
/// assert!(address.read(&mut ["::1".into()]).is_ok_and(|address| address.is_loopback()));
/// assert!(address.read(&mut ["localhost".into()]).is_err());
/// ```
pub fn text<T>(name: &str) -> impl Cast<Value = T> + use<T>
where
    T: Display + FromStr<Err: Display> + PartialEq + 'static,
{
    Textual {
        column: Column::new(name, CellType::Text),
        print: |value: &T| Ok(value.to_string()),
        parse: |text| text.parse().map_err(CastError::new),
    }
}

/// One JSON column, written and read by the type's own serde implementation.
///
/// For the model's types use [`json`](super::json()), whose form does not follow the API's names.
pub fn serde_json<T>(name: &str) -> impl Cast<Value = T> + use<T>
where
    T: Serialize + DeserializeOwned + PartialEq + 'static,
{
    Textual {
        column: Column::new(name, CellType::Json),
        print: |value: &T| ::serde_json::to_string(value).map_err(CastError::new),
        parse: |text| ::serde_json::from_str(text).map_err(CastError::new),
    }
}

struct Textual<T> {
    column: Column,
    print: fn(&T) -> Result<String, CastError>,
    parse: fn(&str) -> Result<T, CastError>,
}

impl<T: PartialEq + 'static> Cast for Textual<T> {
    type Value = T;

    fn columns(&self) -> Vec<Column> {
        vec![self.column.clone()]
    }

    fn write(&self, value: &T, cells: &mut [Cell]) -> Result<(), CastError> {
        cells[0] = Cell::Text((self.print)(value)?);
        Ok(())
    }

    fn read(&self, cells: &mut [Cell]) -> Result<T, CastError> {
        let [Cell::Text(text)] = cells else { return Err(CastError::new("must be text")) };
        (self.parse)(text)
    }
}
