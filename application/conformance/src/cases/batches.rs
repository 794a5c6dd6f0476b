//! How a worker claims, orders and commits.

use std::time::Duration;

use crate::tallies::{Add, Figures, Label, Misbehave, Misbehaviour};
use ladework_bus::ports::{Claim, Commit, CommitError, Ending, Lanes, Member, Receipt};
use ladework_bus::ports::{CommandState, Roster};
use ladework_bus::{Options, Subject};
use uuid::Uuid;

use crate::Adapter;
use crate::site::{Site, add, id};

pub async fn every_command_runs_once_in_the_order_of_its_subject(site: Site<impl Adapter>) {
    site.fill(50, 40).await;
    site.worker(|settings| settings.batch = 64).drain().await.unwrap();
    for tally in 0..50 {
        assert_eq!(site.figures(tally).await, Figures::after(0..40));
        assert_eq!(site.store.history(&Subject::of(&id(tally))).await.unwrap().len(), 40);
    }
    let stats = site.stats().await;
    assert_eq!((site.records(CommandState::Done).await.len(), stats.pending), (2000, 0));
}

pub async fn a_command_that_fails_in_a_batch_affects_no_other(site: Site<impl Adapter>) {
    site.bus.send(Label::new(id("first"), "taken")).await.unwrap();
    for tally in ["rejected", "collides", "refused", "panics"] {
        site.enqueue(add(tally, 1)).await;
    }
    site.enqueue(Add::new(id("rejected"), 2, Some(0))).await;
    site.enqueue(Label::new(id("collides"), "taken")).await;
    let refused = site.enqueue(Label::new(id("refused"), "refused")).await;
    site.enqueue(Misbehave::new(id("panics"), 2, Misbehaviour::Panic, site.gate("g"))).await;
    for tally in ["rejected", "collides", "refused", "panics"] {
        site.enqueue(add(tally, 3)).await;
    }
    site.fill(100, 1).await;

    let summary = site.drain().await;
    assert_eq!((summary.done, summary.rejected, summary.dead), (108, 2, 2));
    for tally in ["rejected", "collides", "refused", "panics"] {
        assert_eq!(site.figures(tally).await, Figures::after([1, 3]), "{tally}");
    }
    let refused = site.record(refused).await;
    assert_eq!((refused.state, refused.errors.len()), (CommandState::Dead, 3));
}

fn everything(limit: usize) -> Claim {
    let mut claim = Claim::default();
    (claim.lanes, claim.limit, claim.byte_limit) = (Lanes::ALL, limit, 1 << 20);
    claim
}

pub async fn urgent_commands_go_first_and_take_their_subject_s_earlier_ones_along(
    site: Site<impl Adapter>,
) {
    let mut ids = Vec::new();
    for (tally, priority) in [("a", 0), ("b", 0), ("c", 1), ("b", 9), ("b", 0)] {
        let options = Options::new().priority(priority);
        ids.push(site.bus.enqueue_with(add(tally, 1), options).await.unwrap().id);
    }
    let claimed = site.store.claim(everything(4)).await.unwrap();
    let claimed: Vec<_> = claimed.iter().map(|command| command.envelope.id).collect();
    assert_eq!(claimed, [ids[1], ids[3], ids[2], ids[0]]);
}

pub async fn a_revoked_worker_cannot_commit_and_no_command_is_acknowledged_twice(
    site: Site<impl Adapter>,
) {
    let (revoked, heir, lease) = (Uuid::now_v7(), Uuid::now_v7(), Duration::from_hours(1));
    for worker in [revoked, heir] {
        let mut join = |roster: &mut Roster| {
            roster.members.iter_mut().for_each(|earlier| earlier.revoked = true);
            roster.members.push(Member::new(worker, Vec::new()));
        };
        site.store.revise_roster(worker, lease, &mut join).await.unwrap();
    }
    site.enqueue(add("a", 1)).await;
    let command = site.store.claim(everything(1)).await.unwrap().remove(0);
    let acknowledge = async |worker| {
        let (mut commit, ending) = (Commit::default(), Ending::Done("1".into()));
        commit.worker = Some(worker);
        commit.receipts.push(Receipt::new(
            command.position,
            command.envelope.clone(),
            ending,
            vec![],
        ));
        site.store.commit(&commit).await
    };
    assert!(matches!(acknowledge(revoked).await, Err(CommitError::Fenced)));
    assert_eq!(site.stats().await.pending, 1);
    acknowledge(heir).await.unwrap();
    assert!(matches!(acknowledge(heir).await, Err(CommitError::Fenced)));
}
