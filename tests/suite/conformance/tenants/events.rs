//! An event keeps its tenant on its way to another context.

use ladework_bus::ports::{CommandState, Outbox};
use ladework_bus::{Bus, CloudEvent, Received, Subscription};
use ladework_store::Keyring;
use ladework_tests::Tallies;

use super::club::{House, join, registry, tenant};
use crate::rig::{Site, add, on_both};

on_both!(a_published_event_names_its_tenant_and_its_command_runs_there);

async fn a_published_event_names_its_tenant_and_its_command_runs_there(site: Site) {
    let registry = registry().receive("club", "Joined", |event: &CloudEvent| {
        Ok(join("guest", &format!("of-{}@x", event.subject().unwrap_or_default()), &[]))
    });
    let house = House::open(&site, registry, Keyring::generate_key().unwrap()).await;
    let (club, acme) = (house.bus.dispatcher(), tenant("acme"));
    house.join(&acme, "ann", "a@x", &[]).await.unwrap();
    let published = club.cloud_event(&house.database.unrelayed(1).await.unwrap()[0], "club");
    assert_eq!([&published["tenant"], &published["subject"]], ["acme", "member:ann"]);

    Subscription::new("club", club.clone(), club.clone()).catch_up().await.unwrap();
    house.drain().await;
    assert!(house.describe(&acme, "guest").await.starts_with("of-member:ann@x"));
    assert_eq!(house.describe(&tenant(""), "guest").await, "member guest does not exist");
    let message = published.to_string();
    assert_eq!(club.receive(message.as_bytes()).await, Ok(Received::Duplicate));

    // A context without tenants must not mix theirs up.
    let registry = Tallies::registry().receive("club", "Joined", |_| Ok(add("members", 1)));
    let bus = Bus::new(Tallies, registry, site.database.clone()).unwrap();
    assert_eq!(bus.dispatcher().receive(message.as_bytes()).await, Ok(Received::Unread));
    let worker = ladework_worker::Worker::new(bus.dispatcher().clone(), site.database.clone());
    worker.drain().await.unwrap();
    let dead = site.records(CommandState::Dead).await;
    assert!(dead[0].errors[0].contains("keeps no tenants apart"), "{dead:?}");
}
