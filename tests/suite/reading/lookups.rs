//! What a lookup found, or did not find, still holds at the commit.

use futures_util::future::join_all;
use ladework_bus::Caller;
use ladework_bus::prelude::*;
use ladework_bus::testing::Scenario;
use ladework_store::testing::Scratch;

use super::market::{Code, Hall, Lot, Market, Tag, by, id, named, registry, tenant};

ladework_store::on_both_engines! {
    a_lookup_keeps_to_its_tenant_its_policy_and_unique_fields,
    of_two_commands_that_each_rely_on_the_other_s_value_being_free_one_finds_it_taken,
    of_many_that_take_a_value_if_it_is_free_one_does_and_the_others_find_it,
    a_chain_sees_the_values_that_it_has_taken_and_given_up,
}

fn code(text: &str) -> Code {
    text.parse().unwrap()
}

fn tag(lot: &str, takes: &str, unless: &str) -> Tag {
    Tag::new(id(lot), code(takes), code(unless))
}

async fn with_lots(scratch: &Scratch, count: usize) -> Hall {
    let hall = Hall::open(scratch.location(), registry()).await;
    hall.put_all(&tenant(""), (0..count).map(|nth| (nth.to_string(), named("lot")))).await;
    hall
}

async fn a_lookup_keeps_to_its_tenant_its_policy_and_unique_fields(scratch: Scratch) {
    let hall = with_lots(&scratch, 1).await;
    hall.put_all(&tenant("acme"), [("other".to_owned(), named("lot"))]).await;
    hall.bus.send(tag("0", "x", "x")).await.unwrap();
    let stranger = Caller::read_only("app").with_claim("seller", "bob").unwrap();
    for (caller, is_found) in [(tenant(""), true), (tenant("acme"), false), (stranger, false)] {
        let found = hall.view(&caller).find_by(field!(Lot: tag), &code("x")).await.unwrap();
        assert_eq!(found.map(|lot| lot.words().len()), is_found.then_some(1));
    }
    let own = hall.bus.send_with(tag("other", "x", "x"), by(&tenant("acme"))).await;
    assert_eq!(own.unwrap().reply, None);
    let refused = hall.view(&tenant("")).find_by(field!(Lot: seller), &code("x")).await;
    assert!(refused.unwrap_err().to_string().contains("lot.seller is not unique"));
}

async fn of_two_commands_that_each_rely_on_the_other_s_value_being_free_one_finds_it_taken(
    scratch: Scratch,
) {
    let halls = [with_lots(&scratch, 60).await, Hall::open(scratch.location(), registry()).await];
    for pair in 0..30 {
        let [x, y] = ["x", "y"].map(|it| format!("{it}{pair}"));
        // In one process they share a transaction, and in two they do not.
        let (one, other) = tokio::join!(
            halls[0].bus.send(tag(&(2 * pair).to_string(), &x, &y)),
            halls[pair % 2].bus.send(tag(&(2 * pair + 1).to_string(), &y, &x)),
        );
        assert_ne!(one.unwrap().is_some(), other.unwrap().is_some(), "pair {pair}");
    }
}

async fn of_many_that_take_a_value_if_it_is_free_one_does_and_the_others_find_it(scratch: Scratch) {
    let hall = with_lots(&scratch, 8).await;
    let replies = join_all((0..8).map(|nth| hall.bus.send(tag(&nth.to_string(), "x", "x")))).await;
    let holder =
        hall.view(&tenant("")).find_by(field!(Lot: tag), &code("x")).await.unwrap().unwrap();
    for (nth, reply) in replies.into_iter().enumerate() {
        assert_eq!(reply.unwrap().unwrap_or_else(|| id(&nth.to_string())), *holder.id());
    }
}

/// Each with whether it finds a holder.
const CHAIN: [(&str, &str, bool); 5] =
    [("x", "y", false), ("z", "x", true), ("y", "z", false), ("z", "x", false), ("x", "z", true)];

async fn a_chain_sees_the_values_that_it_has_taken_and_given_up(scratch: Scratch) {
    let (hall, mut queued) = (with_lots(&scratch, 1).await, Vec::new());
    for (takes, unless, finds) in CHAIN {
        queued.push((hall.bus.enqueue(tag("0", takes, unless)).await.unwrap().id, finds));
    }
    hall.worker().drain().await.unwrap();
    for (id, finds) in queued {
        let record = hall.bus.dispatcher().store().command(id).await.unwrap().unwrap();
        assert_eq!(record.reply.unwrap() != "null", finds);
    }
}

#[tokio::test]
async fn a_scenario_has_lookups() {
    let mut market = Scenario::new(Market, registry()).given(Lot::of(id("0"), &named("lot")));
    for (takes, unless, finds) in CHAIN {
        assert_eq!(market.when(tag("0", takes, unless)).await.succeeded().is_some(), finds);
    }
}
