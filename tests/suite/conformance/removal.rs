//! Removing an aggregate, and using its key again.

use ladework_bus::ports::{Commit, Ledger, Outbox, Repository};
use ladework_bus::testing::Scenario;
use ladework_bus::{Bus, Failure, Handle, Options, Outcome, Registry, Setback, Subject};
use ladework_bus::{UnitOfWork, command};
use ladework_model::{Events, Id, aggregate, event, value};
use ladework_store::{Database, Schema, table};
use ladework_worker::Worker;

use crate::rig::{Site, on_both};

on_both!(
    a_removal_takes_children_and_history_and_still_publishes,
    what_is_referred_to_stays,
    a_command_that_loaded_the_old_aggregate_is_not_saved_over_the_new,
    a_batch_removes_and_adds_as_single_commands_would,
);

#[value(chars = 1..=20)]
struct Code(String);

#[aggregate(key = Code)]
struct Shelf {
    id: Id<Shelf>,
    /// Unique.
    sign: Option<String>,
    /// A foreign key.
    beside: Option<Id<Shelf>>,
    books: Vec<String>,
    see_also: Vec<Id<Shelf>>,
    events: Events,
}

#[event]
struct ShelfTouched {
    how: String,
}

#[value(tag = "job")]
enum Job {
    Build { on: Id<Shelf>, sign: Option<String>, beside: Option<Id<Shelf>>, see: Vec<Id<Shelf>> },
    Stock { on: Id<Shelf>, book: String },
    Scrap { on: Id<Shelf> },
}

#[command(subject = first)]
struct Carpenter {
    first: Id<Shelf>,
    jobs: Vec<Job>,
}

struct Library;

impl Handle<Carpenter> for Library {
    async fn handle(&self, command: &Carpenter, work: &mut UnitOfWork) -> Outcome<()> {
        for job in command.jobs().iter().cloned() {
            match job {
                Job::Build { on, sign, beside, see: see_also } => {
                    let mut events = Events::default();
                    events.record(ShelfTouched::new("built"));
                    work.add(Shelf { id: on, sign, beside, books: vec![], see_also, events })?;
                }
                Job::Stock { on, book } => {
                    let stocked = work.load(&on).await?;
                    stocked.events.record(ShelfTouched::new(book.as_str()));
                    stocked.books.push(book);
                }
                Job::Scrap { on } => {
                    work.load(&on).await?.events.record(ShelfTouched::new("scrapped"));
                    work.remove(&on).await?;
                }
            }
        }
        Ok(())
    }
}

fn id(code: &str) -> Id<Shelf> {
    code.parse().unwrap()
}

/// From words such as `build a sign=x; stock a poems; scrap b`.
fn jobs(words: &str) -> Carpenter {
    let job = |job: &str| {
        let words: Vec<_> = job.split_whitespace().collect();
        let option = |name| words.iter().find_map(|word| word.strip_prefix(name));
        let (on, sign) = (id(words[1]), option("sign=").map(str::to_owned));
        match words[0] {
            "build" => {
                let see = option("see=").map(id).into_iter().collect();
                Job::Build { on, sign, beside: option("beside=").map(id), see }
            }
            "stock" => Job::Stock { on, book: words[2].to_owned() },
            _ => Job::Scrap { on },
        }
    };
    let first = id(words.split([' ', ';']).nth(1).unwrap());
    Carpenter::new(first, words.split(';').map(job).collect::<Vec<_>>())
}

fn registry() -> Registry<Library> {
    Registry::standard().command::<Carpenter>()
}

struct Shelves(Bus<Library>, Database);

impl Shelves {
    async fn open(site: &Site) -> Self {
        // The children do not cascade.
        const TABLES: &str = "
            CREATE TABLE shelves (id text NOT NULL PRIMARY KEY, version bigint NOT NULL,
                sign text UNIQUE, beside text REFERENCES shelves);
            CREATE TABLE books (shelf text NOT NULL REFERENCES shelves, position bigint NOT NULL,
                value text NOT NULL, PRIMARY KEY (shelf, position));
            CREATE TABLE hints (shelf text NOT NULL REFERENCES shelves, position bigint NOT NULL,
                shelf_id text NOT NULL, PRIMARY KEY (shelf, position))";
        let shelves = table! {
            Shelf in "shelves" {
                id: key, sign: column, beside: column, books: children("books").key("shelf"),
                see_also: references("hints").key("shelf")
            }
        };
        let schema = Schema::new("library").migration("shelves", TABLES, TABLES).table(shelves);
        let database = Database::open(&site.elsewhere(), schema).await.unwrap();
        Self(Bus::new(Library, registry(), database.clone()).unwrap(), database)
    }

    /// `done`, or the code of its rejection.
    async fn send(&self, words: &str) -> String {
        match self.0.send(jobs(words)).await {
            Ok(()) => "done".to_owned(),
            Err(Failure::Rejected(problem)) => problem.code().to_owned(),
            Err(fault) => panic!("{words}: {fault}"),
        }
    }

    async fn column(&self, sql: &str) -> Vec<String> {
        self.1.query(sql, &[]).await.unwrap().iter().map(|row| row.get(0).unwrap()).collect()
    }

    async fn history(&self, code: &str) -> Vec<String> {
        let events = self.1.history(&Subject::of(&id(code))).await.unwrap();
        events.iter().map(|event| event.payload.split('"').nth(3).unwrap().to_owned()).collect()
    }
}

async fn a_removal_takes_children_and_history_and_still_publishes(site: Site) {
    let shelves = Shelves::open(&site).await;
    for words in ["build a sign=x; stock a poems", "build b; stock b maps", "scrap a"] {
        assert_eq!(shelves.send(words).await, "done");
    }
    assert_eq!(shelves.column("SELECT value FROM books").await, ["maps"]);
    assert_eq!(shelves.send("scrap a").await, "not_found");
    assert!(shelves.history("a").await.is_empty());
    assert!(shelves.1.unrelayed(10).await.unwrap()[4].payload.contains("scrapped"));

    for _ in 0..2 {
        assert_eq!(shelves.send("build a sign=x").await, "done");
        assert_eq!(shelves.send("stock a plays").await, "done");
        assert_eq!(shelves.history("a").await, ["built", "plays"]);
        assert_eq!(shelves.send("scrap a").await, "done");
    }
    assert_eq!(shelves.send("build c; scrap c").await, "done");
    assert_eq!(shelves.send("scrap b; stock b more").await, "not_found");
    assert_eq!(shelves.send("scrap b; build b").await, "already_exists");
    assert_eq!(shelves.column("SELECT id FROM shelves").await, ["b"]);
    assert_eq!(shelves.history("b").await, ["built", "maps"]);
}

async fn what_is_referred_to_stays(site: Site) {
    let shelves = Shelves::open(&site).await;
    for words in ["build a sign=x", "build b beside=a", "build c", "build d see=c"] {
        assert_eq!(shelves.send(words).await, "done");
    }
    assert_eq!(shelves.send("scrap a").await, "still_referenced");
    assert_eq!(shelves.send("scrap c").await, "still_referenced");
    assert_eq!(shelves.history("c").await, ["built"]);
    // Only the state that the whole command leaves counts.
    assert_eq!(shelves.send("build e sign=x; scrap a; scrap b").await, "done");
    assert_eq!(shelves.send("scrap c; scrap d").await, "done");
    assert_eq!(shelves.column("SELECT id FROM shelves").await, ["e"]);
}

async fn a_command_that_loaded_the_old_aggregate_is_not_saved_over_the_new(site: Site) {
    let shelves = Shelves::open(&site).await;
    let executor = shelves.0.dispatcher().executor();
    let run = async |words| -> Commit {
        let id = shelves.0.enqueue(jobs(words)).await.unwrap().id;
        let envelope = shelves.1.command(id).await.unwrap().unwrap().envelope;
        let mut work = executor.begin([[]]).await.remove(0);
        executor.run(&envelope, &mut work).await.unwrap().0
    };
    assert_eq!(shelves.send("build a").await, "done");
    let late = [run("stock a stale").await, run("scrap a").await];
    assert_eq!(shelves.send("scrap a").await, "done");
    assert_eq!(shelves.send("build a").await, "done");
    for commit in late {
        let stopped = executor.commit(&mut [commit]).await.unwrap_err();
        assert!(matches!(stopped.setback, Setback::Conflict(_)), "{stopped:?}");
    }
    assert_eq!(shelves.history("a").await, ["built"]);
}

async fn a_batch_removes_and_adds_as_single_commands_would(site: Site) {
    let shelves = Shelves::open(&site).await;
    let story =
        "build #,stock # old,scrap #,stock # lost,scrap #,build #,scrap #,build #,stock # new";
    let commands = story.split(',').flat_map(|it| (0..40).map(|n| it.replace('#', &n.to_string())));
    let accept = |words: String| shelves.0.accept(jobs(&words), Options::new()).unwrap();
    shelves.0.dispatcher().enqueue_all(commands.map(accept).collect()).await.unwrap();
    let worker = Worker::new(shelves.0.dispatcher().clone(), shelves.1.clone());
    let summary = worker.drain().await.unwrap();
    assert_eq!((summary.done, summary.rejected, summary.dead), (7 * 40, 2 * 40, 0));
    assert_eq!(shelves.column("SELECT value FROM books").await, ["new"; 40]);
    for shelf in 0..40 {
        assert_eq!(shelves.history(&shelf.to_string()).await, ["built", "new"]);
    }
}

#[tokio::test]
async fn a_scenario_removes_too() {
    let mut scenario = Scenario::new(Library, registry());
    scenario.when(jobs("build a; stock a poems")).await.succeeded();
    assert_eq!(scenario.when(jobs("scrap a")).await.event_names(), ["ShelfTouched"]);
    assert!(!scenario.has(&id("a")));
    scenario.when(jobs("build a")).await.succeeded();
    assert!(scenario.aggregate(&id("a")).books().is_empty());
}
