//! Claims calls within their limits, and starts an attempt at each. They run beside the commands,
//! and take neither their handlers nor their room.

mod attempt;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::try_join_all;
use ladework_bus::{CallInfo, Fault};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep};

use crate::shared::Shared;

/// The longest that a call which another process asked for can go unnoticed.
const LONGEST_SLEEP: Duration = Duration::from_millis(500);

/// Returns after a stop, once the open calls have ended or been given back, or with a fault that
/// waiting cannot cure.
pub(crate) async fn make_calls(shared: &Arc<Shared>) -> Result<(), Fault> {
    let mut by_limits = BTreeMap::<_, Vec<_>>::new();
    for kind in shared.dispatcher.executor().calls() {
        by_limits.entry(kind.limits).or_default().push(*kind);
    }
    try_join_all(by_limits.into_values().map(|kinds| make_calls_of(kinds, shared))).await.map(drop)
}

async fn make_calls_of(mut kinds: Vec<CallInfo>, shared: &Arc<Shared>) -> Result<(), Fault> {
    let (mut open, mut asked) = (JoinSet::new(), shared.call_asked.subscribe());
    let places = kinds.iter().map(|kind| kind.at_once as usize).max().unwrap_or_default();
    while !shared.stop.is_cancelled() {
        let (mut next, mut served) = (LONGEST_SLEEP, 0);
        for (turn, kind) in (1..).zip(&kinds) {
            let (claimed_at, claiming) =
                (Instant::now(), shared.queue.claim_calls(kind, shared.settings.lease));
            let Some(claimed) = shared.stop.run_until_cancelled(claiming).await else { break };
            let claimed = shared.endure(claimed)?.unwrap_or_default();
            next = next.min(claimed.next.unwrap_or(next));
            for call in claimed.calls {
                open.spawn(attempt::see_through(shared.clone(), *kind, call, claimed_at));
                served = turn;
            }
        }
        // Kinds that share their places take turns at them.
        kinds.rotate_left(served);
        tokio::select! {
            () = shared.stop.cancelled() => {}
            () = sleep(next) => {}
            _ = asked.changed(), if open.len() < places => {}
            Some(ended) = open.join_next() => ended.map_err(Fault::new)?,
        }
        while let Some(ended) = open.try_join_next() {
            ended.map_err(Fault::new)?;
        }
    }
    while open.join_next().await.is_some() {}
    Ok(())
}
