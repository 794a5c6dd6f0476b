//! Several contexts in one database.

use futures_util::future::join_all;
use ladework_bus::ports::Ledger;
use ladework_bus::{Bus, Options};
use ladework_store::{Database, Schema, table};
use ladework_tests::{Read, Tallies, Tally, schema};
use ladework_worker::Worker;

use crate::rig::{Site, add, id, on_both};

on_both!(
    a_second_context_has_its_own_tables_queue_keys_and_migrations,
    contexts_that_start_together_each_find_their_place_again,
    a_context_that_becomes_shared_keeps_the_tables_that_it_has,
);

/// The tallies once more, as another context would keep them.
pub(super) fn scores() -> Schema {
    const TABLE: &str = "CREATE TABLE scores (name text NOT NULL PRIMARY KEY,
        version bigint NOT NULL, count bigint NOT NULL, trail bigint NOT NULL, label text)";
    let scores = table! {
        Tally in "scores" { id: key("name"), figures: embedded(""), label: column }
    };
    Schema::new("score-board").migration("scores", TABLE, TABLE).table(scores)
}

async fn open(location: &str, schema: Schema) -> (Bus<Tallies>, Database) {
    let database = Database::open(location, schema).await.unwrap();
    (Bus::new(Tallies, Tallies::registry(), database.clone()).unwrap(), database)
}

async fn a_second_context_has_its_own_tables_queue_keys_and_migrations(site: Site) {
    let (bus, database) = open(&site.location, scores()).await;
    let keyed = || Options::new().key("the same");
    site.bus.enqueue_with(add("a", 1), keyed()).await.unwrap();
    bus.enqueue_with(add("a", 2), keyed()).await.unwrap();
    let by_hand = r#"INSERT INTO score_board_ladework_enqueue (command, subject, payload)
                     VALUES ('Add', 'tally:a', '{"tally": "a", "step": 3}')"#;
    site.database.execute(by_hand, &[]).await.unwrap();

    let worker = Worker::new(bus.dispatcher().clone(), database.clone());
    assert_eq!(worker.drain().await.unwrap().done, 2);
    assert_eq!(bus.ask(Read::new(id("a"))).await.unwrap().count(), 2);
    assert_eq!((site.count("a").await, site.stats().await.pending), (0, 1));
    assert_eq!((site.drain().await.done, site.count("a").await), (1, 1));
    assert_eq!(site.value::<u32>("SELECT count(*) FROM ladework_events").await, 1);
    assert_eq!(site.value::<u32>("SELECT count(*) FROM score_board_ladework_events").await, 2);

    let note = "ALTER TABLE scores ADD COLUMN note text";
    open(&site.location, scores().migration("note", note, note)).await;
    open(&site.location, schema()).await;
    assert!(Database::open(&site.location, scores()).await.is_err());
}

async fn contexts_that_start_together_each_find_their_place_again(site: Site) {
    let location = site.elsewhere();
    let schemas = || [schema(), scores(), schema(), scores()];
    for (bus, _) in join_all(schemas().map(|schema| open(&location, schema))).await {
        bus.enqueue(add("a", 1)).await.unwrap();
    }
    for schema in schemas() {
        assert_eq!(open(&location, schema).await.1.stats().await.unwrap().pending, 2);
    }
}

async fn a_context_that_becomes_shared_keeps_the_tables_that_it_has(site: Site) {
    site.enqueue(add("a", 1)).await;
    assert_eq!(open(&site.location, schema().shared()).await.1.stats().await.unwrap().pending, 1);

    let (bus, database) = open(&site.elsewhere(), schema().shared()).await;
    bus.enqueue(add("a", 1)).await.unwrap();
    assert_eq!(database.query("SELECT 1 FROM tally_ladework_queue", &[]).await.unwrap().len(), 1);
}

#[tokio::test]
async fn a_shared_context_lives_in_another_programs_file_and_is_backed_up_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let theirs = "CREATE TABLE users (name); INSERT INTO users VALUES ('ann')";
    rusqlite::Connection::open(path("theirs")).unwrap().execute_batch(theirs).unwrap();
    open(&path("theirs"), scores().shared()).await.0.send(add("a", 1)).await.unwrap();

    Database::back_up(&path("theirs"), scores().shared(), path("copy").as_ref()).await.unwrap();
    let refusal = Database::restore(&path("new"), schema(), path("copy").as_ref()).await;
    assert!(refusal.unwrap_err().to_string().contains("has no tables of tally"));
    Database::restore(&path("new"), scores().shared(), path("copy").as_ref()).await.unwrap();
    let (_, restored) = open(&path("new"), scores().shared()).await;
    assert_eq!(restored.query("SELECT 1 FROM users, scores", &[]).await.unwrap().len(), 1);
}
