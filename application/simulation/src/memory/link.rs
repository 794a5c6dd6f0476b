//! One process's connection to the memory. This is where it is delayed, and where it crashes.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::task::Poll;
use std::time::Duration;

use async_trait::async_trait;
use fastrand::Rng;
use ladework_bus::ports::{Capability, CommandFilter, CommandRecord, CommandState, Commit};
use ladework_bus::ports::{CommitError, Envelope, KeyHolder, Ledger, Loaded, RecordedEvent};
use ladework_bus::ports::{Refused, Repository, Stats, Store, Throughput};
use ladework_bus::{Fault, Outcome, Subject, Tenant};
use ladework_model::Sealer;
use tokio::sync::Notify;
use uuid::Uuid;

use super::Memory;
use crate::lock;
use crate::story::Mishap;

pub(super) struct Link {
    memory: Arc<Memory>,
    mishap: Option<Mishap>,
    /// `None` if it is never delayed by chance.
    luck: Option<Mutex<Rng>>,
    has_crashed: AtomicBool,
    pub(super) crash: Arc<Notify>,
}

impl Link {
    pub(super) fn new(memory: Arc<Memory>, mishap: Option<Mishap>, luck: u32) -> Self {
        let luck = (luck != 0).then(|| Mutex::new(Rng::with_seed(luck.into())));
        Self { memory, mishap, luck, has_crashed: AtomicBool::new(false), crash: Arc::default() }
    }

    async fn write<T>(&self, write: impl FnOnce() -> T) -> T {
        self.linger(1).await;
        self.crash_if(Mishap::CrashBeforeCommit).await;
        let written = write();
        self.crash_if(Mishap::CrashAfterCommit).await;
        self.linger(0).await;
        written
    }

    /// Lets the other tasks take some turns.
    async fn linger(&self, least: u32) {
        let mut turns = least + self.luck.as_ref().map_or(0, |luck| lock(luck).u32(..4));
        std::future::poll_fn(|task| {
            let Some(left) = turns.checked_sub(1) else { return Poll::Ready(()) };
            turns = left;
            task.waker().wake_by_ref();
            Poll::Pending
        })
        .await;
    }

    /// After a crash no task of the process gets any further.
    async fn crash_if(&self, moment: Mishap) {
        if self.mishap == Some(moment) || self.has_crashed.load(Relaxed) {
            self.has_crashed.store(true, Relaxed);
            self.crash.notify_one();
            std::future::pending::<()>().await;
        }
    }
}

#[async_trait]
impl Store for Link {
    fn supports(&self, _: Capability) -> bool {
        true
    }

    async fn commit(&self, commit: &Commit) -> Result<(), CommitError> {
        self.commit_chain(std::slice::from_ref(commit)).await.map_err(|refused| refused.error)
    }

    async fn commit_chain(&self, commits: &[Commit]) -> Result<(), Refused> {
        self.write(|| self.memory.commit(commits)).await
    }

    async fn enqueue(&self, commands: Vec<Envelope>) -> Result<Vec<Option<KeyHolder>>, Fault> {
        let enqueue = |command: Envelope| {
            let mut books = self.memory.books();
            if let Some(key) = &command.key {
                if let Some(first) = books.keys.get(key) {
                    return Some(holder(first));
                }
                let pending = CommandRecord::new(command.clone(), CommandState::Pending);
                books.keys.insert(key.clone(), pending);
            }
            books.enqueue(command);
            None
        };
        Ok(self.write(|| commands.into_iter().map(enqueue).collect()).await)
    }

    async fn key_holder(&self, key: &str) -> Result<Option<KeyHolder>, Fault> {
        Ok(self.memory.books().keys.get(key).map(holder))
    }

    async fn tenants(&self) -> Result<Vec<Tenant>, Fault> {
        let all = self.memory.aggregates.all(|subject| subject.tenant().is_some());
        let mut tenants: Vec<_> = all.iter().filter_map(|it| it.0.tenant()?.parse().ok()).collect();
        tenants.dedup();
        Ok(tenants)
    }
}

fn holder(record: &CommandRecord) -> KeyHolder {
    KeyHolder::new(record.envelope.id, record.envelope.fingerprint.clone())
}

#[async_trait]
impl Repository for Link {
    async fn load(&self, aggregate: &str, keys: &[&str]) -> Result<Vec<Loaded>, Fault> {
        self.memory.aggregates.repository().load(aggregate, keys).await
    }

    async fn history(&self, subject: &Subject) -> Result<Vec<RecordedEvent>, Fault> {
        self.memory.aggregates.repository().history(subject).await
    }

    fn sealer(&self) -> &dyn Sealer {
        self.memory.aggregates.repository().sealer()
    }
}

/// A repeated key needs the first reply. The rest is for operators, and a story has none.
#[async_trait]
impl Ledger for Link {
    async fn command(&self, id: Uuid) -> Result<Option<CommandRecord>, Fault> {
        Ok(self.memory.books().keys.values().find(|it| it.envelope.id == id).cloned())
    }

    async fn ping(&self) -> Result<(), Fault> {
        Ok(())
    }

    async fn stats(&self) -> Result<Stats, Fault> {
        Err(no_ledger())
    }

    async fn throughput(&self, _: Duration, _: u32) -> Result<Vec<Throughput>, Fault> {
        Err(no_ledger())
    }

    async fn commands(&self, _: &CommandFilter) -> Result<Vec<CommandRecord>, Fault> {
        Err(no_ledger())
    }

    async fn retry(&self, _: Uuid) -> Outcome<()> {
        Err(no_ledger().into())
    }

    async fn discard(&self, _: Uuid) -> Outcome<()> {
        Err(no_ledger().into())
    }
}

fn no_ledger() -> Fault {
    Fault::new("a simulation keeps no ledger")
}
