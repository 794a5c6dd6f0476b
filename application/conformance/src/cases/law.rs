//! The law of batches: whatever is grouped, the result is one that running the commands one at a
//! time could have given.
//!
//! Many small games are played in one database at once. For each, a search must then find an order
//! of its commands that gives the same endings, replies, events and rows. `LADEWORK_SEED` picks
//! other games.

pub(crate) mod lockers;
mod serial;

use std::collections::HashMap;
use std::time::Duration;

use fastrand::Rng;
use ladework_bus::ports::{CommandFilter, CommandState, Roster};
use ladework_bus::{Bus, Options, Registry, Subject};
use ladework_worker::{Settings, Worker};
use tokio::sync::watch;
use uuid::Uuid;

use self::lockers::{Act, Deed, Locker, Lockers, id};
use self::serial::{Ended, Played, State, has_serial_order};
use crate::Adapter;
use crate::site::{Site, until};

const GAMES: u32 = 60;
const ACTS: u32 = 16;
const LOCKERS: u32 = 4;

pub async fn batches_give_what_single_commands_could_have_given(site: Site<impl Adapter>) {
    let seed = std::env::var("LADEWORK_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut rng = Rng::with_seed(seed);
    let mut endings = HashMap::<_, u32>::new();
    for (round, workers) in [1, 3, 2].into_iter().enumerate() {
        let first = GAMES * u32::try_from(round).unwrap();
        let games: Vec<Vec<_>> = (first..first + GAMES).map(|game| acts(game, &mut rng)).collect();
        let (database, ids) = play(&site, &games, workers, &mut rng).await;
        let ended = ledger(&database).await;
        for (game, acts) in (first..).zip(&games) {
            let played = acts.iter().flat_map(|act| played(act, ids[&act.number()], &ended));
            let (played, state) = (played.collect::<Vec<_>>(), stored(&database, game).await);
            assert!(has_serial_order(&played, &state), "seed {seed}: {played:#?} left {state:#?}");
            for Played { ended, .. } in played {
                *endings.entry(ended.kind().to_owned()).or_default() += 1;
            }
        }
    }
    for kind in ["done", "dead", "already_exists", "not_found", "occupied", "short"] {
        assert!(endings.get(kind) > Some(&10), "too few commands ended as {kind}: {endings:?}");
    }
}

/// A game opens some lockers first, so that most of its later commands find theirs.
fn acts(game: u32, rng: &mut Rng) -> Vec<Act> {
    use Deed::{Copy, Forward, Give, Name, Open, OpenUnless, Paint, Put, Swap};
    let act = |nth| {
        let deeds: &[Deed] = match nth {
            ..4 => &[Open, OpenUnless, OpenUnless],
            _ => &[Open, Put, Give, Give, Name, Name, Name, Name, Swap, Copy, Forward, Paint],
        };
        let own = if nth < 4 { nth } else { rng.u32(..LOCKERS) };
        let (own, other) = (id(game, own), id(game, (own + rng.u32(1..LOCKERS)) % LOCKERS));
        Act::new(2 * (game * ACTS + nth), deeds[rng.usize(..deeds.len())], own, other, rng.u32(..3))
    };
    (0..ACTS).map(act).collect()
}

/// Lets the workers share out the lanes, enqueues all games at once, and waits for the end.
async fn play<A: Adapter>(
    site: &Site<A>,
    games: &[Vec<Act>],
    workers: u32,
    rng: &mut Rng,
) -> (A, HashMap<u32, Uuid>) {
    let open = async || {
        let database = site.open_again().await;
        (
            Bus::new(Lockers, Registry::standard().command::<Act>(), database.clone()).unwrap(),
            database,
        )
    };
    let (stop, mut running) = (watch::Sender::new(()), Vec::new());
    for _ in 0..workers {
        let ((bus, database), mut settings, mut stopped) =
            (open().await, Settings::default(), stop.subscribe());
        settings.batch = [3, 20, 100, 512][rng.usize(usize::from(workers == 1)..4)];
        (settings.attempts, settings.backoff) = (2, Duration::from_millis(1));
        let worker = Worker::new(bus.dispatcher().clone(), database).settings(settings);
        running.push(tokio::spawn(worker.run_until(async move { drop(stopped.changed().await) })));
    }
    let (bus, database) = open().await;
    until("all have lanes", async || at_work(&database).await == workers as usize).await;

    let accept = |act: &Act| (act.number(), bus.accept(act.clone(), Options::new()).unwrap());
    let (numbers, accepted): (Vec<_>, Vec<_>) = games.iter().flatten().map(accept).unzip();
    let enqueued = bus.dispatcher().enqueue_all(accepted).await.unwrap();
    until("the games are over", async || database.stats().await.unwrap().pending == 0).await;
    drop(stop);
    for worker in running {
        worker.await.unwrap().unwrap();
    }
    (database, numbers.into_iter().zip(enqueued.into_iter().map(|it| it.unwrap().id)).collect())
}

async fn at_work(database: &impl Adapter) -> usize {
    let mut count = 0;
    let mut look = |roster: &mut Roster| {
        count = roster.members.iter().filter(|it| !it.lanes.is_empty()).count();
    };
    database.revise_roster(Uuid::nil(), Duration::ZERO, &mut look).await.unwrap();
    count
}

/// How each command ended, by its id. A follow-up is listed under the id of its cause.
async fn ledger(database: &impl Adapter) -> HashMap<(Uuid, bool), Ended> {
    let mut filter = CommandFilter::default();
    filter.limit = 100_000;
    let records = database.commands(&filter).await.unwrap().into_iter();
    let entry = |record: ladework_bus::ports::CommandRecord| {
        let ended = match record.state {
            CommandState::Done => Ended::Done(record.reply.unwrap().parse().unwrap()),
            CommandState::Rejected => Ended::Rejected(record.problem.unwrap().code().to_owned()),
            _ => Ended::Dead,
        };
        let cause = record.envelope.causation;
        ((cause.unwrap_or(record.envelope.id), cause.is_some()), ended)
    };
    records.map(entry).collect()
}

fn played(act: &Act, id: Uuid, ended: &HashMap<(Uuid, bool), Ended>) -> Vec<Played> {
    let own = Played { act: act.clone(), ended: ended[&(id, false)].clone() };
    let follow_up =
        ended.get(&(id, true)).map(|it| Played { act: act.follow_up(), ended: it.clone() });
    assert_eq!(follow_up.is_some(), act.deed() == Deed::Forward && own.ended.kind() == "done");
    std::iter::once(own).chain(follow_up).collect()
}

async fn stored(database: &impl Adapter, game: u32) -> State {
    let mut state = State::new();
    for id in (0..LOCKERS).map(|nth| id(game, nth)) {
        let found = database.load("locker", &[&id.to_string()]).await.unwrap().remove(0).unwrap();
        let events = database.history(&Subject::of(&id)).await.unwrap();
        let Some(found) = found else {
            assert!(events.is_empty());
            continue;
        };
        let number =
            |payload: &str| serde_json::from_str::<HashMap<&str, u32>>(payload).unwrap()["by"];
        let touched_by: Vec<_> = events.iter().map(|event| number(&event.payload)).collect();
        assert_eq!(usize::try_from(found.version), Ok(touched_by.len()));
        state.insert(
            id.to_string(),
            (found.state.downcast_ref::<Locker>().unwrap().contents(), touched_by),
        );
    }
    state
}
