//! Calls, timers and reactions to failure: what a process is built from.

mod agency;

use std::sync::Arc;
use std::time::Duration;

use ladework_bus::ports::{CommandFilter, CommandState};
use ladework_bus::{Options, Payload};
use tokio::sync::watch;

use self::agency::{Agency, Errand, Plan, Service, agency, worker};
use crate::Adapter;
use crate::site::{Site, add, id, until};

fn errand(tally: impl std::fmt::Display, plan: Plan) -> Errand {
    Errand::new(id(tally), plan, 0)
}

pub async fn a_call_ends_in_one_of_three_ways_under_one_key(site: Site<impl Adapter>) {
    let (bus, service) = agency(&site);
    for script in ["ok", "no", "fail fail ok", "later later later fail fail ok", "fail panic hang"]
    {
        bus.send(errand(script, Plan::Call)).await.unwrap();
    }
    worker(&site, &bus).drain().await.unwrap();

    let mut heard = service.heard();
    heard.sort();
    let unknown = r#"fail panic hang: Unknown("Ring timed out after 500ms")"#;
    let later = "later later later fail fail ok: Done(3)";
    assert_eq!(
        heard,
        ["fail fail ok: Done(3)", unknown, later, "no: Refused(busy)", "ok: Done(1)"]
    );
    let keys = service.keys();
    assert_eq!((keys.len(), keys.values().sum()), (5, 1 + 1 + 3 + 6 + 3));
    assert_eq!((site.stats().await.pending, site.stats().await.dead), (0, 0));
}

pub async fn a_conflict_repeats_the_answer_and_never_the_call(site: Site<impl Adapter>) {
    let (bus, service) = agency(&site);
    bus.send(errand("meddled", Plan::Call)).await.unwrap();
    worker(&site, &bus).drain().await.unwrap();
    assert_eq!(service.heard(), ["meddled: Done(1)"; 3]);
    // Two steps from behind its back, and one of its own.
    assert_eq!((service.keys().into_values().collect(), site.count("meddled").await), (vec![1], 3));
}

pub async fn limits_hold_across_workers_and_waiting_calls_hold_up_no_command(
    site: Site<impl Adapter>,
) {
    let (bus, service) = agency(&site);
    for nth in 0..40 {
        bus.send(errand(format!("wait {nth}"), Plan::SlowCall)).await.unwrap();
    }
    let workers = [(); 3].map(|()| tokio::spawn(worker(&site, &bus).drain()));
    until("the places are taken", async || service.open().0 == 3).await;
    // Its subject is that of a call that is open.
    site.enqueue(add("wait 0", 1)).await;
    until("the command has run", async || site.count("wait 0").await == 1).await;
    assert_eq!(site.stats().await.calls, 40);

    let released = std::time::Instant::now();
    service.release();
    for worker in workers {
        worker.await.unwrap().unwrap();
    }
    assert_eq!((service.open(), service.heard().len()), ((0, 3), 40));
    // No machine is too slow for this: 37 more calls at 50 a second cannot take less.
    assert!(released.elapsed() >= Duration::from_millis(36 * 20));
}

pub async fn a_call_that_is_cut_off_by_a_stop_is_made_again_under_its_key(
    site: Site<impl Adapter>,
) {
    let (bus, service) = agency(&site);
    bus.send(errand("wait", Plan::SlowCall)).await.unwrap();
    let is_open = until("the call is open", async || service.open().0 == 1);
    worker(&site, &bus).run_until(is_open).await.unwrap();
    assert_eq!((site.stats().await.calls, service.heard().len()), (1, 0));

    service.release();
    worker(&site, &bus).drain().await.unwrap();
    assert_eq!(service.heard(), ["wait: Done(1)"]);
    assert_eq!(service.keys().into_values().collect::<Vec<_>>(), [2]);
}

pub async fn a_discarded_call_is_not_made_and_is_answered_as_unknown(site: Site<impl Adapter>) {
    let (bus, service) = agency(&site);
    bus.send(errand("ok", Plan::Call)).await.unwrap();
    let mut pending = CommandFilter::default();
    pending.state = Some(CommandState::Pending);
    let call = site.store.commands(&pending).await.unwrap().remove(0).envelope;
    site.store.discard(call.id).await.unwrap();

    worker(&site, &bus).drain().await.unwrap();
    assert_eq!(service.heard(), [r#"ok: Unknown("an operator discarded the call")"#]);
    assert!(service.keys().is_empty());
}

pub async fn a_timer_is_moved_or_cancelled_by_a_later_command(site: Site<impl Adapter>) {
    let (bus, _) = agency(&site);
    let set = |tally: &str, millis| Errand::new(id(tally), Plan::SetTimer, millis);
    // Sent one by one, and then again in one chain.
    for tally in ["sent", "chained"] {
        let (early, gone) = (format!("{tally} early"), format!("{tally} gone"));
        let errands = [
            set(&early, 3_600_000),
            set(&gone, 0),
            errand(&gone, Plan::CancelTimer),
            set(&early, 0),
        ];
        for errand in errands {
            match tally {
                "sent" => bus.send(errand).await.unwrap(),
                _ => drop(bus.enqueue(errand).await.unwrap()),
            }
        }
    }
    let summary = worker(&site, &bus).drain().await.unwrap();
    assert_eq!((summary.done, site.stats().await.scheduled), (4 + 2, 0));
    for tally in ["sent", "chained"] {
        assert_eq!(site.count(format!("{tally} early")).await, 1);
        assert_eq!(site.count(format!("{tally} gone")).await, 0);
    }
    for timer in ["sent early", "sent gone", "chained early", "chained gone"] {
        assert_eq!(site.store.key_holder(&format!("timer\t{timer}")).await, Ok(None));
    }
}

/// The cancellation leaves the count that it saw in the label. A timer that won is in that count,
/// and one that lost is in none.
pub async fn a_timer_that_races_its_cancellation_has_one_winner(site: Site<impl Adapter>) {
    let (bus, _) = agency(&site);
    let stop = Arc::new(watch::Sender::new(()));
    let start = |()| {
        let mut stopped = stop.subscribe();
        tokio::spawn(worker(&site, &bus).run_until(async move { drop(stopped.changed().await) }))
    };
    let workers = [(); 2].map(start);
    let race = async |nth: u32| {
        bus.send(Errand::new(id(nth), Plan::SetTimer, nth % 2 * 20)).await.unwrap();
        crate::site::pause(u64::from(nth % 40) * 3).await;
        match nth % 3 {
            0 => bus.send(errand(nth, Plan::CancelTimer)).await.unwrap(),
            _ => drop(bus.enqueue(errand(nth, Plan::CancelTimer)).await.unwrap()),
        }
    };
    futures_util::future::join_all((0..300).map(race)).await;
    until("all is done", async || site.stats().await.pending + site.stats().await.scheduled == 0)
        .await;
    stop.send_replace(());
    for worker in workers {
        worker.await.unwrap().unwrap();
    }
    let tallies = site.stored(0..300).await;
    assert_eq!(tallies.len(), 300);
    for tally in tallies {
        let saw = format!("{} saw {}", tally.id(), tally.figures().count());
        assert_eq!(tally.label().map(ToString::to_string), Some(saw));
    }
}

pub async fn a_command_hears_of_the_rejection_or_death_of_one_that_it_started(
    site: Site<impl Adapter>,
) {
    let (bus, service) = agency(&site);
    bus.send(errand("taken", Plan::CancelTimer)).await.unwrap();
    for tally in ["fine", "rejected", "dies", "collides"] {
        bus.send(errand(tally, Plan::Delegate)).await.unwrap();
    }
    // Nobody started this one, so nobody hears of it.
    bus.enqueue(agency::Chore::new(id("rejected"))).await.unwrap();
    worker(&site, &bus).drain().await.unwrap();

    let mut heard = service.heard();
    heard.sort();
    assert!(heard.remove(0).starts_with("collides: already_exists, "), "{heard:?}");
    assert_eq!(heard, ["dies: dead, out of order", "rejected: unwilling, not today"]);

    for internal in ["Chore", "ChoreFailed", "Ring", "RingAnswered"] {
        let refused = bus.dispatcher().accept(internal, Payload::Json("{}"), Options::new());
        assert_eq!(refused.unwrap_err().problem().unwrap().code(), "unknown_message");
    }
}

pub async fn all_that_a_request_started_is_a_tree_in_its_trace(site: Site<impl Adapter>) {
    const TRACE: &str = "4bf92f3577b34da6a3ce929d0e0e4736";
    let (bus, service): (ladework_bus::Bus<Agency>, Arc<Service>) = agency(&site);
    let traced = Options::new().traceparent(&format!("00-{TRACE}-00f067aa0ba902b7-01"));
    let sent = bus.send_with(errand("ok", Plan::Everything), traced).await.unwrap();
    bus.send(errand("no", Plan::Call)).await.unwrap();
    worker(&site, &bus).drain().await.unwrap();

    let tree = site.store.tree(sent.id).await.unwrap();
    let shown = tree.iter().map(|(depth, it)| (*depth, &*it.envelope.name, it.state));
    let (done, scheduled) = (CommandState::Done, CommandState::Scheduled);
    let expected = [
        (0, "Errand", done),
        (1, "Chore", done),
        (1, "Add", scheduled),
        (1, "Ring", done),
        (2, "RingAnswered", done),
    ];
    assert_eq!(shown.collect::<Vec<_>>(), expected);
    assert_eq!(tree[2].1.envelope.timer(), Some("ok"));
    assert_eq!(site.store.tree(tree[4].1.envelope.id).await.unwrap().len(), 5);
    assert_eq!(
        service.traces().iter().filter(|it| it.starts_with(&format!("00-{TRACE}-"))).count(),
        1
    );
}
