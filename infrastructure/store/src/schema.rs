//! A context's migrations and table mappings.

use std::sync::Arc;

use ladework_model::Aggregate;

use crate::layout::Mapping;
use crate::names::{LONGEST_CONTEXT, Names};
use crate::upkeep::Repair;
use crate::{Engine, Table};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Migration {
    pub(crate) name: &'static str,
    pub(crate) sqlite: &'static str,
    pub(crate) postgres: &'static str,
}

/// Everything that a context keeps in its database.
#[derive(Clone)]
#[must_use]
pub struct Schema {
    pub(crate) name: &'static str,
    pub(crate) migrations: Vec<Migration>,
    /// Where the build found them.
    pub(crate) folder: Option<&'static str>,
    pub(crate) mappings: Vec<Arc<dyn Mapping>>,
    pub(crate) repairs: Vec<Repair>,
    pub(crate) is_shared: bool,
    pub(crate) is_migrated_elsewhere: bool,
    /// Settled when a database is opened.
    pub(crate) names: Names,
    pub(crate) has_tenants: bool,
}

impl Schema {
    /// An empty schema. The name tells the context from others in a database, so it must not change.
    pub fn new(name: &'static str) -> Self {
        Self {
            name,
            migrations: Vec::new(),
            folder: None,
            mappings: Vec::new(),
            repairs: Vec::new(),
            is_shared: false,
            is_migrated_elsewhere: false,
            has_tenants: false,
            names: Names::default(),
        }
    }

    /// Declares that the database is not this context's alone.
    ///
    /// The toolkit's tables then begin with the context's name, as `billing_ladework_queue`, and a
    /// SQLite file may be another program's. Without this, the first context in a database gets the
    /// plain names and a later one its own. Tables that exist keep their names either way.
    ///
    /// # Panics
    /// If the context's name cannot begin a table's.
    pub fn shared(self) -> Self {
        assert!(
            Names::of(self.name).is_some(),
            "the shared context {:?} needs a name of up to {LONGEST_CONTEXT} letters, digits, - and \
             _ that begins with a letter",
            self.name
        );
        Self { is_shared: true, ..self }
    }

    /// Adds the next migration, in plain SQL for each database. Its version is its place in the
    /// list, from 1. Once it has run anywhere it must not be edited or moved: add another.
    /// [`migrations`](Self::migrations) adds a whole folder of them.
    pub fn migration(
        mut self,
        name: &'static str,
        sqlite: &'static str,
        postgres: &'static str,
    ) -> Self {
        self.migrations.push(Migration { name, sqlite, postgres });
        self
    }

    /// Adds an aggregate's table mapping.
    pub fn table<A: Aggregate>(mut self, table: Table<A>) -> Self {
        self.mappings.push(Arc::new(table));
        if self.has_tenants { self.tenants() } else { self }
    }

    /// Keeps tenants apart. Every mapped table then has a column `tenant`, which leads its primary
    /// key and its unique constraints. It is empty in the rows of no tenant.
    ///
    /// # Panics
    /// If a mapping has a column of that name, or if a clone of the schema is still in use.
    pub fn tenants(mut self) -> Self {
        for mapping in self.mappings.iter_mut().filter(|it| !it.layout().root.has_tenant) {
            Arc::get_mut(mapping).expect("`tenants` comes before any clone").add_tenant();
        }
        Self { has_tenants: true, ..self }
    }

    /// The names of the mapped aggregates, in the order in which they were added.
    pub fn aggregates(&self) -> impl Iterator<Item = &'static str> {
        self.mappings.iter().map(|mapping| mapping.aggregate())
    }

    /// The statements that create the tables of every mapping, to start a migration from. See
    /// [`Table::ddl`]. The toolkit creates its own tables, so they are not among them.
    pub fn ddl(&self, engine: Engine) -> String {
        self.mappings.iter().map(|mapping| mapping.ddl(engine)).collect::<Vec<_>>().join("\n")
    }

    /// As [`ddl`](Self::ddl), for one mapping, by the name of its aggregate or of its table.
    pub fn ddl_of(&self, name: &str, engine: Engine) -> Option<String> {
        let mut mappings = self.mappings.iter();
        let found = mappings.find(|it| it.aggregate() == name || it.layout().root.name == name);
        found.map(|mapping| mapping.ddl(engine))
    }

    /// The queue, the event log and the rest of the toolkit's own tables.
    pub(crate) fn toolkit() -> Self {
        let toolkit = Self::new("ladework").migration(
            "queue",
            include_str!("../migrations/0001_queue.sqlite.sql"),
            include_str!("../migrations/0001_queue.postgres.sql"),
        );
        toolkit
            .migration(
                "recovery",
                include_str!("../migrations/0002_recovery.sqlite.sql"),
                include_str!("../migrations/0002_recovery.postgres.sql"),
            )
            .migration(
                "calls",
                include_str!("../migrations/0003_calls.sqlite.sql"),
                include_str!("../migrations/0003_calls.postgres.sql"),
            )
            .migration(
                "removal",
                include_str!("../migrations/0004_removal.sqlite.sql"),
                include_str!("../migrations/0004_removal.postgres.sql"),
            )
            .migration(
                "inbox",
                include_str!("../migrations/0005_inbox.sqlite.sql"),
                include_str!("../migrations/0005_inbox.postgres.sql"),
            )
            .migration(
                "projections",
                include_str!("../migrations/0006_projections.sqlite.sql"),
                include_str!("../migrations/0006_projections.postgres.sql"),
            )
    }
}

impl std::fmt::Debug for Schema {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Schema").field("name", &self.name).finish_non_exhaustive()
    }
}
