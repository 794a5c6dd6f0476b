//! Events of others that become commands: from a broker, and from another context's log.

use crate::tallies::{Add, Figures, Tallies};
use futures_util::future::join_all;
use ladework_bus::ports::CommandState;
use ladework_bus::{Bus, CloudEvent, Outcome, Received, Subscription};
use ladework_model::dto;
use ladework_worker::Worker;
use serde_json::json;

use crate::Adapter;
use crate::site::{Site, add};

fn event(id: &str, data: &serde_json::Value) -> Vec<u8> {
    let event =
        json!({"specversion": "1.0", "source": "/till/7", "type": "Sold", "id": id, "data": data});
    event.to_string().into_bytes()
}

fn receiving(
    site: &Site<impl Adapter>,
    translate: fn(&CloudEvent) -> Outcome<Add>,
) -> Bus<Tallies> {
    let registry = Tallies::registry().receive("/till/*", "Sold", translate);
    Bus::new(Tallies, registry, site.store.clone()).unwrap()
}

async fn drain(site: &Site<impl Adapter>, bus: &Bus<Tallies>) -> (u64, u64) {
    let worker = Worker::new(bus.dispatcher().clone(), site.store.clone());
    worker.drain().await.map(|summary| (summary.done, summary.dead)).unwrap()
}

pub async fn an_event_becomes_one_command_however_often_it_comes(site: Site<impl Adapter>) {
    let bus = receiving(&site, CloudEvent::data);
    let receive = async |message: &[u8]| bus.dispatcher().receive(message).await.unwrap();
    let long = "\n".repeat(9000);
    for (id, step) in [("1", 1), (&long, 2)] {
        let sold = event(id, &json!({"tally": "a", "step": step, "added_later": {"by": "them"}}));
        assert_eq!(
            [receive(&sold).await, receive(&sold).await],
            [Received::Enqueued, Received::Duplicate]
        );
    }
    assert_eq!(drain(&site, &bus).await, (2, 0));
    assert_eq!(receive(&event("1", &json!({"tally": "a", "step": 1}))).await, Received::Duplicate);
    let other = br#"{"specversion": "1.0", "source": "/door", "type": "Sold", "id": "1"}"#;
    assert_eq!(receive(other).await, Received::Ignored);
    assert_eq!(site.figures("a").await, Figures::after([1, 2]));
}

#[dto]
struct Sale {
    units: u32,
}

pub async fn a_message_that_cannot_be_read_is_kept_blocks_nothing_and_can_be_retried(
    site: Site<impl Adapter>,
) {
    let (bus, renamed) = (receiving(&site, CloudEvent::data), event("1", &json!({"units": 5})));
    for message in [&renamed[..], b"\xff\0", b"{}"] {
        assert_eq!(bus.dispatcher().receive(message).await, Ok(Received::Unread));
    }
    bus.dispatcher().receive(&event("2", &json!({"tally": "a", "step": 1}))).await.unwrap();
    assert_eq!(drain(&site, &bus).await, (1, 3));

    let dead = site.records(CommandState::Dead).await;
    let kept: Vec<_> = dead.iter().map(|it| it.envelope.payload.as_bytes()).collect();
    assert_eq!(kept, [b"{}", &br"\xff\x00"[..], &renamed]);
    assert!(dead[0].errors[0].contains("no CloudEvent: missing field"), "{dead:?}");
    assert!(dead[2].errors[0].contains("Sold from /till/7 cannot be read: /tally"), "{dead:?}");

    site.store.retry(dead[2].envelope.id).await.unwrap();
    let mended = receiving(&site, |event| Ok(add("a", event.data::<Sale>()?.units())));
    assert_eq!(drain(&site, &mended).await, (1, 0));
    assert_eq!(mended.dispatcher().receive(&renamed).await, Ok(Received::Duplicate));
    assert_eq!(site.figures("a").await, Figures::after([1, 5]));
}

/// All that the subscriber knows of the publisher's event.
#[dto]
struct Step {
    step: u32,
}

pub async fn a_subscriber_gets_each_event_once_and_in_order(site: Site<impl Adapter>) {
    let echo = |event: &CloudEvent| {
        Ok(add(event.subject().unwrap_or_default(), event.data::<Step>()?.step()))
    };
    let subscriber = site.another().await;
    let registry = Tallies::registry().receive("first", "Added", echo);
    let bus = Bus::new(Tallies, registry, subscriber.store.clone()).unwrap();
    let subscription =
        Subscription::new("first", site.bus.dispatcher().clone(), bus.dispatcher().clone());

    let publish = join_all((0..8).map(async |tally| {
        for step in 0..80 {
            site.bus.send(add(tally, step)).await.unwrap();
        }
        // A relay's marks are no subscriber's concern.
        let relayed = site.store.unrelayed(50).await.unwrap();
        site.store.mark(&relayed.iter().collect::<Vec<_>>()).await.unwrap();
    }));
    let follow = async || {
        loop {
            subscription.catch_up().await.unwrap();
            tokio::time::sleep(std::time::Duration::from_millis(2)).await;
        }
    };
    tokio::select! {
        _ = publish => {}
        () = follow() => {}
        () = follow() => {}
    }
    subscription.catch_up().await.unwrap();
    assert_eq!(drain(&subscriber, &bus).await, (8 * 80, 0));
    for tally in 0..8 {
        assert_eq!(subscriber.figures(format!("tally:{tally}")).await, Figures::after(0..80));
    }
    // Nothing comes again once the commands and their keys are gone.
    subscriber.store.prune(std::time::Duration::ZERO).await.unwrap();
    assert_eq!(subscription.catch_up().await, Ok(0));
}

pub async fn a_bookmark_moves_only_from_where_it_is(site: Site<impl Adapter>) {
    let command = async || {
        let accepted = site.bus.accept(add("a", 1), ladework_bus::Options::new()).unwrap();
        vec![site.bus.dispatcher().clear_for_queue(accepted).await.unwrap().0]
    };
    assert_eq!(site.store.bookmark("first").await, Ok(0));
    assert_eq!(site.store.move_bookmark("first", 0, 9, command().await).await, Ok(true));
    assert_eq!(site.store.move_bookmark("first", 0, 7, command().await).await, Ok(false));
    assert_eq!((site.store.bookmark("first").await, site.stats().await.pending), (Ok(9), 1));
    assert_eq!(site.store.bookmark("second").await, Ok(0));
}
