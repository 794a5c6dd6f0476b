//! Gathers the commits that wait, and sees each through to its verdict.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::sync::{Semaphore, oneshot};
use tokio::time::{sleep, timeout};

use super::inspect::Finding;
use super::listener::Listener;
use super::session::Connections;
use super::shared_transaction::{Failure, SharedTransaction};
use crate::Error;
use crate::write::{Refusal, Staged};

const MOST_ROWS: usize = 20_000;
/// With two, a transaction that waits for a row or for the disk does not stop all others.
const TRANSACTIONS: u32 = 2;
/// A transaction costs the server as much as some twenty commits. So fewer than `PLENTY` wait up to
/// `PATIENCE` for the open transaction to end, and gain company meanwhile.
const PLENTY: usize = 64;
const PATIENCE: Duration = Duration::from_millis(10);
/// A commit that meets a lock is tried again after each of these pauses, in milliseconds. They
/// outlast another worker's transaction, and a lock that is still there then is reported.
const LOCK_PAUSES: [u64; 5] = [8, 12, 20, 40, 80];
/// For so long after one batch has met a conflict or a lock, all are inspected first.
const WARINESS: Duration = Duration::from_secs(1);

type Verdict = Result<(), Refusal>;

struct Job {
    staged: Staged,
    /// The rows go back with the verdict, in case they are to be tried again.
    reply: oneshot::Sender<(Verdict, Staged)>,
}

pub(super) struct Committer(UnboundedSender<Job>);

struct Desk {
    connections: Connections,
    listener: Arc<Listener>,
    wary_until: Mutex<Instant>,
}

impl Committer {
    pub(super) fn start(connections: &Connections, listener: &Arc<Listener>) -> Self {
        let (jobs, inbox) = unbounded_channel();
        let (connections, listener) = (connections.clone(), listener.clone());
        let desk = Desk { connections, listener, wary_until: Mutex::new(Instant::now()) };
        tokio::spawn(gather(inbox, Arc::new(desk)));
        Self(jobs)
    }

    pub(super) async fn write(&self, mut staged: Staged) -> Verdict {
        let gone = || Error::Statement("the task that writes to PostgreSQL has ended".to_owned());
        let mut pauses = LOCK_PAUSES.into_iter();
        loop {
            let (reply, answer) = oneshot::channel();
            self.0.send(Job { staged, reply }).map_err(|_| gone())?;
            let verdict;
            (verdict, staged) = answer.await.map_err(|_| gone())?;
            match (&verdict, pauses.next()) {
                // Random, so that two that have each locked what the other needs do not meet again.
                (Err(Refusal::Locked(_)), Some(pause)) => {
                    sleep(Duration::from_millis(pause + fastrand::u64(..pause / 2))).await;
                }
                _ => return verdict,
            }
        }
    }
}

async fn gather(mut inbox: UnboundedReceiver<Job>, desk: Arc<Desk>) {
    let transactions = Arc::new(Semaphore::new(TRANSACTIONS as usize));
    while let Some(first) = inbox.recv().await {
        if inbox.len() < PLENTY {
            drop(timeout(PATIENCE, transactions.acquire_many(TRANSACTIONS)).await);
        }
        let permit = transactions.clone().acquire_owned().await;
        let (mut rows, mut batch) = (first.staged.len(), vec![first]);
        while rows < MOST_ROWS
            && let Ok(job) = inbox.try_recv()
        {
            rows += job.staged.len();
            batch.push(job);
        }
        let desk = desk.clone();
        tokio::spawn(async move {
            desk.settle(batch).await;
            drop(permit);
        });
    }
}

impl Desk {
    /// A refusal does not say whose row it was. An inspection finds the aggregates that are stale or
    /// locked. For any other cause the batch is halved, until one commit is left.
    async fn settle(&self, batch: Vec<Job>) {
        let (inspect, (alone, shared)): (_, (Vec<_>, _)) =
            (self.is_wary(), batch.into_iter().partition(|job| job.staged.alone));
        let batches = alone.into_iter().map(|job| vec![job]).chain([shared]);
        let mut batches: Vec<_> =
            batches.filter(|it| !it.is_empty()).map(|it| (it, inspect)).collect();
        while let Some((mut batch, inspect)) = batches.pop() {
            let mut later = Vec::new();
            let written = self.transact(&mut batch, inspect.then_some(&mut later)).await;
            batches.extend((!later.is_empty()).then_some((later, true)));
            let verdict = match written {
                Ok(()) => Ok(()),
                Err(Failure::Revoked(worker)) => {
                    let fenced = batch.extract_if(.., |job| job.staged.worker == Some(worker));
                    answer(fenced, &Err(Refusal::Fenced));
                    batches.extend((!batch.is_empty()).then_some((batch, inspect)));
                    continue;
                }
                Err(Failure::OfAll(refusal)) => Err(refusal),
                Err(Failure::OfSome(Refusal::Stale(named) | Refusal::Locked(named)))
                    if !inspect && (batch.len() > 1 || named.is_empty()) =>
                {
                    batches.push((batch, true));
                    continue;
                }
                Err(Failure::OfSome(refusal)) if batch.len() == 1 => Err(refusal),
                Err(Failure::OfSome(_)) => {
                    batches.push((batch.split_off(batch.len() / 2), inspect));
                    batches.push((batch, inspect));
                    continue;
                }
            };
            if batch.iter().any(|job| job.staged.enqueues) {
                self.listener.wake();
            }
            answer(batch, &verdict);
        }
    }

    /// With a list for `later` it inspects first, and leaves in `batch` only what it then writes.
    async fn transact(
        &self,
        batch: &mut Vec<Job>,
        later: Option<&mut Vec<Job>>,
    ) -> Result<(), Failure> {
        let mut transaction = SharedTransaction::new(&self.connections, &staged(batch)).await?;
        if let Some(later) = later {
            let findings = transaction.inspect(&staged(batch)).await?;
            for (job, finding) in std::mem::take(batch).into_iter().zip(findings) {
                match finding {
                    Finding::Ready => batch.push(job),
                    Finding::Overlaps => later.push(job),
                    Finding::Refused(refusal) => {
                        *self.wary_until() = Instant::now() + WARINESS;
                        answer([job], &Err(refusal));
                    }
                }
            }
        }
        transaction.write(&staged(batch)).await
    }

    fn is_wary(&self) -> bool {
        Instant::now() < *self.wary_until()
    }

    fn wary_until(&self) -> std::sync::MutexGuard<'_, Instant> {
        self.wary_until.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn staged(batch: &[Job]) -> Vec<&Staged> {
    batch.iter().map(|job| &job.staged).collect()
}

fn answer(jobs: impl IntoIterator<Item = Job>, verdict: &Verdict) {
    for Job { staged, reply } in jobs {
        // The caller may have stopped waiting.
        let _ = reply.send((verdict.clone(), staged));
    }
}
