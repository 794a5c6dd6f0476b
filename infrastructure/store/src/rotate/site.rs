//! The columns in which secrets rest.

use ladework_model::SEALED_KEY;
use uuid::Uuid;

use crate::driver::{Read, quoted};
use crate::key::KeyType;
use crate::layout::TableLayout;
use crate::secrets::{Place, reseal_message};
use crate::{Cell, Engine, FromCell, Keyring, MappingError, Schema};

const PAGE_ROWS: usize = 200;
const PAGE_BYTES: usize = 16 << 20;

pub(super) struct Site<'a> {
    table: &'a str,
    /// The columns that find one row, in the order of an index.
    locator: Vec<&'a str>,
    key_type: KeyType,
    /// Whether the first of those is the tenant.
    has_tenant: bool,
    column: &'a str,
    /// Whether the column is JSON with sealed values inside, rather than one sealed value.
    message: bool,
}

impl<'a> Site<'a> {
    /// The toolkit's tables come in the order in which a command passes through them.
    pub(super) fn all(schema: &'a Schema, engine: Engine) -> Vec<Self> {
        let event = engine.pick::<&[_]>(&["position"], &["subject", "position"]);
        let messages: [(_, &[_], &[_]); 6] = [
            ("ladework_scheduled", &["id"], &["payload", "fingerprint"]),
            ("ladework_calls", &["id"], &["payload"]),
            ("ladework_queue", &["id"], &["payload", "fingerprint"]),
            ("ladework_finished", &["id"], &["payload", "fingerprint", "result"]),
            ("ladework_keys", &["key"], &["fingerprint"]),
            ("ladework_events", event, &["payload"]),
        ];
        let mut sites = Vec::new();
        for layout in schema.mappings.iter().map(|mapping| mapping.layout()) {
            sites.extend(Self::encrypted(&layout.root, None));
            sites.extend(
                layout.children.iter().flat_map(|it| Self::encrypted(it, Some("position"))),
            );
        }
        for (table, locator, columns) in messages {
            let site = |&column| Self {
                table,
                locator: locator.to_vec(),
                key_type: KeyType::Text,
                has_tenant: false,
                column,
                message: true,
            };
            sites.extend(columns.iter().map(site));
        }
        sites
    }

    fn encrypted(table: &'a TableLayout, position: Option<&'a str>) -> impl Iterator<Item = Self> {
        table.columns.iter().filter(|column| column.encrypted).map(move |column| Self {
            table: &table.name,
            locator: table.after_tenant([table.key.as_str()].into_iter().chain(position)),
            has_tenant: table.has_tenant,
            key_type: table.key_type,
            column: &column.name,
            message: false,
        })
    }

    /// The next rows that may need the key `current`: each one's locator, then its value.
    pub(super) fn page(&self, after: Option<Vec<Cell>>, current: &str) -> Read {
        let (table, column, locator) = (quoted(self.table), quoted(self.column), self.locator());
        let (wanted, pattern) = if self.message {
            (format!("{column} LIKE $1"), format!("%\"{SEALED_KEY}\"%"))
        } else {
            (format!("substr({column}, 1, {}) <> $1", current.len() + 1), format!("{current}:"))
        };
        let beyond = match after {
            Some(_) => format!("AND ({locator}) > ({})", self.placeholders(2)),
            None => String::new(),
        };
        let sql = format!(
            "SELECT {locator}, {column} FROM {table} WHERE {wanted} {beyond}
             ORDER BY {locator} LIMIT {PAGE_ROWS}"
        );
        let parameters = [pattern.into()].into_iter().chain(after.into_iter().flatten()).collect();
        Read { enough_bytes: PAGE_BYTES, ..Read::by_index(vec![sql], parameters) }
    }

    /// Takes the locator, the old value and the new one. A value that changed meanwhile is kept.
    pub(super) fn replace(&self) -> String {
        let (table, column, locator) = (quoted(self.table), quoted(self.column), self.locator());
        let (old, new) = (self.locator.len() + 1, self.locator.len() + 2);
        format!(
            "UPDATE {table} SET {column} = ${new} WHERE ({locator}) = ({}) AND {column} = ${old}",
            self.placeholders(1)
        )
    }

    /// The value under the first key, or `None` if it is there already.
    pub(super) fn reseal(
        &self,
        locator: &[Cell],
        value: &Cell,
        keys: &Keyring,
    ) -> Result<Option<String>, MappingError> {
        let failed = |reason: String| MappingError {
            table: self.table.to_owned(),
            key: locator.iter().map(shown).collect::<Vec<_>>().join(", "),
            column: self.column.to_owned(),
            reason,
        };
        let (keys, locator) = match locator {
            [Cell::Text(tenant), rest @ ..] if self.has_tenant => (keys.within(Some(tenant)), rest),
            _ => (keys.within(None), locator),
        };
        let resealed = match (value, locator) {
            (Cell::Text(json), _) if self.message => reseal_message(json, &keys),
            (Cell::Text(sealed), [key, rest @ ..]) => {
                let key = self.key_type.text(key.clone());
                let key = &key.ok_or_else(|| failed("has a key of another type".to_owned()))?;
                let position = if let [Cell::Integer(at)] = rest { Some(*at) } else { None };
                let place = Place::Column { table: self.table, key, position, column: self.column };
                keys.open_for(place, sealed)
                    .and_then(|plain| keys.seal_for(place, &plain))
                    .map(Some)
            }
            _ => return Err(failed("must be text".to_owned())),
        };
        resealed.map_err(|why| failed(why.to_string()))
    }

    fn locator(&self) -> String {
        self.locator.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
    }

    fn placeholders(&self, first: usize) -> String {
        let numbers = first..first + self.locator.len();
        numbers.map(|number| format!("${number}")).collect::<Vec<_>>().join(", ")
    }
}

fn shown(cell: &Cell) -> String {
    match cell {
        Cell::Text(text) => text.clone(),
        Cell::Integer(number) => number.to_string(),
        other => {
            Uuid::from_cell(other.clone()).map_or_else(|| format!("{other:?}"), |id| id.to_string())
        }
    }
}
