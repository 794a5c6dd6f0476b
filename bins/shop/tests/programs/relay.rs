//! The outbox relay and the inbox, against a real NATS server.

mod inbox;
mod server;
mod services;
mod streams;

use crate::harness::Shop;

#[test]
fn the_relay_needs_a_usable_url_and_never_quotes_it() {
    let shop = Shop::sqlite();
    shop.run(&["relay"]).exits(2).says("LADEWORK_NATS");
    let refused = shop.worker(&["--nats", "amqp://shop:hunter2@localhost"]).run();
    assert!(!refused.exits(2).says("nats://").stderr.contains("hunter2"));
}
