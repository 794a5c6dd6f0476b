//! Idempotency keys.

use std::time::Duration;

use crate::tallies::{Add, Misbehave, Misbehaviour, Tallies};
use futures_util::future::join_all;
use ladework_bus::ports::CommandState::{Done, Rejected};
use ladework_bus::{Bus, Failure, Options};

use crate::Adapter;
use crate::site::{Site, add, id, pause, until};

fn key() -> Options {
    Options::new().key("k")
}

fn code<T: std::fmt::Debug>(outcome: Result<T, Failure>) -> String {
    outcome.unwrap_err().problem().unwrap().code().to_owned()
}

pub async fn a_repeated_key_gives_the_first_reply_and_another_payload_is_refused(
    site: Site<impl Adapter>,
) {
    let first = site.bus.send_with(add("a", 1), key()).await.unwrap();
    site.bus.send(add("a", 2)).await.unwrap();
    let again = site.bus.send_with(add("a", 1), key()).await.unwrap();
    assert_eq!((again.id, again.reply, again.duplicate), (first.id, 1, true));
    assert!(site.bus.enqueue_with(add("a", 1), key()).await.unwrap().duplicate);
    assert_eq!(code(site.bus.send_with(add("a", 9), key()).await), "key_reused");
    assert_eq!(site.count("a").await, 2);
}

pub async fn a_pending_key_makes_a_duplicate(site: Site<impl Adapter>) {
    let batch = [1, 1, 2].map(|step| site.bus.accept(add("a", step), key()).unwrap());
    let mut outcomes = site.bus.dispatcher().enqueue_all(batch.into()).await.unwrap();
    assert_eq!(code(outcomes.remove(2)), "key_reused");
    let [first, second] = [0, 1].map(|index| outcomes[index].clone().unwrap());
    assert_eq!((first.duplicate, second.duplicate, second.id), (false, true, first.id));
    assert_eq!(code(site.bus.send_with(add("a", 1), key()).await), "key_pending");
    assert_eq!(site.drain().await.done, 1);
    assert_eq!(site.bus.send_with(add("a", 1), key()).await.unwrap().id, first.id);
}

pub async fn a_rejected_or_dead_command_frees_its_key(site: Site<impl Adapter>) {
    site.bus.enqueue_with(Add::new(id("a"), 1, Some(0)), key()).await.unwrap();
    assert_eq!(site.drain().await.rejected, 1);
    let doomed = Misbehave::new(id("a"), 1, Misbehaviour::Fail, site.gate("g"));
    assert!(!site.bus.enqueue_with(doomed, key()).await.unwrap().duplicate);
    assert_eq!(site.drain().await.dead, 1);
    assert!(!site.bus.send_with(add("a", 1), key()).await.unwrap().duplicate);
}

pub async fn of_many_that_race_for_a_key_one_takes_effect(site: Site<impl Adapter>) {
    let database = site.open_again().await;
    let buses = [site.bus.clone(), Bus::new(Tallies, Tallies::registry(), database).unwrap()];
    for round in 0..10 {
        let [sent, queued] =
            ["sent", "queued"].map(|it| Options::new().key(format!("{it} {round}")));
        let sends = (0..8).map(|n| buses[n % 2].send_with(add("a", 1), sent.clone()));
        let enqueues = (0..8).map(|n| buses[n % 2].enqueue_with(add("b", 1), queued.clone()));
        let (sends, enqueues) = tokio::join!(join_all(sends), join_all(enqueues));
        assert_eq!(sends.into_iter().map(Result::unwrap).filter(|it| !it.duplicate).count(), 1);
        assert_eq!(enqueues.into_iter().map(Result::unwrap).filter(|it| !it.duplicate).count(), 1);
    }
    site.drain().await;
    assert_eq!((site.count("a").await, site.count("b").await), (10, 10));
}

pub async fn finished_commands_are_pruned_with_their_keys_but_dead_ones_are_kept(
    site: Site<impl Adapter>,
) {
    site.bus.send_with(add("a", 1), key()).await.unwrap();
    site.enqueue(Add::new(id("a"), 1, Some(0))).await;
    site.enqueue(Misbehave::new(id("a"), 1, Misbehaviour::Fail, site.gate("g"))).await;
    site.drain().await;
    assert_eq!(site.store.prune(Duration::from_hours(1)).await.unwrap(), 0);

    pause(5).await;
    let only_the_dead =
        async || site.records(Done).await.is_empty() && site.records(Rejected).await.is_empty();
    let worker = site.worker(|settings| settings.retention = Duration::from_millis(1));
    worker.run_until(until("the worker has pruned", only_the_dead)).await.unwrap();
    assert_eq!(site.stats().await.dead, 1);
    assert!(!site.bus.send_with(add("a", 1), key()).await.unwrap().duplicate);
}
