//! How a worker claims, orders and commits.

use std::time::Duration;

use ladework_bus::Options;
use ladework_bus::ports::{
    Claim, Commit, CommitError, Ending, Lanes, Member, Queue, Receipt, Store,
};
use ladework_bus::ports::{CommandState, Roster};
use ladework_tests::{Add, Figures, Label, Misbehave, Misbehaviour};
use uuid::Uuid;

use crate::rig::{Site, add, id, on_both, until};

on_both!(
    every_command_runs_once_in_the_order_of_its_subject,
    the_reads_of_a_drain_do_not_grow_with_its_commands,
    a_command_that_fails_in_a_batch_affects_no_other,
    urgent_commands_go_first_and_take_their_subject_s_earlier_ones_along,
    a_revoked_worker_cannot_commit_and_no_command_is_acknowledged_twice,
);

async fn every_command_runs_once_in_the_order_of_its_subject(site: Site) {
    site.fill(50, 40).await;
    site.worker(|settings| settings.batch = 64).drain().await.unwrap();
    site.assert_filled(50, 40).await;
}

async fn the_reads_of_a_drain_do_not_grow_with_its_commands(site: Site) {
    site.fill(3000, 1).await;
    let before = site.database.statements();
    assert_eq!(site.drain().await.done, 3000);
    let reads = site.database.statements() - before;
    assert!(reads < 600, "{reads} reads for 3,000 subjects");
}

async fn a_command_that_fails_in_a_batch_affects_no_other(site: Site) {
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

async fn urgent_commands_go_first_and_take_their_subject_s_earlier_ones_along(site: Site) {
    let mut ids = Vec::new();
    for (tally, priority) in [("a", 0), ("b", 0), ("c", 1), ("b", 9), ("b", 0)] {
        let options = Options::new().priority(priority);
        ids.push(site.bus.enqueue_with(add(tally, 1), options).await.unwrap().id);
    }
    let claimed = site.database.claim(everything(4)).await.unwrap();
    let claimed: Vec<_> = claimed.iter().map(|command| command.envelope.id).collect();
    assert_eq!(claimed, [ids[1], ids[3], ids[2], ids[0]]);
}

async fn a_revoked_worker_cannot_commit_and_no_command_is_acknowledged_twice(site: Site) {
    let (revoked, heir, lease) = (Uuid::now_v7(), Uuid::now_v7(), Duration::from_hours(1));
    for worker in [revoked, heir] {
        let mut join = |roster: &mut Roster| {
            roster.members.iter_mut().for_each(|earlier| earlier.revoked = true);
            roster.members.push(Member::new(worker, Vec::new()));
        };
        site.database.revise_roster(worker, lease, &mut join).await.unwrap();
    }
    site.enqueue(add("a", 1)).await;
    let command = site.database.claim(everything(1)).await.unwrap().remove(0);
    let acknowledge = async |worker| {
        let (mut commit, ending) = (Commit::default(), Ending::Done("1".into()));
        commit.worker = Some(worker);
        commit.receipts.push(Receipt::new(
            command.position,
            command.envelope.clone(),
            ending,
            vec![],
        ));
        site.database.commit(&commit).await
    };
    assert!(matches!(acknowledge(revoked).await, Err(CommitError::Fenced)));
    assert_eq!(site.stats().await.pending, 1);
    acknowledge(heir).await.unwrap();
    assert!(matches!(acknowledge(heir).await, Err(CommitError::Fenced)));
}

/// PostgreSQL keeps a plan, and makes it for the size that a table had when it was last analysed.
#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs tests/services.sh"]
async fn services_tables_that_were_analysed_while_empty_are_not_read_whole_for_each_batch() {
    const COMMANDS: u32 = 4000;
    let site = Site::postgres().await;
    site.database.execute("ANALYZE", &[]).await.unwrap();
    for step in 0..8 {
        site.enqueue(add("early", step)).await;
        site.drain().await;
    }
    site.fill(COMMANDS / 2, 2).await;
    site.worker(|settings| settings.batch = 50).drain().await.unwrap();

    let touched = async |columns: &str| -> u32 {
        let tables = "FROM pg_stat_user_tables WHERE relname IN ('ladework_queue', 'tallies')";
        site.value(&format!("SELECT sum({columns})::bigint {tables}")).await
    };
    until("the server has counted", async || touched("n_tup_del").await >= COMMANDS).await;
    let read = touched("seq_tup_read + idx_tup_fetch").await;
    assert!(read < 30 * COMMANDS, "{read} rows were read for {COMMANDS} commands");
}
