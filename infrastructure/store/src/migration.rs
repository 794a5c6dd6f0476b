//! Writing the next migration from the mappings.
//!
//! The command line's `migration new NAME` is the usual way. It calls [`Schema::next_migration`],
//! which reads the SQL of the existing migrations, and so needs no database.
//!
//! ```
//! use ladework_model::{Events, Id, aggregate, value};
//! use ladework_store::migration::Decisions;
//! use ladework_store::{Schema, table};
//!
//! #[value(chars = 1..=20)]
//! pub struct ShelfCode(String);
//!
//! #[aggregate(key = ShelfCode)]
//! pub struct Shelf {
//!     id: Id<Shelf>,
//!     floor: u8,
//!     events: Events,
//! }
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let shelves = |floor| table! { Shelf in "shelves" { id: key, floor: column(floor) } };
//! let first = Schema::new("library").table(shelves("floor")).next_migration(&Decisions::new())?;
//!
//! let (sqlite, postgres) = (first[0].sqlite.clone().leak(), first[0].postgres.clone().leak());
//! let schema = Schema::new("library").migration("shelves", sqlite, postgres).table(shelves("level"));
//! assert!(schema.next_migration(&Decisions::new()).is_err());
//!
//! let second = schema.next_migration(&Decisions::new().rename("shelves.floor", "level"))?;
//! assert!(second[0].postgres.contains(r#"RENAME COLUMN "floor" TO "level""#));
//! assert!(!second[0].only_adds());
//! # Ok(())
//! # }
//! ```

pub(crate) mod catalog;
mod columns;
mod cursor;
mod decisions;
mod definitions;
mod draft;
pub(crate) mod forms;
mod list;
mod naming;
mod plan;
mod postgres;
mod renames;
mod replay;
mod rules;
mod script;
pub(crate) mod sql;
mod sqlite;

pub use self::decisions::Decisions;
pub use self::draft::{Change, Draft};
pub use self::list::Migrations;
use self::plan::Plan;
use crate::{Engine, Schema};

/// How a generated migration begins.
#[doc(hidden)]
pub const HEADING: &str = "-- Written by `migration new`.";
/// How a comment begins that the toolkit reads.
const DIRECTIVE: &str = "-- ladework: ";
/// The line with which a migration lets the build before it go on.
pub(crate) const ONLY_ADDS: &str = "-- ladework: only adds";

/// What has to be decided before a migration can be written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", .questions.join("; "))]
#[non_exhaustive]
pub struct Undecided {
    /// Each names a table or a column, and the flags of `migration new` that would settle it.
    pub questions: Vec<String>,
}

impl Schema {
    /// What takes a database from this schema's migrations to its mappings: nothing if they agree,
    /// one migration, or two if indexes are built [concurrently](Decisions::concurrently).
    pub fn next_migration(&self, decisions: &Decisions) -> Result<Vec<Draft>, Undecided> {
        let plans = [Engine::Sqlite, Engine::Postgres].map(|it| Plan::new(self, decisions, it));
        let mut questions = each_once(plans.iter().flat_map(|plan| &plan.questions));
        if questions.is_empty() {
            let is_used = |it| plans.iter().any(|plan| plan.used.contains(&it));
            let unused = decisions.all.iter().filter(|it| !is_used(*it));
            questions.extend(
                unused.map(|it| format!("{it} answers nothing; check its name, or leave it out")),
            );
        }
        if !questions.is_empty() {
            return Err(Undecided { questions });
        }
        Ok(draft::of(&plans))
    }
}

fn each_once<'a, T: Clone + PartialEq + 'a>(items: impl Iterator<Item = &'a T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(item) {
            kept.push(item.clone());
        }
    }
    kept
}
