//! The toolkit's own migrations, for another tool to apply.

use crate::migrate::toolkit_script;
use crate::{Engine, Error, Schema};

impl Schema {
    /// Declares that the application's own tool migrates the database, with [`toolkit_sql`] among
    /// its migrations. Opening then creates no table of the toolkit's, and is refused while one is
    /// missing or out of date. Such a schema needs no migration of its own.
    ///
    /// [`toolkit_sql`]: Self::toolkit_sql
    pub fn migrated_elsewhere(self) -> Self {
        Self { is_migrated_elsewhere: true, ..self }
    }

    /// The SQL of the toolkit's migrations above the version `after`, each with the row that records
    /// it. With 0 that is all. The tables have the context's name in front if it is
    /// [`shared`](Self::shared).
    pub fn toolkit_sql(&self, engine: Engine, after: u32) -> String {
        let script = toolkit_script(engine, after.into());
        let names = self.under_own_names().filter(|_| self.is_shared).unwrap_or(self.clone()).names;
        names.apply(&script).into_owned()
    }
}

/// The refusal of a database whose toolkit tables are at an earlier version than this build's.
pub(crate) fn behind(schema: &Schema, version: i64) -> Error {
    Error::Migration(format!(
        "the toolkit's tables of {} are at version {version} of {}; apply what `ddl --toolkit \
         --after {version}` or `Schema::toolkit_sql` prints for this context with your migration \
         tool. In a program with several, its name comes before `ddl`",
        schema.name,
        Schema::toolkit().migrations.len()
    ))
}
