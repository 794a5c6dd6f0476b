//! Beside an application that has its own transactions, migrations and writes.

use chrono::{TimeDelta, Utc};
use ladework_bus::middleware::Authorize;
use ladework_bus::ports::{CommandState, Ledger};
use ladework_bus::{Bus, Caller, Handle, Options, Outcome, Registry, UnitOfWork, command};
use ladework_model::{Events, Id, aggregate};
use ladework_store::host::Enqueue;
use ladework_store::testing::{Scratch, load, save};
use ladework_store::{Database, Engine, Error, Schema, table};

use crate::library::{Pin, pin};
use crate::tables::{OLD_KEY, rows, run};
use crate::unlisted::Serial;

ladework_store::on_both_engines! {
    a_command_is_enqueued_if_and_as_the_transaction_commits,
    a_key_is_held_to_its_payload_when_checked_and_when_written,
    another_tool_applies_the_toolkit_s_migrations,
    a_command_runs_again_if_another_writer_changed_its_row,
}

#[aggregate(key = Serial)]
struct Meter {
    id: Id<Meter>,
    reading: i64,
    events: Events,
}

/// Doubles the reading, while somebody else sets it to 50.
#[command(subject = meter)]
struct Double {
    meter: Id<Meter>,
    note: Option<String>,
    pin: Option<Pin>,
}

struct Works(Database);

impl Handle<Double> for Works {
    async fn handle(&self, command: &Double, work: &mut UnitOfWork) -> Outcome<()> {
        work.load(command.meter()).await?.reading *= 2;
        run(&self.0, "UPDATE meters SET reading = 50 WHERE reading < 50").await;
        Ok(())
    }
}

const METERS: &str = "CREATE TABLE meters (
    id text PRIMARY KEY, version bigint NOT NULL DEFAULT 0, reading bigint NOT NULL);";

fn schema() -> Schema {
    Schema::new("gas").shared().table(table! { Meter in "meters" { id: key, .. } })
}

async fn open(scratch: &Scratch) -> (Bus<Works>, Database) {
    let schema = schema().migration("meters", METERS, METERS);
    let keys = OLD_KEY.parse().unwrap();
    let database = Database::open_with_keys(scratch.location(), schema, keys).await.unwrap();
    let not_eve = Authorize::new(|call| call.caller().name() != Some("eve"));
    let registry = Registry::standard().middleware(not_eve).command::<Double>();
    (Bus::new(Works(database.clone()), registry, database.clone()).unwrap(), database)
}

fn double(note: &str) -> Double {
    Double::new("m1".parse().unwrap(), Some(note.to_owned()), None)
}

async fn write(database: &Database, enqueue: &Enqueue) -> Result<(), Error> {
    database.execute(enqueue.sql(), &[enqueue.parameter().into()]).await.map(drop)
}

async fn a_command_is_enqueued_if_and_as_the_transaction_commits(scratch: Scratch) {
    let (bus, database) = open(&scratch).await;
    let ann = Caller::read_write("ann").with_claim("customer", "C1").unwrap();
    let time = "2999-01-02T03:04:05.678901Z".parse().unwrap();
    let now =
        Options::new().caller(ann.clone()).priority(7).run_at(Utc::now() - TimeDelta::days(1));
    let later = Options::new().run_at(time).key("later");
    let command = Double::new("m1".parse().unwrap(), Some("'\"\\ é".to_owned()), Some(pin("4711")));
    let now = Enqueue::new(&bus, &database, command, now).await.unwrap();
    let later = Enqueue::new(&bus, &database, double("later"), later).await.unwrap();
    assert_eq!(now.sql(), later.sql());

    let mut undone = database.begin().await.unwrap();
    undone.execute(later.sql(), &[later.parameter().into()]).await.unwrap();
    drop(undone);
    assert!(database.command(later.enqueued().id).await.unwrap().is_none());

    let mut records = Vec::new();
    for enqueue in [now, later] {
        write(&database, &enqueue).await.unwrap();
        records.push(database.command(enqueue.enqueued().id).await.unwrap().unwrap());
    }
    let (now, later) = (&records[0].envelope, &records[1].envelope);
    assert_eq!((records[0].state, &now.caller, now.priority), (CommandState::Pending, &ann, 7));
    assert!(now.payload.contains(r#""'\"\\ é""#) && !now.payload.contains("\"4711"));
    assert_eq!((later.run_at, later.own_key()), (Some(time), Some("later")));

    let eve = Options::new().caller(Caller::read_write("eve"));
    let refused = Enqueue::new(&bus, &database, double(""), eve).await.unwrap_err();
    assert_eq!(refused.problem().unwrap().code(), "forbidden");
}

async fn a_key_is_held_to_its_payload_when_checked_and_when_written(scratch: Scratch) {
    let (bus, database) = open(&scratch).await;
    let check =
        async |note| Enqueue::new(&bus, &database, double(note), Options::new().key("k")).await;
    let (first, same, other) = (check("a").await, check("a").await, check("b").await);
    write(&database, first.as_ref().unwrap()).await.unwrap();
    write(&database, &same.unwrap()).await.unwrap();
    let error = write(&database, &other.unwrap()).await.unwrap_err();
    assert!(error.to_string().contains("key_reused"), "{error}");
    assert_eq!(database.stats().await.unwrap().pending, 1);

    let again = check("a").await.unwrap().enqueued();
    assert_eq!((again.id, again.duplicate), (first.unwrap().enqueued().id, true));
    assert_eq!(check("b").await.unwrap_err().problem().unwrap().code(), "key_reused");
}

async fn another_tool_applies_the_toolkit_s_migrations(scratch: Scratch) {
    let tool = Database::open(scratch.location(), Schema::new("tool").shared()).await.unwrap();
    let (schema, engine) = (schema().migrated_elsewhere(), tool.engine());
    let open = async || Database::open(scratch.location(), schema.clone()).await;
    let refusal = async || open().await.unwrap_err().to_string();
    assert!(refusal().await.contains("ddl --toolkit --after 0"));

    // What an earlier release printed, and then what is new since.
    let (all, new) = (schema.toolkit_sql(engine, 0), schema.toolkit_sql(engine, 2));
    run(&tool, &format!("{METERS}{}", all.strip_suffix(&new).unwrap())).await;
    assert!(refusal().await.contains("ddl --toolkit --after 2"));
    run(&tool, &new).await;

    let database = open().await.unwrap();
    let meter = Meter { id: "m1".parse().unwrap(), reading: 1, events: Events::default() };
    save(&database, &meter).await.unwrap();
    assert_eq!(rows(&database, "SELECT outcome FROM gas_ladework_finished").await, ["done"]);
    assert!(!schema.toolkit_sql(Engine::Sqlite, 0).contains(" ladework_queue"));
}

async fn a_command_runs_again_if_another_writer_changed_its_row(scratch: Scratch) {
    let (bus, database) = open(&scratch).await;
    run(&database, &schema().version_triggers(database.engine())).await;
    run(&database, "INSERT INTO meters (id, reading) VALUES ('m1', 1)").await;
    bus.send(double("")).await.unwrap();
    let meter = load::<Meter>(&database, &"m1".parse().unwrap()).await.unwrap().unwrap();
    assert_eq!(meter.reading, 100);
    assert_eq!(rows(&database, "SELECT version FROM meters").await, ["2"]);
}
