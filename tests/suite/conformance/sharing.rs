//! Commands that meet on an aggregate, or on a unique value.

use futures_util::future::join_all;
use ladework_bus::ports::CommandState;
use ladework_bus::{Bus, Subject};
use ladework_bus::{Handle, Options, Outcome, Registry, UnitOfWork, command};
use ladework_model::Id;
use ladework_store::Database;
use ladework_tests::{Label, Open, Tallies, Tally, Transfer, schema};
use ladework_worker::{Settings, Worker};

use crate::rig::{Site, add, id, on_both, pause};

on_both!(
    commands_that_share_an_aggregate_run_about_twice_each,
    sends_that_share_an_aggregate_take_turns,
    two_commands_cannot_trade_unique_values_by_sharing_a_batch,
    a_state_that_the_database_would_refuse_is_not_hidden_by_the_next,
    a_command_that_always_loses_ends_with_the_name_of_its_aggregate,
    what_a_command_could_not_add_is_not_seen_by_the_next,
    a_deferred_key_or_a_trigger_sees_each_command_by_itself,
);

/// The conflicts on the aggregate that has the most.
fn conflicts(site: &Site) -> (Subject, u64) {
    let worst = site.bus.dispatcher().executor().contention().remove(0);
    (worst.aggregate, worst.conflicts)
}

async fn commands_that_share_an_aggregate_run_about_twice_each(site: Site) {
    let transfer =
        |from| site.bus.accept(Transfer::new(id(from), id("pot")), Options::new()).unwrap();
    site.bus.dispatcher().enqueue_all((0..3000).map(transfer).collect()).await.unwrap();
    let summary = site.drain().await;
    assert_eq!((summary.done, summary.retried, site.count("pot").await), (3000, 0, 3000));
    let (aggregate, conflicts) = conflicts(&site);
    assert!(
        aggregate.as_str() == "tally:pot" && conflicts < 2 * 3000,
        "{conflicts} on {aggregate}"
    );
}

async fn sends_that_share_an_aggregate_take_turns(site: Site) {
    let sent =
        join_all((0..200).map(|from| site.bus.send(Transfer::new(id(from), id("pot"))))).await;
    assert!(sent.iter().all(Result::is_ok), "{sent:?}");
    assert_eq!(site.count("pot").await, 200);
    assert!(conflicts(&site).1 < 5 * 200, "{:?}", conflicts(&site));
}

async fn two_commands_cannot_trade_unique_values_by_sharing_a_batch(site: Site) {
    site.bus.send(Label::new(id("a"), "x")).await.unwrap();
    site.bus.send(Label::new(id("b"), "y")).await.unwrap();
    // The first is followed by a label that is free, so the last state of `a` alone would pass.
    for (tally, label) in [("a", "y"), ("a", "x"), ("b", "x")] {
        site.enqueue(Label::new(id(tally), label)).await;
    }
    let summary = site.drain().await;
    assert_eq!((summary.done, summary.rejected), (1, 2));
}

async fn a_state_that_the_database_would_refuse_is_not_hidden_by_the_next(site: Site) {
    let refused = site.enqueue(Label::new(id("a"), "refused")).await;
    site.enqueue(Label::new(id("a"), "fine")).await;
    assert_eq!(site.drain().await.done, 1);
    assert_eq!(site.record(refused).await.state, CommandState::Dead);
}

/// Has its tally changed behind its back, every time.
#[command(subject = tally)]
struct Lose {
    tally: Id<Tally>,
}

impl Handle<Lose> for Site {
    async fn handle(&self, command: &Lose, work: &mut UnitOfWork) -> Outcome<()> {
        work.read(command.tally()).await?;
        self.bus.send(add(command.tally(), 1)).await.map(drop)
    }
}

async fn a_command_that_always_loses_ends_with_the_name_of_its_aggregate(site: Site) {
    site.bus.send(add("pot", 1)).await.unwrap();
    let (database, mut settings) = (site.database.clone(), Settings::default());
    let bus = Bus::new(site, Registry::standard().command::<Lose>(), database.clone()).unwrap();
    let lost = bus.enqueue(Lose::new(id("pot"))).await.unwrap();
    settings.attempts = 1;
    Worker::new(bus.dispatcher().clone(), database).settings(settings).drain().await.unwrap();

    let record = bus.context().record(lost.id).await;
    assert_eq!(record.state, CommandState::Dead);
    assert_eq!(record.errors, ["100 times, other commands changed tally:pot first"]);
}

/// Adds `other` without looking, or replies with its count. Slow, so that it is committed alone.
#[command(subject = tally, reply = i64)]
struct Meddle {
    tally: Id<Tally>,
    other: Id<Tally>,
    adds: bool,
}

impl Handle<Meddle> for Site {
    async fn handle(&self, command: &Meddle, work: &mut UnitOfWork) -> Outcome<i64> {
        pause(150).await;
        if command.adds() {
            Tallies.handle(&Open::new(command.other().clone()), work).await?;
        }
        Ok(work.read(command.other()).await?.figures().count())
    }
}

async fn what_a_command_could_not_add_is_not_seen_by_the_next(site: Site) {
    site.bus.send(add("there", 1)).await.unwrap();
    let database = site.database.clone();
    let bus = Bus::new(site, Registry::standard().command::<Meddle>(), database.clone()).unwrap();
    let meddle =
        async |adds| bus.enqueue(Meddle::new(id("a"), id("there"), adds)).await.unwrap().id;
    let (adding, reading) = (meddle(true).await, meddle(false).await);
    Worker::new(bus.dispatcher().clone(), database).drain().await.unwrap();

    assert_eq!(bus.context().record(adding).await.state, CommandState::Rejected);
    assert_eq!(bus.context().record(reading).await.reply.as_deref(), Some("1"));
}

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
