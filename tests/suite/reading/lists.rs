//! A list gives the same pages in memory and on each database.

use std::collections::BTreeMap;
use std::ops::Bound;

use ladework_bus::prelude::*;
use ladework_bus::testing::Scenario;
use ladework_bus::{Caller, Json};
use ladework_store::testing::Scratch;
use ladework_values::Money;
use rust_decimal::Decimal;

use super::dice;
use super::market::{
    Hall, Lot, Lots, LotsById, Market, Put, any_details, by, id, named, registry, tenant,
};

ladework_store::on_both_engines! {
    any_list_has_the_pages_that_it_has_in_memory,
    values_sort_as_numbers_bytes_and_days_with_the_missing_first,
    paging_visits_every_row_once_while_others_write,
    a_rare_text_and_a_common_one_are_both_found,
    a_cursor_that_is_damaged_or_for_another_order_is_invalid_input,
}

async fn walk<L: List<Of = Lot>>(view: &View, list: L, size: u32) -> Vec<Lot> {
    let (mut all, mut after) = (Vec::new(), None);
    loop {
        let page = view.list(list.clone(), size, after.as_ref()).await.unwrap();
        assert!(page.next.is_none() || page.items.len() == size as usize);
        all.extend(page.items);
        let Some(next) = page.next else { return all };
        after = Some(next);
    }
}

fn ids(lots: &[Lot]) -> String {
    lots.iter().map(|lot| lot.id().to_string()).collect::<Vec<_>>().join(" ")
}

/// Of one value, or as often none at all.
fn any_filter<T: ladework_model::Data>(
    dice: &mut fastrand::Rng,
    value: fn(&mut fastrand::Rng) -> Option<T>,
) -> Filter<T> {
    let bound = |dice: &mut fastrand::Rng| match (value(dice), dice.bool()) {
        (Some(end), true) => Bound::Included(end),
        (Some(end), false) if dice.bool() => Bound::Excluded(end),
        _ => Bound::Unbounded,
    };
    match dice.u8(..16) {
        0 => Filter::one_of((0..dice.u8(..4)).filter_map(|_| value(dice))),
        1 => value(dice).map_or_else(Filter::missing, Filter::equal),
        2..=4 => Filter::range((bound(dice), bound(dice))),
        _ => None.into(),
    }
}

fn any_list(dice: &mut fastrand::Rng) -> Lots {
    let text = dice.choice(["APP", "äpf", "%", "_", "ss", "\"q\"", "E Z", "bob", "nothing"]);
    let list = Lots::all()
        .name(any_filter(dice, |it| Some(any_details(it).name().to_owned())))
        .seller(any_filter(dice, |it| any_details(it).seller().cloned()))
        .price(any_filter(dice, |it| Some(any_details(it).price())))
        .weight(any_filter(dice, |it| any_details(it).weight()))
        .day(any_filter(dice, |it| Some(any_details(it).day())))
        .letters(any_filter(dice, |it| Some(it.u32(..12))))
        .search(text.filter(|_| dice.u8(..4) == 0));
    let order = dice.usize(..4);
    let list = list.sorted_by(|it| [it.name, it.price, it.weight, it.day][order]);
    if dice.bool() { list.descending() } else { list }
}

async fn any_list_has_the_pages_that_it_has_in_memory(scratch: Scratch) {
    let (hall, mut dice) = (Hall::open(scratch.location(), registry()).await, dice());
    let mut memory = Scenario::new(Market, registry());
    for owner in ["", "acme"].map(tenant) {
        let lots: Vec<_> = (0..60)
            .map(|nth| (format!("{}{nth}", dice.alphabetic()), any_details(&mut dice)))
            .collect();
        memory = lots.iter().fold(memory.by(owner.clone()), |it, (code, details)| {
            it.given(Lot::of(id(code), details))
        });
        hall.put_all(&owner, lots).await;
    }
    let bob = Caller::read_only("app").with_claim("seller", "bob").unwrap();
    let mut listed = 0;
    for round in 0..240 {
        let caller = [tenant(""), tenant("acme"), bob.clone()][round % 3].clone();
        let (list, size) = (any_list(&mut dice), dice.u32(3..20));
        memory = memory.by(caller.clone());
        let expected = walk(&memory.view(), list.clone(), 1000).await;
        assert_eq!(
            walk(&hall.view(&caller), list.clone(), size).await,
            expected,
            "{round}: {list:?}"
        );
        assert_eq!(walk(&memory.view(), list.clone(), size).await, expected, "{round}: {list:?}");
        assert!(
            round % 3 < 2 || expected.iter().all(|lot| lot.seller().unwrap().as_str() == "bob")
        );
        listed += expected.len();
    }
    assert!(listed > 1500, "only {listed} were listed");
}

async fn values_sort_as_numbers_bytes_and_days_with_the_missing_first(scratch: Scratch) {
    let hall = Hall::open(scratch.location(), registry()).await;
    let lots = [
        ("a", "b", "10 EUR", Some("10")),
        ("b", "É", "9.50 EUR", Some("9.5")),
        ("c", "B", "1 JPY", None),
        ("d", "a", "100 EUR", Some("-2")),
    ];
    let lots = lots.map(|(code, name, price, weight)| {
        let priced = named(name).with_price(price.parse().unwrap()).unwrap();
        let weighed = weight.map(|it| priced.with_weight(it.parse::<Decimal>().unwrap()).unwrap());
        (code.to_owned(), weighed.unwrap_or(priced))
    });
    hall.put_all(&tenant(""), lots).await;
    let (view, ten) = (hall.view(&tenant("")), "10 EUR".parse::<Money>().unwrap());
    for (list, expected) in [
        (Lots::all(), "c d a b"),
        (Lots::all().sorted_by(|it| it.price), "b a d c"),
        (Lots::all().sorted_by(|it| it.weight), "c d b a"),
        (Lots::all().sorted_by(|it| it.weight).descending(), "a b d c"),
        (Lots::all().price(Filter::range(..=ten)), "a b"),
        (Lots::all().weight(Some("10.0".parse().unwrap())), "a"),
        (Lots::all().weight(Filter::missing()), "c"),
        (Lots::all().letters(Filter::one_of(0..1000)).search(Some("é")), "b"),
    ] {
        assert_eq!(ids(&walk(&view, list, 1).await), expected);
    }
    assert_eq!(ids(&walk(&view, LotsById::all().after_id(Some(&id("bb"))), 1).await), "c d");
}

async fn paging_visits_every_row_once_while_others_write(scratch: Scratch) {
    let (hall, mut dice, all) =
        (Hall::open(scratch.location(), registry()).await, dice(), tenant(""));
    let steady: BTreeMap<_, _> =
        (0..80).map(|nth| (format!("steady{nth}"), any_details(&mut dice))).collect();
    hall.put_all(&all, steady.clone()).await;
    let (writer, mut its_dice, kept) = (hall.clone(), dice.fork(), steady.clone());
    // It adds, moves and removes others, and changes the steady ones where they do not sort.
    let writing = tokio::spawn(async move {
        loop {
            let details = Some(any_details(&mut its_dice)).filter(|_| its_dice.u8(..4) > 0);
            let other = Put::new(id(&format!("other{}", its_dice.u8(..40))), details);
            let (code, details) = its_dice.choice(&kept).unwrap();
            let resold = match any_details(&mut its_dice).seller() {
                Some(seller) => details.with_seller(seller.clone()).unwrap(),
                None => details.without_seller().unwrap(),
            };
            let _ = tokio::join!(
                writer.bus.send(other),
                writer.bus.send(Put::new(id(code), Some(resold)))
            );
        }
    });
    for order in 0..8 {
        let list = Lots::all().sorted_by(|it| [it.name, it.price, it.weight, it.day][order / 2]);
        let seen =
            walk(&hall.view(&all), if order % 2 == 0 { list } else { list.descending() }, 3).await;
        let mut seen: Vec<_> = seen
            .iter()
            .map(|it| it.id().to_string())
            .filter(|it| it.starts_with("steady"))
            .collect();
        seen.sort();
        assert!(seen.iter().eq(steady.keys()), "order {order}: {seen:?}");
    }
    writing.abort();
    assert!(walk(&hall.view(&all), LotsById::all(), 1000).await.len() > steady.len());
}

async fn a_rare_text_and_a_common_one_are_both_found(scratch: Scratch) {
    let (hall, acme) = (Hall::open(scratch.location(), registry()).await, tenant("acme"));
    let lots = (1000..2100).map(|nth| (format!("L{nth}"), named(&format!("Teapot no{nth}"))));
    hall.put_all(&acme, lots).await;
    hall.put_all(&tenant(""), [("L1".to_owned(), named("Teapot no1234"))]).await;
    let found = async |text| walk(&hall.view(&acme), Lots::all().search(Some(text)), 600).await;
    assert_eq!((ids(&found("t NO1234").await), found("eapo").await.len()), ("L1234".into(), 1100));

    hall.bus.send_with(Put::new(id("L1234"), Some(named("Kettle"))), by(&acme)).await.unwrap();
    hall.bus.send_with(Put::new(id("L1235"), None), by(&acme)).await.unwrap();
    assert_eq!([found("no1234").await, found("no1235").await], [[], []]);
    assert_eq!((ids(&found("kettle").await), found("eapo").await.len()), ("L1234".into(), 1098));
}

async fn a_cursor_that_is_damaged_or_for_another_order_is_invalid_input(scratch: Scratch) {
    let hall = Hall::open(scratch.location(), registry()).await;
    hall.put_all(&tenant(""), ["a", "b"].map(|it| (it.to_owned(), named(it)))).await;
    let view = hall.view(&tenant(""));
    let good = view.list(Lots::all(), 1, None).await.unwrap().next.unwrap();
    let cut = Cursor::new(&good.as_str()[..good.as_str().len() - 2]).unwrap();
    for (list, cursor) in [
        (Lots::all(), cut),
        (Lots::all(), Cursor::new("a").unwrap()),
        (Lots::all().descending(), good.clone()),
        (Lots::all().sorted_by(|it| it.day), good.clone()),
    ] {
        let refused = view.list(list, 1, Some(&cursor)).await.unwrap_err();
        let problem: Json = serde_json::to_value(refused.problem().unwrap()).unwrap();
        assert_eq!(
            [&problem["code"], &problem["violations"][0]["pointer"]],
            ["invalid_input", "/after"]
        );
    }
    // It names a place, not a row.
    hall.bus.send(Put::new(id("a"), None)).await.unwrap();
    assert_eq!(ids(&view.list(Lots::all(), 1, Some(&good)).await.unwrap().items), "b");
}
