//! What other streams and their consumers see.

use async_nats::jetstream::stream::{Config, Source};

use super::server::Nats;
use crate::harness::{Shop, new_order};

#[test]
#[ignore = "needs tests/services.sh"]
fn services_mirrors_and_sources_get_the_events() {
    let (shop, nats) = (Shop::sqlite(), Nats::started(""));
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    shop.run(&["relay", "--drain", "--nats", &nats.url()]).exits(0);

    let source = Source { name: "SHOP".into(), ..Source::default() };
    nats.create(Config {
        name: "MIRROR".into(),
        mirror: Some(source.clone()),
        ..Config::default()
    });
    nats.create(Config { name: "ALL".into(), sources: Some(vec![source]), ..Config::default() });
    for stream in ["MIRROR", "ALL"] {
        assert_eq!(nats.wait_for(stream, 1)[0].body["type"], "OrderPlaced");
    }
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_an_event_that_another_stream_took_stays_in_the_outbox() {
    let (shop, nats) = (Shop::sqlite(), Nats::started(""));
    for (name, subject) in [("SHOP", "old.>"), ("OTHER", "shop.>")] {
        nats.create(Config {
            name: name.into(),
            subjects: vec![subject.into()],
            ..Config::default()
        });
    }
    shop.send("PlaceOrder", &new_order("1")).exits(0);
    let relay = ["relay", "--drain", "--nats", &nats.url()];
    shop.run(&relay).exits(3).says("belongs to OTHER");
    shop.run(&[&relay[..], &["--nats-prefix", "old"]].concat()).exits(0).prints("Relayed 1 event.");
}
