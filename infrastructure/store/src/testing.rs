//! For tests of mappings and migrations, on real databases. Needs the `testing` feature.
//!
//! ```
//! # use ladework_model::{Events, Id, aggregate, value};
//! use ladework_store::testing::{Scratch, check_migrations, check_round_trip};
//! use ladework_store::{Database, Schema, table};
//! # #[value(chars = 1..=20)]
//! # pub struct ShelfCode(String);
//! # #[aggregate(key = ShelfCode)]
//! # pub struct Shelf { id: Id<Shelf>, label: String, events: Events }
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let shelves = table! { Shelf in "shelves" { id: key, label: column } };
//! # use ladework_store::Engine::{Postgres, Sqlite};
//! # let (sqlite, postgres) = (shelves.ddl(Sqlite).leak(), shelves.ddl(Postgres).leak());
//! # let schema = Schema::new("library").migration("shelves", sqlite, postgres).table(shelves);
//! # let shelf = Shelf { id: "A1".parse()?, label: "Atlases".into(), events: Events::default() };
//!
//! check_migrations(&schema);
//!
//! let scratch = Scratch::sqlite()?;
//! let database = Database::open(scratch.location(), schema).await?;
//! check_round_trip(&database, &shelf).await;
//! # Ok(())
//! # }
//! ```

mod drift;
mod engines;
mod scratch;

use ladework_bus::ports::Repository;
use ladework_bus::{Bus, Fault, Handle, Outcome, Registry, UnitOfWork, command};
use ladework_model::{Aggregate, Id};

pub use self::drift::{check_migrations, drift};
pub use self::scratch::Scratch;
use crate::Database;

/// Adds the aggregate, or replaces the one that has its id, in the way that a command would.
pub async fn save<A: Aggregate>(database: &Database, aggregate: &A) -> Outcome<()> {
    let registry = Registry::empty().command::<Save>();
    let bus = Bus::new(Holder(aggregate.clone()), registry, database.clone());
    bus.map_err(Fault::new)?.send(Save::new()).await
}

/// Reads the aggregate, if there is one.
pub async fn load<A: Aggregate>(database: &Database, id: &Id<A>) -> Result<Option<A>, Fault> {
    let loaded = database.load(A::NAME, &[&id.to_string()]).await?.pop().transpose()?.flatten();
    Ok(loaded.and_then(|snapshot| snapshot.state.downcast_ref().cloned()))
}

/// Saves the aggregate and loads it again. Saving several under one id tests updates too.
///
/// # Panics
/// If it cannot be saved, or what is loaded differs from it.
pub async fn check_round_trip<A: Aggregate>(database: &Database, aggregate: &A) {
    if let Err(why) = save(database, aggregate).await {
        panic!("{why}, when saving {aggregate:#?}");
    }
    assert_eq!(load(database, aggregate.id()).await, Ok(Some(aggregate.clone())));
}

/// Stores the aggregate that its handler holds.
#[command]
struct Save;

struct Holder<A>(A);

impl<A: Aggregate> Handle<Save> for Holder<A> {
    async fn handle(&self, _: &Save, work: &mut UnitOfWork) -> Outcome<()> {
        match work.find(self.0.id()).await? {
            Some(stored) => stored.clone_from(&self.0),
            None => work.add(self.0.clone())?,
        }
        Ok(())
    }
}
