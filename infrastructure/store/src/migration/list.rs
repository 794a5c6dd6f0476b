//! The migrations of a folder.

use crate::Schema;

/// Lists the migrations in the crate's folder `migrations`, for [`Schema::migrations`].
///
/// `"0001_loans"` stands for `0001_loans.sqlite.sql` and `0001_loans.postgres.sql`. Keep the call in
/// `migrations/list.rs`, where `migration new` adds to it:
///
/// ```text
/// ladework_store::migrations! {
///     "0001_loans",
///     "0002_notes",
/// }
/// ```
#[macro_export]
macro_rules! migrations {
    ($($stem:literal),* $(,)?) => {
        $crate::migration::Migrations::__new(
            ::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/migrations"),
            &[$([$stem, $crate::migrations!(@ $stem, "sqlite"), $crate::migrations!(@ $stem, "postgres")]),*],
        )
    };
    (@ $stem:literal, $engine:literal) => {
        ::core::include_str!(::core::concat!(
            ::core::env!("CARGO_MANIFEST_DIR"), "/migrations/", $stem, ".", $engine, ".sql"
        ))
    };
}

/// What [`migrations!`](crate::migrations) gives.
#[derive(Debug, Clone, Copy)]
pub struct Migrations {
    folder: &'static str,
    /// The stem of each one's files, and their text.
    files: &'static [[&'static str; 3]],
}

impl Migrations {
    #[doc(hidden)]
    pub const fn __new(folder: &'static str, files: &'static [[&'static str; 3]]) -> Self {
        Self { folder, files }
    }
}

impl Schema {
    /// Adds the migrations of a folder, in order: `.migrations(include!("../migrations/list.rs"))`.
    /// Once one has run anywhere it must not be edited or moved: add another.
    pub fn migrations(self, Migrations { folder, files }: Migrations) -> Self {
        let schema = Self { folder: Some(folder), ..self };
        files.iter().fold(schema, |schema, &[stem, sqlite, postgres]| {
            schema.migration(stem.split_once('_').map_or(stem, |(_, name)| name), sqlite, postgres)
        })
    }

    /// The folder that the build took its migrations from.
    #[doc(hidden)]
    pub fn __folder(&self) -> Option<&'static str> {
        self.folder
    }

    #[doc(hidden)]
    pub fn __migration_count(&self) -> usize {
        self.migrations.len()
    }

    /// Takes the newest migration away, and gives its name and its SQL.
    #[doc(hidden)]
    pub fn __pop_migration(&mut self) -> Option<(&'static str, [&'static str; 2])> {
        self.migrations.pop().map(|it| (it.name, [it.sqlite, it.postgres]))
    }
}
