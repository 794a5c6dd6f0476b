//! Trying a new build on the data of the one before, and repairing what it refuses.

use std::time::Duration;

use ladework_bus::ports::Repository;
use ladework_bus::{Bus, Caller, Json, Options, Registry, Subject};
use ladework_store::upkeep::{Finding, Mending, Preview};
use ladework_store::{Database, Engine, Keyring, Schema, table};
use serde_json::json;

use crate::rig::{Site, on_both};

on_both!(
    check_names_what_the_next_build_refuses_and_changes_nothing,
    a_repair_is_tried_out_and_then_applied_with_a_record,
    a_migration_that_would_fail_is_reported_with_the_rows_in_its_way,
    rows_that_keep_a_migration_from_running_are_repaired_before_it,
    a_logged_event_is_shown_through_its_upcasters,
    a_database_that_does_not_exist_is_not_created,
);

#[ladework_model::value(chars = 1..=20)]
pub(crate) struct Badge(String);

mod before {
    use ladework_bus::prelude::*;

    #[aggregate(key = super::Badge, name = "diver")]
    pub(super) struct Diver {
        id: Id<Diver>,
        nick: String,
        pin: String,
        sites: Vec<String>,
        events: Events,
    }

    #[command(subject = id, name = "EnrolDiver")]
    pub(super) struct Enrol {
        id: Id<Diver>,
        nick: String,
        #[secret]
        pin: String,
        sites: Vec<String>,
    }

    pub(super) struct School;

    impl Handle<Enrol> for School {
        async fn handle(&self, it: &Enrol, work: &mut UnitOfWork) -> Outcome<()> {
            let (id, nick, pin) = (it.id().clone(), it.nick().into(), it.pin().into());
            work.add(Diver { id, nick, pin, sites: it.sites().into(), events: Events::default() })
        }
    }
}

/// `nick` is now `alias`, and everything has rules.
mod after {
    use ladework_bus::Json;
    use ladework_bus::prelude::*;

    #[value(chars = 1..=5)]
    pub(super) struct Short(String);

    #[value(check = Self::is_digits)]
    pub(super) struct Pin(String);

    impl Pin {
        fn is_digits(&self) -> Result<(), Violation> {
            let quoting = |_| Violation::new("not_digits", format!("{self} is no number"));
            self.as_str().parse::<u32>().map(drop).map_err(quoting)
        }
    }

    #[aggregate(key = super::Badge, name = "diver")]
    pub(super) struct Diver {
        id: Id<Diver>,
        alias: Short,
        pin: Pin,
        sites: Vec<Short>,
        events: Events,
    }

    #[command(subject = id, name = "EnrolDiver", version = 2, upcast = renamed)]
    pub(super) struct Enrol {
        id: Id<Diver>,
        alias: Short,
        #[secret]
        pin: Pin,
    }

    #[event(version = 3, upcast = renamed)]
    pub(super) struct DiverNamed {
        alias: Short,
    }

    fn renamed(from: u32, payload: &mut Json) -> Result<(), String> {
        if from == 1 {
            payload["alias"] = payload.get_mut("nick").ok_or("it has no nick")?.take();
        }
        Ok(())
    }

    pub(super) struct School;

    impl Handle<Enrol> for School {
        async fn handle(&self, it: &Enrol, work: &mut UnitOfWork) -> Outcome<()> {
            work.load(it.id()).await?.alias = it.alias().clone();
            Ok(())
        }
    }
}

const TABLES: &str = "
    CREATE TABLE divers (tenant text NOT NULL, id text NOT NULL, version bigint NOT NULL,
        nick text NOT NULL, pin text NOT NULL, PRIMARY KEY (tenant, id));
    CREATE TABLE sites (tenant text NOT NULL, diver_id text NOT NULL, position bigint NOT NULL,
        value text NOT NULL, PRIMARY KEY (tenant, diver_id, position))";
const RENAME: &str = "ALTER TABLE divers RENAME COLUMN nick TO alias";

fn next_schema() -> Schema {
    let divers =
        table! { after::Diver in "divers" { id: key, pin: encrypted, sites: children, .. } };
    let schema = Schema::new("school").migration("divers", TABLES, TABLES);
    schema
        .migration("alias", RENAME, RENAME)
        .table(divers)
        .tenants()
        .repair::<after::Diver>("cut", cut)
}

/// Knows nothing of sites that are too long, other than to drop one.
fn cut(row: &mut Json) -> Result<(), String> {
    row["alias"] =
        row["alias"].as_str().ok_or("no alias")?.chars().take(5).collect::<String>().into();
    row["pin"] = row["pin"].as_str().ok_or("no pin")?.replace("hush", "").into();
    row["sites"].as_array_mut().ok_or("no sites")?.retain(|site| site["value"] != "lagoon");
    Ok(())
}

struct School {
    location: String,
    keys: Keyring,
    running: Database,
    bus: Bus<before::School>,
}

impl School {
    /// 270 divers, more than a page, who are in order, and four who will not be.
    async fn open(site: &Site) -> Self {
        let divers =
            table! { before::Diver in "divers" { id: key, pin: encrypted, sites: children, .. } };
        let schema =
            Schema::new("school").migration("divers", TABLES, TABLES).table(divers).tenants();
        let (location, keys) = (site.elsewhere(), Keyring::generate_key().unwrap());
        let keys: Keyring = keys.parse().unwrap();
        let running = Database::open_with_keys(&location, schema, keys.clone()).await.unwrap();
        let registry = Registry::standard().command::<before::Enrol>();
        let bus = Bus::new(before::School, registry, running.clone()).unwrap();
        let school = Self { location, keys, running, bus };
        let good: Vec<_> =
            (0..270).map(|n| format!("{} d{n} n{n} 1 reef", ["-", "a", "b"][n % 3])).collect();
        let bad =
            ["- x Jacques 1", "a x ok hush42", "b x ok2 1 reef lagoon cove", "b y ok3 1 trench"];
        let all = good.iter().map(String::as_str).chain(bad);
        futures_util::future::join_all(all.map(|words| school.enrol(words))).await;
        school
    }

    /// From a tenant or `-`, an id, a nick, a pin and sites.
    fn command(words: &str) -> (before::Enrol, Options) {
        let words: Vec<_> = words.split(' ').collect();
        let sites: Vec<_> = words[4..].iter().map(|&site| site.to_owned()).collect();
        let mut caller = Caller::read_write("desk");
        if words[0] != "-" {
            caller = caller.in_tenant(words[0].parse().unwrap());
        }
        let enrol = before::Enrol::new(words[1].parse().unwrap(), words[2], words[3], sites);
        (enrol, Options::new().caller(caller))
    }

    async fn enrol(&self, words: &str) {
        let (enrol, options) = Self::command(words);
        self.bus.send_with(enrol, options).await.unwrap();
    }

    async fn log(&self, name: &str, version: u32, payload: &str) {
        let sql = "INSERT INTO ladework_events
                       (id, correlation, causation, subject, name, version, payload, recorded_at)
                   VALUES ($1, $1, $1, 'diver:d0', $2, $3, $4, ladework_now())";
        let cells = [uuid::Uuid::now_v7().into(), name.into(), version.into(), payload.into()];
        self.running.execute(sql, &cells).await.unwrap();
    }

    async fn preview(&self, schema: Schema) -> Preview {
        Preview::open_with_keys(&self.location, schema, self.keys.clone()).await.unwrap()
    }

    async fn deploy(&self) -> Database {
        Database::open_with_keys(&self.location, next_schema(), self.keys.clone()).await.unwrap()
    }
}

fn next_bus(database: &Database) -> Bus<after::School> {
    let registry = Registry::standard().command::<after::Enrol>();
    Bus::new(after::School, registry, database.clone()).unwrap()
}

/// How many records were read, and the findings.
async fn check(preview: &Preview) -> (u64, Vec<Finding>) {
    let (bus, mut all) = (next_bus(preview.database()), Vec::new());
    let checked = preview.check(bus.dispatcher(), |_, found| all.extend_from_slice(found)).await;
    (checked.unwrap().total(), all)
}

fn brief(findings: &[Finding]) -> Vec<String> {
    let brief = |it: &Finding| {
        let (tenant, what) =
            (it.tenant.as_deref().unwrap_or("-"), it.name.as_ref().unwrap_or(&it.key));
        format!("{} {tenant} {what} {} {}", it.kind, it.field, it.rule)
    };
    findings.iter().map(brief).collect()
}

async fn check_names_what_the_next_build_refuses_and_changes_nothing(site: Site) {
    let school = School::open(&site).await;
    let later = chrono::Utc::now() + Duration::from_hours(1);
    for (words, run_at) in
        [("a p fine 1", None), ("a q Cousteau 1", None), ("b r ok hush7", Some(later))]
    {
        let (enrol, options) = School::command(words);
        let options = run_at.into_iter().fold(options, Options::run_at);
        school.bus.enqueue_with(enrol, options).await.unwrap();
    }
    for (name, version, payload) in [
        ("DiverNamed", 1, r#"{"nick": "ok"}"#),
        ("DiverNamed", 2, r#"{"alias": "Jacques"}"#),
        ("DiverNamed", 1, "{}"),
        ("DiverNamed", 4, "{}"),
    ] {
        school.log(name, version, payload).await;
    }

    let preview = school.preview(next_schema()).await;
    assert_eq!(preview.migrations(), ["2 (alias)"]);
    // The running release writes to the table that the preview has just altered.
    school.enrol("a late late 1").await;
    let (total, findings) = check(&preview).await;
    assert_eq!(total, 274 + 3 + 4);
    assert_eq!(
        brief(&findings),
        [
            "diver - x alias too_long",
            "diver a x pin not_digits",
            "diver b x sites.1 too_long",
            "diver b y sites.0 too_long",
            "command b EnrolDiver pin not_digits",
            "command a EnrolDiver alias too_long",
            "event - DiverNamed alias too_long",
            "event - DiverNamed  unreadable",
            "event - DiverNamed  unknown",
        ]
    );
    assert!(!format!("{findings:?}").contains("hush"), "{findings:?}");
    drop(preview);
    let nicks = school.running.query("SELECT tenant, nick FROM divers", &[]).await.unwrap();
    assert_eq!(nicks.len(), 275);

    school.deploy().await;
    assert_eq!(check(&school.preview(next_schema()).await).await.1, findings);
}

async fn a_repair_is_tried_out_and_then_applied_with_a_record(site: Site) {
    let school = School::open(&site).await;
    let (mut tried, mut applied) = (Vec::<Mending>::new(), Vec::<Mending>::new());
    let preview = school.preview(next_schema()).await;
    preview.try_repair("cut", |_, some| tried.extend_from_slice(some)).await.unwrap();
    assert_eq!(check(&preview).await.1.len(), 4);
    drop(preview);

    let database = school.deploy().await;
    database.repair("cut", |_, some| applied.extend_from_slice(some)).await.unwrap();
    assert_eq!(tried, applied);
    let edit = |column, before, after| json!({"column": column, "before": before, "after": after});
    let edits: Vec<_> = applied.iter().map(|it| json!([it.subject, it.edits])).collect();
    assert_eq!(edits[0], json!(["diver:x", [edit("alias", "Jacques", "Jacqu")]]));
    assert_eq!(edits[1], json!(["@a/diver:x", [edit("pin", "[redacted]", "[redacted]")]]));
    assert!(applied[3].left.as_ref().unwrap().contains("/sites/0"), "{applied:?}");
    let findings = check(&school.preview(next_schema()).await).await.1;
    assert_eq!(brief(&findings), ["diver b y sites.0 too_long"]);

    let subjects = ["@a/diver:x", "@b/diver:x"].map(Subject::from);
    let loaded = database.load_subjects("diver", &subjects.each_ref()).await.unwrap();
    let loaded: Vec<_> = loaded.into_iter().map(|it| it.unwrap().unwrap()).collect();
    let diver = |index: usize| loaded[index].state.downcast_ref::<after::Diver>().unwrap();
    assert_eq!((diver(0).pin().as_str(), loaded[0].version), ("42", 2));
    assert_eq!(
        diver(1).sites().iter().map(after::Short::as_str).collect::<Vec<_>>(),
        ["reef", "cove"]
    );
    let history = database.history(&subjects[0]).await.unwrap();
    assert_eq!(history[0].name, "AggregateRepaired");
    assert_eq!(history[0].payload, r#"{"repair":"cut","columns":["pin"]}"#);
}

async fn a_migration_that_would_fail_is_reported_with_the_rows_in_its_way(site: Site) {
    const UNIQUE: &str = "CREATE UNIQUE INDEX aliases ON divers (tenant, alias)";
    let school = School::open(&site).await;
    school.enrol("a twin n1 1").await;
    school.enrol("b stranger n1 1").await;
    school.deploy().await;
    let divers = table! {
        after::Diver in "divers" { id: key, alias: column.unique(), pin: encrypted, sites: children, .. }
    };
    let schema = Schema::new("school")
        .migration("divers", TABLES, TABLES)
        .migration("alias", RENAME, RENAME);
    let preview =
        school.preview(schema.migration("unique", UNIQUE, UNIQUE).table(divers).tenants()).await;
    let findings = check(&preview).await.1;
    assert!(findings[0].message.starts_with("school migration 3 (unique) failed"), "{findings:?}");
    assert_eq!(
        brief(&findings)[5..],
        ["diver a d1 alias not_unique", "diver a twin alias not_unique"]
    );
    assert!(preview.unmigrated().is_some());
}

async fn rows_that_keep_a_migration_from_running_are_repaired_before_it(site: Site) {
    const SQLITE: &str = "ALTER TABLE divers ADD COLUMN spare bigint CHECK (length(alias) <= 5)";
    // A copy has no foreign key to rename, and a real table would be locked.
    const POSTGRES: &str = "
        ALTER TABLE sites RENAME CONSTRAINT whose TO belongs;
        ALTER TABLE public.divers ADD CHECK (length(alias) <= 5)";
    let school = School::open(&site).await;
    let database = school.deploy().await;
    if database.engine() == Engine::Postgres {
        let add = "ALTER TABLE sites ADD CONSTRAINT whose FOREIGN KEY (tenant, diver_id) REFERENCES divers";
        database.execute(add, &[]).await.unwrap();
    }
    let schema = || next_schema().migration("short", SQLITE, POSTGRES);
    let preview = school.preview(schema()).await;
    let findings = check(&preview).await.1;
    assert_eq!(brief(&findings)[..2], ["migration -   failed", "diver - x alias too_long"]);
    assert!(findings[0].message.to_lowercase().contains("check constraint"), "{findings:?}");
    preview.unmigrated().unwrap().repair("cut", |_, _| {}).await.unwrap();

    let preview = school.preview(schema()).await;
    school.deploy().await.execute("UPDATE divers SET version = version + 1", &[]).await.unwrap();
    assert_eq!(brief(&check(&preview).await.1), ["diver b y sites.0 too_long"]);
}

async fn a_logged_event_is_shown_through_its_upcasters(site: Site) {
    let school = School::open(&site).await;
    school.log("DiverNamed", 1, r#"{"nick": "ok"}"#).await;
    school.log("DiverNamed", 1, r#"{"name": "lost"}"#).await;
    let database = school.deploy().await;
    let (bus, events) = (next_bus(&database), database.history(&"diver:d0".into()).await.unwrap());
    let shown =
        |event| (bus.dispatcher().event_version(event), bus.dispatcher().event_fields(event));
    assert_eq!(shown(&events[0]), (3, json!({"alias": "ok"})));
    assert_eq!(shown(&events[1]), (1, json!({"name": "lost"})));
}

async fn a_database_that_does_not_exist_is_not_created(site: Site) {
    for _ in 0..2 {
        let error = Preview::open(&site.elsewhere(), next_schema()).await.unwrap_err();
        assert!(error.to_string().contains("does not exist"), "{error}");
    }
}
