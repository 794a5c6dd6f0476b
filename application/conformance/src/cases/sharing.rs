//! Commands that meet on an aggregate, or on a unique value.

use crate::tallies::{Label, Open, Tallies, Tally, Transfer};
use futures_util::future::join_all;
use ladework_bus::ports::CommandState;
use ladework_bus::{Bus, Subject};
use ladework_bus::{Handle, Options, Outcome, Registry, UnitOfWork, command};
use ladework_model::Id;
use ladework_worker::{Settings, Worker};

use crate::Adapter;
use crate::site::{Site, add, id, pause};

/// The conflicts on the aggregate that has the most.
fn conflicts(site: &Site<impl Adapter>) -> (Subject, u64) {
    let worst = site.bus.dispatcher().executor().contention().remove(0);
    (worst.aggregate, worst.conflicts)
}

pub async fn commands_that_share_an_aggregate_run_about_twice_each(site: Site<impl Adapter>) {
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

pub async fn sends_that_share_an_aggregate_take_turns(site: Site<impl Adapter>) {
    let sent =
        join_all((0..200).map(|from| site.bus.send(Transfer::new(id(from), id("pot"))))).await;
    assert!(sent.iter().all(Result::is_ok), "{sent:?}");
    assert_eq!(site.count("pot").await, 200);
    assert!(conflicts(&site).1 < 5 * 200, "{:?}", conflicts(&site));
}

pub async fn two_commands_cannot_trade_unique_values_by_sharing_a_batch(site: Site<impl Adapter>) {
    site.bus.send(Label::new(id("a"), "x")).await.unwrap();
    site.bus.send(Label::new(id("b"), "y")).await.unwrap();
    // The first is followed by a label that is free, so the last state of `a` alone would pass.
    for (tally, label) in [("a", "y"), ("a", "x"), ("b", "x")] {
        site.enqueue(Label::new(id(tally), label)).await;
    }
    let summary = site.drain().await;
    assert_eq!((summary.done, summary.rejected), (1, 2));
}

pub async fn a_state_that_the_database_would_refuse_is_not_hidden_by_the_next(
    site: Site<impl Adapter>,
) {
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

impl<A: Adapter> Handle<Lose> for Site<A> {
    async fn handle(&self, command: &Lose, work: &mut UnitOfWork) -> Outcome<()> {
        work.read(command.tally()).await?;
        self.bus.send(add(command.tally(), 1)).await.map(drop)
    }
}

pub async fn a_command_that_always_loses_ends_with_the_name_of_its_aggregate(
    site: Site<impl Adapter>,
) {
    site.bus.send(add("pot", 1)).await.unwrap();
    let (database, mut settings) = (site.store.clone(), Settings::default());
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

impl<A: Adapter> Handle<Meddle> for Site<A> {
    async fn handle(&self, command: &Meddle, work: &mut UnitOfWork) -> Outcome<i64> {
        pause(150).await;
        if command.adds() {
            Tallies.handle(&Open::new(command.other().clone()), work).await?;
        }
        Ok(work.read(command.other()).await?.figures().count())
    }
}

pub async fn what_a_command_could_not_add_is_not_seen_by_the_next(site: Site<impl Adapter>) {
    site.bus.send(add("there", 1)).await.unwrap();
    let database = site.store.clone();
    let bus = Bus::new(site, Registry::standard().command::<Meddle>(), database.clone()).unwrap();
    let meddle =
        async |adds| bus.enqueue(Meddle::new(id("a"), id("there"), adds)).await.unwrap().id;
    let (adding, reading) = (meddle(true).await, meddle(false).await);
    Worker::new(bus.dispatcher().clone(), database).drain().await.unwrap();

    assert_eq!(bus.context().record(adding).await.state, CommandState::Rejected);
    assert_eq!(bus.context().record(reading).await.reply.as_deref(), Some("1"));
}
