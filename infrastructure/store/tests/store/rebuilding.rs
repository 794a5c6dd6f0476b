//! Migrations that change a SQLite table by copying it.

use ladework_model::{Events, Id, aggregate, value};
use ladework_store::testing::{Scratch, load, save};
use ladework_store::{Database, Engine, Error, Schema, table};

#[value(chars = 1..=9)]
struct CrateCode(String);

#[aggregate(key = CrateCode)]
struct Crate {
    id: Id<Crate>,
    bottles: Vec<String>,
    events: Events,
}

const NEW_TABLE: &str = "(id TEXT NOT NULL PRIMARY KEY, version INTEGER NOT NULL, note TEXT)";

fn schema() -> Schema {
    let crates = table! { Crate in "crates" { id: key, bottles: children("bottles") } };
    Schema::new("cellar").migration("first", crates.ddl(Engine::Sqlite).leak(), "").table(crates)
}

/// Stores a full crate, and opens its database again with one more migration.
async fn migrated(scratch: &Scratch, sql: String) -> (Crate, Result<Database, Error>) {
    let bottles = vec!["cider".to_owned(), "perry".to_owned()];
    let full = Crate { id: "c1".parse().unwrap(), bottles, events: Events::default() };
    save(&Database::open(scratch.location(), schema()).await.unwrap(), &full).await.unwrap();
    let next = schema().migration("second", sql.leak(), "");
    (full, Database::open(scratch.location(), next).await)
}

#[tokio::test]
async fn a_rebuilt_table_keeps_its_children_and_foreign_keys_work_afterwards() {
    let scratch = Scratch::sqlite().unwrap();
    let rebuild = format!(
        "CREATE TABLE next {NEW_TABLE}; INSERT INTO next SELECT *, NULL FROM crates;
         drop\n table crates; ALTER TABLE next RENAME TO crates;"
    );
    let (full, database) = migrated(&scratch, rebuild).await;
    let database = database.unwrap();
    assert_eq!(load(&database, &full.id).await, Ok(Some(full)));

    database.execute("DELETE FROM crates", &[]).await.unwrap();
    assert_eq!(database.query("SELECT * FROM bottles", &[]).await, Ok(Vec::new()));
}

#[tokio::test]
async fn a_rebuild_that_would_strand_children_is_refused_and_changes_nothing() {
    for stranding in [
        format!(
            "CREATE TABLE next {NEW_TABLE}; DROP TABLE crates; ALTER TABLE next RENAME TO crates"
        ),
        // The children's key follows the rename, and then points at a table that is gone.
        format!(
            "ALTER TABLE crates RENAME TO old; CREATE TABLE crates {NEW_TABLE};
             INSERT INTO crates SELECT *, NULL FROM old; DELETE FROM bottles; DROP TABLE old"
        ),
    ] {
        let scratch = Scratch::sqlite().unwrap();
        let (full, refused) = migrated(&scratch, stranding).await;
        let why = refused.unwrap_err().to_string();
        assert!(why.contains("migration 2 (second) failed: it leaves bottles referring"), "{why}");
        let database = Database::open(scratch.location(), schema()).await.unwrap();
        assert_eq!(load(&database, &full.id).await, Ok(Some(full)));
    }
}

#[tokio::test]
async fn a_migration_that_drops_no_table_still_cascades() {
    let scratch = Scratch::sqlite().unwrap();
    let (_, database) = migrated(&scratch, "DELETE FROM crates".to_owned()).await;
    assert_eq!(database.unwrap().query("SELECT * FROM bottles", &[]).await, Ok(Vec::new()));
}
