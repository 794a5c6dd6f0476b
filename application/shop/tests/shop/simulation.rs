//! Generated stories of the whole shop, with races, crashes and a label service that fails.

use std::collections::BTreeMap;

use ladework_bus::Caller;
use ladework_simulation::{Check, World};
use shop_application::fulfilment::{BuyLabel, VoidLabel};
use shop_domain::fulfilment::{Fulfilment, FulfilmentStep};
use shop_domain::invoice::Invoice;
use shop_domain::order::Order;
use shop_domain::stock::Stock;

use crate::simulated::simulated_shop;

#[test]
fn the_simulation_reaches_every_command_and_transition_and_breaks_nothing() {
    simulated_shop()
        .except(Check::Tenants)
        .caller(Caller::read_write("ann").with_claim("customer", "c-1042").unwrap())
        .invariant("stock adds up", stock_adds_up)
        .invariant("an invoice asks for its order's total", |world| {
            let order = |invoice: &Invoice| world.find(&invoice.order_id());
            world.all().all(|it| order(&it).is_some_and(|order| order.total() == it.total()))
        })
        .at_rest("what has shipped is invoiced", |world| {
            let mut shipped = world.all::<Order>().filter(|order| order.status().has_shipped());
            shipped.all(|order| world.find(&Invoice::id_for(order.id())).is_some())
        })
        .at_rest("a fulfilment has ended, or waits to be resumed", |world| {
            use FulfilmentStep::{Buying, Reserving, Voiding};
            !world
                .all::<Fulfilment>()
                .any(|it| matches!(it.progress().status(), Reserving | Buying | Voiding))
        })
        .at_rest("no label is voided that was not bought", |world| {
            world.calls::<VoidLabel>().len() <= world.calls::<BuyLabel>().len()
        })
        .steps(4000)
        .require_full_coverage()
        .run();
}

/// What is reserved of each item is what the orders need whose labels are being bought.
fn stock_adds_up(world: &World) {
    let mut needed = BTreeMap::new();
    for order in world.all::<Order>() {
        let step = world.find(&Fulfilment::of(order.id())).map(|it| it.progress().status());
        if matches!(step, Some(FulfilmentStep::Buying | FulfilmentStep::PurchaseUnsure)) {
            let (items, units) = Stock::needed_for(&order);
            items
                .into_iter()
                .zip(units)
                .for_each(|(sku, units)| *needed.entry(sku).or_default() += units);
        }
    }
    let reserved = world.all::<Stock>().map(|stock| (stock.id().clone(), stock.reserved()));
    assert_eq!(reserved.filter(|(_, units)| *units > 0).collect::<BTreeMap<_, _>>(), needed);
}
