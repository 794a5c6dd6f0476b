//! An aggregate's stored rows as JSON, for a repair to change, and back.

use chrono::{DateTime, SecondsFormat};
use ladework_model::{Json, REDACTED, SEALED_KEY};
use serde_json::Map;

use super::Edit;
use crate::layout::{ColumnLayout, Layout, StoredRows, TableLayout};
use crate::secrets::Place;
use crate::{Cell, CellType, Keyring};

pub(super) struct Parts<'a> {
    pub(super) layout: &'a Layout,
    pub(super) stored: &'a StoredRows,
    pub(super) keys: &'a Keyring,
}

impl Parts<'_> {
    /// An object of the key and the columns, with a list of such objects for each child table.
    pub(super) fn json(&self) -> Result<Json, String> {
        let mut whole = Map::new();
        whole.insert(self.layout.root.key.clone(), self.stored.key.as_str().into());
        whole.extend(self.object(&self.layout.root, None, &self.stored.cells)?);
        for (table, rows) in self.layout.children.iter().zip(&self.stored.children) {
            let rows = rows.iter().zip(0..).map(|(row, at)| self.object(table, Some(at), row));
            whole.insert(table.name.clone(), rows.collect::<Result<Vec<_>, _>>()?.into());
        }
        Ok(whole.into())
    }

    /// The rows that `whole` stands for.
    pub(super) fn rows(&self, mut whole: Json) -> Result<StoredRows, String> {
        let Layout { root, children, .. } = self.layout;
        let mut take = |name: &str| whole.as_object_mut().and_then(|it| it.remove(name));
        if take(&root.key) != Some(self.stored.key.as_str().into()) {
            return Err(format!("the key {} cannot be changed", root.key));
        }
        let children = children.iter().map(|table| match take(&table.name) {
            Some(Json::Array(rows)) => {
                rows.iter().zip(0..).map(|(row, at)| self.cells(table, Some(at), row)).collect()
            }
            _ => Err(format!("{} must be a list of rows", table.name)),
        });
        let children = children.collect::<Result<_, _>>()?;
        let (key, version) = (self.stored.key.clone(), self.stored.version);
        Ok(StoredRows { key, version, cells: self.cells(root, None, &whole)?, children })
    }

    /// What differs, without the values of encrypted columns.
    pub(super) fn edits(&self, before: &Json, after: &Json) -> Vec<Edit> {
        let mut edits = Vec::new();
        let mut compare = |table: &TableLayout, prefix: &str, before: &Json, after: &Json| {
            for column in table.columns.iter().filter(|it| before[&it.name] != after[&it.name]) {
                let shown = |row: &Json| match &row[&column.name] {
                    value if column.encrypted && !value.is_null() => REDACTED.into(),
                    value => value.clone(),
                };
                let (before, after) = (shown(before), shown(after));
                edits.push(Edit { column: format!("{prefix}{}", column.name), before, after });
            }
        };
        compare(&self.layout.root, "", before, after);
        for table in &self.layout.children {
            let (before, after) = (&before[&table.name], &after[&table.name]);
            let rows = [before, after].map(|rows| rows.as_array().map_or(0, Vec::len));
            for at in 0..rows[0].max(rows[1]) {
                compare(table, &format!("{}.{at}.", table.name), &before[at], &after[at]);
            }
        }
        edits
    }

    fn object(
        &self,
        table: &TableLayout,
        position: Option<i64>,
        cells: &[Cell],
    ) -> Result<Map<String, Json>, String> {
        let entry = |(column, cell): (&ColumnLayout, &Cell)| {
            let value = match cell {
                Cell::Text(sealed) if column.encrypted => {
                    let plain = self.keys.open_for(self.place(table, position, column), sealed);
                    let value = parsed(&plain.map_err(|why| format!("{}: {why}", column.name))?);
                    value.get(SEALED_KEY).and_then(Json::as_str).map(parsed).unwrap_or(value)
                }
                Cell::Text(text) if column.kind == CellType::Json => parsed(text),
                Cell::Text(text) => text.as_str().into(),
                Cell::Null => Json::Null,
                Cell::Bool(flag) => (*flag).into(),
                Cell::Integer(number) => (*number).into(),
                Cell::Real(number) => (*number).into(),
                Cell::Bytes(bytes) => bytes.as_slice().into(),
                Cell::Uuid(id) => id.to_string().into(),
                Cell::Timestamp(micros) => DateTime::from_timestamp_micros(*micros)
                    .map_or((*micros).into(), |it| {
                        it.to_rfc3339_opts(SecondsFormat::AutoSi, true).into()
                    }),
            };
            Ok((column.name.clone(), value))
        };
        table.columns.iter().zip(cells).map(entry).collect()
    }

    fn cells(
        &self,
        table: &TableLayout,
        position: Option<i64>,
        row: &Json,
    ) -> Result<Vec<Cell>, String> {
        let names = row.as_object().ok_or("a row must be an object")?.keys();
        let mut unknown = names.filter(|name| table.columns.iter().all(|it| it.name != **name));
        if let Some(name) = unknown.next() {
            return Err(format!("{} has no mapped column {name}", table.name));
        }
        let old = match position {
            None => Some(&self.stored.cells),
            Some(at) => {
                let child = self.layout.children.iter().position(|it| it.name == table.name);
                child.and_then(|child| self.stored.children[child].get(usize::try_from(at).ok()?))
            }
        };
        let old_row = old.map(|old| self.object(table, position, old)).transpose()?;
        let cell = |(index, column): (usize, &ColumnLayout)| {
            let value = &row[&column.name];
            // JSON does not tell every cell apart, so one that was left alone is not converted.
            match old.zip(old_row.as_ref()) {
                Some((old, old_row)) if old_row[&column.name] == *value => Ok(old[index].clone()),
                _ if column.encrypted && !value.is_null() => {
                    let place = self.place(table, position, column);
                    let sealed = self.keys.seal_for(place, &value.to_string());
                    sealed.map(Cell::Text).map_err(|why| why.to_string())
                }
                _ => cell(column.kind, value).ok_or_else(|| {
                    format!("{} must hold a value of type {:?}", column.name, column.kind)
                }),
            }
        };
        table.columns.iter().enumerate().map(cell).collect()
    }

    fn place<'a>(
        &'a self,
        table: &'a TableLayout,
        position: Option<i64>,
        column: &'a ColumnLayout,
    ) -> Place<'a> {
        Place::Column { table: &table.name, key: &self.stored.key, position, column: &column.name }
    }
}

fn parsed(text: &str) -> Json {
    serde_json::from_str(text).unwrap_or_else(|_| text.into())
}

fn cell(kind: CellType, value: &Json) -> Option<Cell> {
    Some(match kind {
        _ if value.is_null() => Cell::Null,
        CellType::Bool => value.as_bool()?.into(),
        CellType::Integer => value.as_i64()?.into(),
        CellType::Real => value.as_f64()?.into(),
        CellType::Text | CellType::Date | CellType::Decimal => value.as_str()?.into(),
        CellType::Json => value.to_string().into(),
        CellType::Bytes => serde_json::from_value::<Vec<u8>>(value.clone()).ok()?.into(),
        CellType::Timestamp => DateTime::parse_from_rfc3339(value.as_str()?).ok()?.to_utc().into(),
        CellType::Uuid => value.as_str()?.parse::<uuid::Uuid>().ok()?.into(),
    })
}
