//! Rules of the database that see more than one row.

use ladework_bus::Bus;
use ladework_store::Database;
use ladework_tests::{Label, Tallies, Transfer, schema};
use ladework_worker::{Settings, Worker};

use crate::rig::{Site, add, id, on_both};

on_both!(a_collision_names_its_column, a_deferred_key_or_a_trigger_sees_each_command_by_itself);

async fn a_deferred_key_or_a_trigger_sees_each_command_by_itself(site: Site) {
    const DEFERRED: &str = "DROP TABLE tallies; CREATE TABLE tallies (
        name text NOT NULL PRIMARY KEY, version bigint NOT NULL, count bigint NOT NULL,
        trail bigint NOT NULL, label text REFERENCES tallies DEFERRABLE INITIALLY DEFERRED)";
    const SQLITE: &str = "CREATE TRIGGER counted AFTER UPDATE ON tallies
        WHEN NEW.label = 'b' AND NOT EXISTS (SELECT 1 FROM tallies WHERE name = 'b' AND count > 0)
        BEGIN SELECT RAISE(ABORT, 'b has no steps'); END";
    const POSTGRES: &str = "CREATE FUNCTION counted() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF NEW.label = 'b' AND NOT EXISTS (SELECT FROM tallies WHERE name = 'b' AND count > 0)
        THEN RAISE 'b has no steps'; END IF; RETURN NULL; END $$;
        CREATE TRIGGER counted AFTER UPDATE ON tallies FOR EACH ROW EXECUTE FUNCTION counted()";
    let schemas = [
        (site.location.clone(), schema().migration("deferred", DEFERRED, DEFERRED)),
        (site.elsewhere(), schema().migration("trigger", SQLITE, POSTGRES)),
    ];
    for (location, schema) in schemas {
        let database = Database::open(&location, schema).await.unwrap();
        let bus = Bus::new(Tallies, Tallies::registry(), database.clone()).unwrap();
        bus.send(add("a", 1)).await.unwrap();
        // The label may name `b` only once the transfer has made it.
        bus.enqueue(Label::new(id("a"), "b")).await.unwrap();
        bus.enqueue(Transfer::new(id("a"), id("b"))).await.unwrap();
        bus.enqueue(Label::new(id("a"), "b")).await.unwrap();
        let mut settings = Settings::default();
        settings.attempts = 1;
        let summary =
            Worker::new(bus.dispatcher().clone(), database).settings(settings).drain().await;
        assert_eq!(summary.map(|it| (it.done, it.dead)), Ok((2, 1)));
    }
}

async fn a_collision_names_its_column(site: Site) {
    site.bus.send(Label::new(id("a"), "same")).await.unwrap();
    let refused = site.bus.send(Label::new(id("b"), "same")).await.unwrap_err();
    assert_eq!(refused.to_string(), "another tally has the same label");
}
