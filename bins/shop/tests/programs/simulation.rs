//! The file of commands that a simulation leaves behind.

#[path = "../../../../application/shop/tests/shop/simulated.rs"]
mod simulated;

use ladework_simulation::Check;
use serde_json::json;
use shop_domain::order::{Order, OrderStatus};

use crate::harness::Shop;

#[test]
fn a_worker_replays_the_story_of_a_simulation() {
    let simulation = simulated::simulated_shop().except(Check::Tenants);
    let untrue = simulation.invariant("nothing is ever delivered", |world| {
        world.all::<Order>().all(|order| order.status() != OrderStatus::Delivered)
    });
    let (story, shop) = (untrue.try_run().unwrap_err(), Shop::sqlite());
    shop.write("story.jsonl", story.commands().unwrap_or_else(|| panic!("{story}")));

    shop.drain(&["story.jsonl"]).exits(0).has(&json!({"rejected": 0, "invalid": 0}));

    assert_eq!(shop.ask("OrderSummary", &json!({}))["by_status"], json!({"delivered": 1}));
}
