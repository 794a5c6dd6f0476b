//! A projection equals a fresh computation, whatever has happened to it.

use std::collections::BTreeMap;
use std::time::Duration;

use chrono::NaiveDate;
use ladework_bus::ports::Projection;
use ladework_bus::prelude::*;
use ladework_bus::testing::Scenario;
use ladework_bus::{Caller, Registry};
use ladework_store::ProjectionState::{Behind, Current, Missing};
use ladework_store::testing::Scratch;
use ladework_values::Money;
use ladework_worker::Settings;
use rust_decimal::Decimal;
use tokio::time::timeout;

use super::dice;
use super::market::{Code, Haggle, Hall, Lot, Lots, LotsById, Market, PRICES, Put, WEIGHTS, WORDS};
use super::market::{any_details, by, commands, id, named, registry, tenant};

ladework_store::on_both_engines! {
    each_equals_a_fresh_computation_after_random_commands_kills_and_rebuilds,
    a_reader_gets_the_whole_of_a_sum_while_it_is_changed_and_rebuilt,
    a_building_that_was_broken_off_goes_on_where_it_stopped,
    what_an_older_build_writes_is_caught_up_with,
    a_changed_projection_is_built_beside_the_one_before,
    a_caller_reads_its_own_write_and_a_removed_share_is_gone,
}

const TENANTS: [&str; 3] = ["", "a", "a.b"];

/// Compares with sums and rows that are worked out here, from the aggregates.
async fn assert_fresh(view: &View) {
    let lots = view.list(LotsById::all(), u32::MAX, None).await.unwrap().items;
    let (mut prices, mut weights, mut words) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
    for lot in &lots {
        let key = (lot.seller().map(Code::to_string), lot.price().currency());
        let (count, sum) = prices.entry(key).or_insert((0, 0));
        (*count, *sum) = (*count + 1, *sum + lot.price().minor_units());
        if let Some(weight) = lot.weight() {
            *weights.entry(lot.day()).or_insert(Decimal::ZERO) += weight;
        }
        words.extend(lot.words().iter().map(|word| (word.clone(), lot.id().clone())));
    }
    words.sort_by_key(|(word, id)| (word.clone(), id.to_string()));

    let stored = view.sums(&PRICES, ..).await.unwrap().into_iter();
    let stored = stored.map(|it| {
        ((it.key.map(|it| it.to_string()), it.total.currency()), (it.count, it.total.minor_units()))
    });
    assert_eq!(stored.collect::<BTreeMap<_, _>>(), prices);
    let stored = view.sums(&WEIGHTS, ..).await.unwrap().into_iter();
    assert!(stored.map(|it| (it.key, it.total)).eq(weights));
    let (mut stored, mut after) = (Vec::new(), None);
    loop {
        let page = view.rows(&WORDS, .., 97, after.as_ref()).await.unwrap();
        stored.extend(page.items);
        let Some(next) = page.next else { break };
        after = Some(next);
    }
    assert_eq!(stored, words);
    let found = view.list(Lots::all().search(Some("zebra")), u32::MAX, None).await.unwrap();
    assert_eq!(
        found.items.len(),
        lots.iter().filter(|it| it.name().to_lowercase().contains("zebra")).count()
    );
}

/// So that no reader has mended what a commit got wrong.
async fn assert_all_current(hall: &Hall) {
    for projection in hall.bus.dispatcher().projections() {
        assert_eq!(
            hall.database.projection_status(projection).await.unwrap().state,
            Current,
            "{projection:?}"
        );
    }
}

fn plenty(count: usize) -> impl Iterator<Item = (String, super::market::Details)> {
    (0..count).map(|nth| (nth.to_string(), named("a lot")))
}

async fn each_equals_a_fresh_computation_after_random_commands_kills_and_rebuilds(
    scratch: Scratch,
) {
    const LOTS: usize = 450;
    let (place, mut dice) = (scratch.location(), dice());
    let halls = [
        Hall::open(place, registry()).await,
        Hall::open(place, registry()).await,
        Hall::open(place, registry()).await,
    ];
    for owner in TENANTS.map(tenant) {
        halls[0]
            .put_all(&owner, (0..LOTS).map(|nth| (nth.to_string(), any_details(&mut dice))))
            .await;
    }
    let mut settings = Settings::default();
    settings.lease = Duration::from_secs(1);
    for _ in 0..8 {
        let commands = (0..150).map(|_| {
            let [one, other] = [(); 2].map(|()| id(&dice.usize(..LOTS + 50).to_string()));
            let caller = by(&tenant(dice.choice(TENANTS).unwrap()));
            match dice.u8(..5) {
                0 => halls[0].bus.accept(Put::new(one, None), caller),
                1 => halls[0].bus.accept(Haggle::new(one, other), caller),
                _ => halls[0].bus.accept(Put::new(one, Some(any_details(&mut dice))), caller),
            }
        });
        halls[0]
            .bus
            .dispatcher()
            .enqueue_all(commands.collect::<Outcome<_>>().unwrap())
            .await
            .unwrap();
        // Each is dropped wherever it is when its time is up.
        let [first, second, third] = [(); 3].map(|()| Duration::from_millis(dice.u64(20..600)));
        settings.batch = dice.usize(1..40);
        let projection = dice.choice(halls[2].bus.dispatcher().projections()).unwrap();
        let _ = tokio::join!(
            timeout(first, halls[0].worker().settings(settings.clone()).drain()),
            timeout(second, halls[1].worker().settings(settings.clone()).drain()),
            timeout(third, halls[2].database.rebuild_projection(projection, drop)),
        );
    }
    halls[0].worker().drain().await.unwrap();
    // First the generations that commits have kept up, then those that were built beside them.
    for _ in 0..2 {
        assert_all_current(&halls[1]).await;
        for owner in TENANTS.map(tenant) {
            assert_fresh(&halls[1].view(&owner)).await;
        }
        let dispatcher = halls[2].bus.dispatcher();
        while dispatcher.store().build_projections(dispatcher.projections()).await.unwrap() {}
    }
}

async fn a_reader_gets_the_whole_of_a_sum_while_it_is_changed_and_rebuilt(scratch: Scratch) {
    let (hall, other) = (
        Hall::open(scratch.location(), registry()).await,
        Hall::open(scratch.location(), registry()).await,
    );
    hall.put_all(&tenant(""), plenty(1200)).await;
    let haggling = (0..4).map(|seed| {
        let (bus, mut dice) = (hall.bus.clone(), fastrand::Rng::with_seed(seed));
        tokio::spawn(async move {
            loop {
                let [from, to] = [(); 2].map(|()| id(&dice.usize(..1200).to_string()));
                let _ = bus.send(Haggle::new(from, to)).await;
            }
        })
    });
    let haggling: Vec<_> = haggling.collect();
    let rebuilding = tokio::spawn(async move {
        for _ in 0..4 {
            other.database.rebuild_projection(&(&PRICES).into(), drop).await.unwrap();
        }
    });
    let whole = [(1200, "6000 EUR".parse::<Money>().unwrap())];
    for is_over in std::iter::repeat_with(|| rebuilding.is_finished()) {
        let sums = hall.view(&tenant("")).sums(&PRICES, ..).await.unwrap();
        assert_eq!(sums.iter().map(|it| (it.count, it.total)).collect::<Vec<_>>(), whole);
        if is_over {
            break;
        }
    }
    haggling.iter().for_each(tokio::task::JoinHandle::abort);
    rebuilding.await.unwrap();
}

async fn a_building_that_was_broken_off_goes_on_where_it_stopped(scratch: Scratch) {
    Hall::open(scratch.location(), commands()).await.put_all(&tenant(""), plenty(1200)).await;
    let (hall, prices) = (
        Hall::open(scratch.location(), commands().projection(&PRICES)).await,
        Projection::from(&PRICES),
    );
    assert!(
        hall.bus
            .dispatcher()
            .store()
            .build_projections(std::slice::from_ref(&prices))
            .await
            .unwrap()
    );
    let status = hall.database.projection_status(&prices).await.unwrap();
    assert_eq!((status.state, status.built, status.aggregates), (Missing, Some(500), 1200));

    // One that the building has passed, and one that it has yet to reach.
    for lot in ["0", "999"] {
        hall.bus.send(Put::new(id(lot), None)).await.unwrap();
    }
    let (again, mut steps) =
        (Hall::open(scratch.location(), commands().projection(&PRICES)).await, Vec::new());
    again.database.rebuild_projection(&prices, |built| steps.push(built)).await.unwrap();
    assert_eq!(
        (steps, again.view(&tenant("")).sums(&PRICES, ..).await.unwrap()[0].count),
        (vec![1000], 1198)
    );
}

async fn what_an_older_build_writes_is_caught_up_with(scratch: Scratch) {
    let (old, new) = (
        Hall::open(scratch.location(), commands()).await,
        Hall::open(scratch.location(), registry()).await,
    );
    new.put_all(&tenant(""), plenty(3)).await;
    assert_all_current(&new).await;
    for by_a_worker in [true, false] {
        old.bus.send(Put::new(id(&by_a_worker.to_string()), Some(named("a zebra")))).await.unwrap();
        assert_eq!(new.database.projection_status(&(&PRICES).into()).await.unwrap().state, Behind);
        if by_a_worker {
            let is_current = async || {
                new.database.projection_status(&(&WORDS).into()).await.unwrap().state == Current
            };
            let caught_up = async {
                while !is_current().await {
                    tokio::time::sleep(Duration::from_millis(20)).await;
                }
            };
            timeout(Duration::from_mins(2), new.worker().run_until(caught_up))
                .await
                .unwrap()
                .unwrap();
        }
        assert_fresh(&new.view(&tenant(""))).await;
        assert_all_current(&new).await;
    }
}

async fn a_changed_projection_is_built_beside_the_one_before(scratch: Scratch) {
    const TWICE: Sums<Lot, Option<Code>, Money> =
        Sums::new("prices", |lot: &Lot| vec![(None, lot.price()); 2]).version(2);
    const COUNTED: Sums<Lot, NaiveDate, ()> = Sums::new("prices", |lot| vec![(lot.day(), ())]);
    let open = async |registry: Registry<Market>| Hall::open(scratch.location(), registry).await;
    let first = open(commands().projection(&PRICES)).await;
    first.put_all(&tenant(""), plenty(3)).await;
    let view = open(commands().projection(&TWICE)).await.view(&tenant(""));
    assert_eq!(view.sums(&TWICE, ..).await.unwrap()[0].count, 6);
    let view = open(commands().projection(&COUNTED)).await.view(&tenant(""));
    assert_eq!(view.sums(&COUNTED, ..).await.unwrap()[0].key, named("").day());
    assert_all_current(&first).await;
    assert_eq!(first.view(&tenant("")).sums(&PRICES, ..).await.unwrap()[0].count, 3);
}

async fn a_caller_reads_its_own_write_and_a_removed_share_is_gone(scratch: Scratch) {
    let (hall, all) = (Hall::open(scratch.location(), registry()).await, tenant(""));
    let (view, word) = (hall.view(&all), str::to_owned);
    hall.bus.send(Put::new(id("1"), Some(named("a ab b")))).await.unwrap();
    assert_all_current(&hall).await;
    for (from, to, count) in [("a", "b", 2), ("aa", "c", 2), ("b", "b", 0)] {
        assert_eq!(
            view.rows(&WORDS, word(from)..word(to), 9, None).await.unwrap().items.len(),
            count
        );
    }
    assert_eq!(
        view.rows(&WORDS, word("a")..=word("a"), 9, None).await.unwrap().items,
        [(word("a"), id("1"))]
    );
    let seller = hall.view(&Caller::read_only("app").with_claim("seller", "bob").unwrap());
    assert_eq!(seller.sums(&PRICES, ..).await.unwrap_err().problem().unwrap().code(), "forbidden");

    hall.bus.send(Put::new(id("1"), None)).await.unwrap();
    assert_eq!(view.sums(&PRICES, ..).await.unwrap(), []);
    assert_eq!(view.rows(&WORDS, .., 9, None).await.unwrap().items, []);
}

#[tokio::test]
async fn a_scenario_has_projections() {
    let mut dice = dice();
    let lots = (0..200).map(|nth| Lot::of(id(&nth.to_string()), &any_details(&mut dice)));
    assert_fresh(&lots.fold(Scenario::new(Market, registry()), Scenario::given).view()).await;
}

#[tokio::test]
async fn one_that_is_not_registered_says_so() {
    let unknown = Scenario::new(Market, commands()).view().sums(&PRICES, ..).await.unwrap_err();
    assert!(unknown.to_string().contains("add it with `.projection(..)`"), "{unknown}");
}
