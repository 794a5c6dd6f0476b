//! A mapping that is put together at run time, so that a test can have any columns.

use ladework_model::{Entity, Events, Id, aggregate, value};
use ladework_store::cast::{Cast, CastError, Children, Column};
use ladework_store::{Cell, CellType, Schema, Table};

#[value(chars = 1..=40)]
struct ParcelCode(String);

#[aggregate(key = ParcelCode)]
struct Parcel {
    id: Id<Parcel>,
    own: bool,
    items: Vec<bool>,
    events: Events,
}

#[derive(Debug, Clone)]
pub(super) struct Sketch {
    pub(super) table: String,
    pub(super) key: (String, CellType),
    pub(super) columns: Vec<Column>,
    pub(super) unique: Vec<Vec<String>>,
    pub(super) indexes: Vec<(String, Vec<String>)>,
    pub(super) children: Vec<(String, Vec<Column>)>,
    pub(super) has_tenants: bool,
}

/// Has columns, and never a value: these tests look at the tables with SQL.
struct Columns(Vec<Column>);

impl Cast for Columns {
    type Value = bool;

    fn columns(&self) -> Vec<Column> {
        self.0.clone()
    }

    fn write(&self, _: &bool, _: &mut [Cell]) -> Result<(), CastError> {
        Err(CastError::new("a sketch is not saved"))
    }

    fn read(&self, _: &mut [Cell]) -> Result<bool, CastError> {
        Err(CastError::new("a sketch is not loaded"))
    }
}

impl Sketch {
    pub(super) fn of(columns: impl IntoIterator<Item = Column>) -> Self {
        Self {
            table: "parcels".to_owned(),
            key: ("id".to_owned(), CellType::Text),
            columns: columns.into_iter().collect(),
            unique: Vec::new(),
            indexes: Vec::new(),
            children: Vec::new(),
            has_tenants: false,
        }
    }

    pub(super) fn with_items(mut self, columns: impl IntoIterator<Item = Column>) -> Self {
        self.children.push(("items".to_owned(), columns.into_iter().collect()));
        self
    }

    pub(super) fn with_index(mut self, name: &str, column: &str) -> Self {
        self.indexes.push((name.to_owned(), vec![column.to_owned()]));
        self
    }

    pub(super) fn map(&self, schema: Schema) -> Schema {
        let mut builder = Table::<Parcel>::builder(&self.table, &self.key.0);
        let own = builder.field("own", Columns(self.columns.clone()), |it| it.parts().own);
        for (name, columns) in &self.children {
            let rows = Children::new(name, Columns(columns.clone())).key("owner");
            builder.field("items", rows, |it| it.parts().items);
        }
        let mut table = builder.build(move |row| {
            let parts = ParcelParts { id: row.id()?, own: row.read(&own)?, items: Vec::new() };
            Parcel::from_parts(parts).map_err(|violations| row.refuse(&violations))
        });
        for columns in &self.unique {
            table = table.unique(&columns.iter().map(String::as_str).collect::<Vec<_>>());
        }
        for (name, columns) in &self.indexes {
            table = table.index(name, &columns.iter().map(String::as_str).collect::<Vec<_>>());
        }
        let schema = schema.table(table.key_type(self.key.1));
        if self.has_tenants { schema.tenants() } else { schema }
    }
}
