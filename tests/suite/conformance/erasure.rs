//! A field that is marked once is cleared wherever it went, and nobody else's is.

use std::time::Duration;

use ladework_bus::prelude::*;
use ladework_bus::testing::Scenario;
use ladework_bus::{Bus, Caller, Options, PersonalDataErased, Registry};
use ladework_store::{Database, Schema, table};
use ladework_worker::{Settings, Worker};

use crate::rig::{Site, on_both};

on_both!(
    one_mark_reaches_rows_events_replies_failures_and_waiting_commands,
    an_erasure_in_a_batch_clears_what_came_before_it_and_not_what_follows,
    a_command_that_names_the_person_is_cleared_though_its_aggregate_never_came_to_be,
);

#[value(chars = 1..=20)]
struct Number(String);

#[aggregate(key = Number)]
struct Patient {
    id: Id<Patient>,
    /// The only mark.
    #[personal]
    name: String,
    visits: u32,
    events: Events,
}

#[event]
struct PatientNamed {
    name: String,
}

#[value]
enum Mood {
    Willing,
    Refusing,
    Broken,
}

#[command(subject = id, reply = Greeting)]
struct NamePatient {
    id: Id<Patient>,
    name: String,
    mood: Mood,
}

#[dto]
struct Greeting {
    text: String,
}

#[command(subject = id)]
struct Forget {
    id: Id<Patient>,
    discharge: bool,
}

#[command(subject = id)]
struct ReferPatient {
    id: Id<Patient>,
    by: Id<Patient>,
    name: String,
}

struct Clinic;

impl Handle<ReferPatient> for Clinic {
    async fn handle(&self, _: &ReferPatient, _: &mut UnitOfWork) -> Outcome<()> {
        Err(Failure::rejected("full", "there is no room"))
    }
}

impl Handle<NamePatient> for Clinic {
    async fn handle(&self, it: &NamePatient, work: &mut UnitOfWork) -> Outcome<Greeting> {
        match it.mood() {
            Mood::Willing => {}
            Mood::Refusing => return Err(Failure::rejected("no", it.name().to_uppercase())),
            Mood::Broken => return Err(Fault::new(it.name()).into()),
        }
        if work.find(it.id()).await?.is_none() {
            let (id, events) = (it.id().clone(), Events::default());
            work.add(Patient { id, name: String::new(), visits: 0, events })?;
        }
        let patient = work.load(it.id()).await?;
        (patient.name, patient.visits) = (it.name().to_owned(), patient.visits + 1);
        patient.events.record(PatientNamed::new(it.name()));
        Ok(Greeting::new(format!("Hello, {}!", it.name())))
    }
}

impl Handle<Forget> for Clinic {
    async fn handle(&self, it: &Forget, work: &mut UnitOfWork) -> Outcome<()> {
        work.erase(it.id()).await?;
        if it.discharge() { work.remove(it.id()).await } else { Ok(()) }
    }
}

fn registry() -> Registry<Clinic> {
    Registry::standard().command::<NamePatient>().command::<ReferPatient>().command::<Forget>()
}

fn name(id: &str, name: &str, mood: Mood) -> NamePatient {
    NamePatient::new(id.parse().unwrap(), name, mood)
}

fn forget(id: &str, discharge: bool) -> Forget {
    Forget::new(id.parse().unwrap(), discharge)
}

fn within(tenant: &str) -> Options {
    Options::new().caller(Caller::read_write("desk").in_tenant(tenant.parse().unwrap()))
}

async fn open(site: &Site) -> (Bus<Clinic>, Database) {
    const TABLE: &str = "CREATE TABLE patients (tenant text NOT NULL, id text NOT NULL,
        version bigint NOT NULL, name text NOT NULL, visits bigint NOT NULL, PRIMARY KEY (tenant, id))";
    let schema = Schema::new("clinic").migration("patients", TABLE, TABLE);
    let schema = schema.table(table! { Patient in "patients" { id: key, .. } }).tenants();
    let database = Database::open(&site.elsewhere(), schema).await.unwrap();
    (Bus::new(Clinic, registry(), database.clone()).unwrap(), database)
}

async fn drain(bus: &Bus<Clinic>, database: &Database) {
    let mut settings = Settings::default();
    settings.attempts = 1;
    let worker = Worker::new(bus.dispatcher().clone(), database.clone()).settings(settings);
    worker.drain().await.unwrap();
}

/// How many rows of each table hold `text`, in any case.
async fn traces(database: &Database, text: &str) -> [usize; 5] {
    let mut counts = [0; 5];
    let tables = [
        "patients",
        "ladework_events",
        "ladework_scheduled",
        "ladework_queue",
        "ladework_finished",
    ];
    for (count, table) in counts.iter_mut().zip(tables) {
        let rows =
            database.query(&format!("SELECT * FROM {table} -- any tenant"), &[]).await.unwrap();
        *count = rows.iter().filter(|row| format!("{row:?}").to_lowercase().contains(text)).count();
    }
    counts
}

async fn one_mark_reaches_rows_events_replies_failures_and_waiting_commands(site: Site) {
    let (bus, database) = open(&site).await;
    let later = chrono::Utc::now() + Duration::from_hours(1);
    let everyone = [("a", "1", "Zebulon"), ("a", "2", "Quentin"), ("b", "1", "Xanthe")];
    for (tenant, id, called) in everyone {
        let former = name(id, &format!("{called} Former"), Mood::Willing);
        bus.send_with(former, within(tenant).key(id)).await.unwrap();
        for mood in [Mood::Willing, Mood::Refusing, Mood::Broken] {
            bus.enqueue_with(name(id, called, mood), within(tenant)).await.unwrap();
        }
    }
    drain(&bus, &database).await;
    for (tenant, id, called) in everyone {
        for options in [within(tenant), within(tenant).run_at(later)] {
            bus.enqueue_with(name(id, called, Mood::Willing), options).await.unwrap();
        }
    }
    assert_eq!(traces(&database, "zebulon").await, [1, 2, 1, 1, 4]);

    bus.send_with(forget("1", false), within("a")).await.unwrap();
    assert_eq!(traces(&database, "zebulon").await, [0; 5]);
    for bystander in ["quentin", "xanthe"] {
        assert_eq!(traces(&database, bystander).await, [1, 2, 1, 1, 4]);
    }
    // The key still answers, but no longer tells whether a guess at the payload is right.
    let again =
        bus.send_with(name("1", "Guess", Mood::Willing), within("a").key("1")).await.unwrap();
    assert_eq!((again.duplicate, again.reply.text()), (true, "Hello, erased!"));

    bus.send_with(forget("2", true), within("a")).await.unwrap();
    assert_eq!(traces(&database, "quentin").await, [0; 5]);
    assert_eq!(traces(&database, "personaldataerased").await, [0, 2, 0, 0, 0]);
}

async fn a_command_that_names_the_person_is_cleared_though_its_aggregate_never_came_to_be(
    site: Site,
) {
    let (bus, database) = open(&site).await;
    bus.send(name("1", "Zebulon", Mood::Willing)).await.unwrap();
    for (by, called) in [("1", "Xanthe"), ("2", "Quentin")] {
        let referral = ReferPatient::new("9".parse().unwrap(), by.parse().unwrap(), called);
        bus.send(referral).await.unwrap_err();
    }
    bus.send(forget("1", false)).await.unwrap();
    assert_eq!(traces(&database, "xanthe").await, [0; 5]);
    assert_eq!(traces(&database, "quentin").await, [0, 0, 0, 0, 1]);
}

async fn an_erasure_in_a_batch_clears_what_came_before_it_and_not_what_follows(site: Site) {
    let (bus, database) = open(&site).await;
    for id in ["1", "2", "3"] {
        bus.enqueue(name(id, "Zebulon", Mood::Willing)).await.unwrap();
        bus.enqueue(name(id, "Zebulon", Mood::Refusing)).await.unwrap();
        bus.enqueue(forget(id, false)).await.unwrap();
        bus.enqueue(name(id, "Xanthe", Mood::Willing)).await.unwrap();
    }
    drain(&bus, &database).await;
    assert_eq!(traces(&database, "zebulon").await, [0; 5]);
    assert_eq!(traces(&database, "xanthe").await, [3, 3, 0, 0, 3]);
}

#[tokio::test]
async fn a_scenario_erases_too_and_subscribers_are_told() {
    let registry = registry().subscribe(|event: &PersonalDataErased, next| {
        next.enqueue(name("log", &format!("{} {}", event.aggregate(), event.key()), Mood::Willing));
        Ok(())
    });
    let mut clinic = Scenario::new(Clinic, registry);
    clinic.when(name("1", "Zebulon", Mood::Willing)).await.succeeded();
    let then = clinic.when(forget("1", false)).await;
    assert_eq!(then.event_names(), ["PersonalDataErased"]);
    assert_eq!(then.follow_ups::<NamePatient>()[0].0.name(), "patient 1");
    let patient = clinic.aggregate::<Patient>(&"1".parse().unwrap());
    assert_eq!((patient.name(), patient.visits()), ("erased", 1));
}

#[aggregate(key = Number)]
struct Chart {
    id: Id<Chart>,
    #[personal(1900)]
    born: u16,
    #[personal]
    blood: Option<u8>,
    stays: Vec<Stay>,
    events: Events,
}

#[entity]
struct Stay {
    nights: u8,
    insurance: Insurance,
    bed: Option<Bed>,
}

#[value(secret)]
struct Insurance {
    company: String,
    #[personal("none-{}")]
    number: String,
}

#[entity]
struct Bed {
    #[personal]
    length: u8,
}

#[command]
struct ForgetChart;

impl Handle<ForgetChart> for Clinic {
    async fn handle(&self, _: &ForgetChart, work: &mut UnitOfWork) -> Outcome<()> {
        work.erase::<Chart>(&"1".parse()?).await
    }
}

fn charted(bed: Option<Bed>) -> Scenario<Clinic> {
    let stays = vec![Stay { nights: 3, insurance: Insurance::new("Acme", "A-1").unwrap(), bed }];
    let (id, events) = ("1".parse().unwrap(), Events::default());
    let chart = Chart { id, born: 1970, blood: Some(2), stays, events };
    Scenario::new(Clinic, Registry::standard().command::<ForgetChart>()).given(chart)
}

#[tokio::test]
async fn stand_ins_take_the_place_of_required_values_inside_entities_and_secrets() {
    let mut clinic = charted(None);
    clinic.when(ForgetChart).await.succeeded();
    let Chart { born, blood, stays, .. } = clinic.aggregate(&"1".parse().unwrap());
    let Stay { nights, insurance, .. } = &stays[0];
    assert_eq!((*born, *blood, *nights, insurance.company()), (1900, None, 3, "Acme"));
    assert_eq!(insurance.number().strip_prefix("none-").map(str::len), Some(16));
}

#[tokio::test]
async fn a_required_number_without_a_stand_in_stops_the_erasure_with_advice() {
    let then = charted(Some(Bed { length: 190 })).when(ForgetChart).await;
    let why = then.outcome().clone().unwrap_err().to_string();
    assert!(why.starts_with("chart:1 cannot be erased: /stays/bed/length"), "{why}");
    assert!(why.contains("#[personal(..)]"), "{why}");
}
