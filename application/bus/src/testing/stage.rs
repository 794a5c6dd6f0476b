//! What `ladework-simulation` needs of the bus's insides. Not a supported interface.

use std::any::Any;
use std::sync::Arc;

use futures_util::FutureExt;
use ladework_model::{Reading, Sealer};

use super::memory::Memory;
use crate::catalog::Catalog;
pub use crate::clock::Pretence;
use crate::clock::now;
use crate::dispatcher::Unsealed;
use crate::erased::{AnyData, Read, read_input};
use crate::executor::Journal;
use crate::ports::{Commit, CommitError, Repository, Snapshot, Store};
use crate::{Accepted, Caller, Dispatcher, DuplicateName, Failure, Fault, Options, Outcome};
use crate::{Payload, Registry, Subject};

/// Leaves secrets as they are.
pub const UNSEALED: &dyn Sealer = &Unsealed;

/// A finished registry, from which any number of buses can be made.
#[derive(Clone)]
pub struct Stage(Arc<Catalog>);

/// A scenario's aggregates and events, without its queue. Clones share them.
#[derive(Clone)]
pub struct Aggregates(Arc<Memory>);

impl Stage {
    /// Finishes the registry.
    pub fn new<X>(registry: Registry<X>) -> Result<Self, DuplicateName> {
        registry.into_catalog().map(Self)
    }

    /// None yet.
    pub fn aggregates(&self) -> Aggregates {
        Aggregates(Arc::default())
    }

    /// A bus whose handlers read from `aggregates`, and that commits to `store`.
    pub fn dispatcher(
        &self,
        context: Arc<dyn Any + Send + Sync>,
        aggregates: &Aggregates,
        store: Arc<dyn Store>,
    ) -> Dispatcher {
        Dispatcher::new(context, self.0.clone(), store).reading_from(aggregates.0.clone())
    }
}

impl Aggregates {
    /// Reads them.
    pub fn repository(&self) -> &dyn Repository {
        &*self.0
    }

    /// One of them.
    pub fn get(&self, subject: &Subject) -> Option<Snapshot> {
        self.0.kept().aggregates.get(subject).cloned()
    }

    /// Those that are wanted, by subject.
    pub fn all(&self, wanted: impl Fn(&Subject) -> bool) -> Vec<(Subject, Snapshot)> {
        let kept = self.0.kept();
        let found = kept.aggregates.iter().filter(|(subject, _)| wanted(subject));
        let mut found: Vec<_> = found.map(|(subject, it)| (subject.clone(), it.clone())).collect();
        found.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
        found
    }

    /// Saves the changes and the events of a commit, without checking what it read.
    pub fn write(&self, commit: &Commit) -> Result<(), CommitError> {
        let written = self.0.write(std::slice::from_ref(commit)).now_or_never();
        let mut kept = self.0.kept();
        kept.queue.clear();
        kept.calls.clear();
        written.ok_or_else(|| Fault::new("the memory did not answer"))?.map_err(|it| it.error)
    }
}

/// The names of the registered commands, internal ones included, in no particular order.
pub fn commands(bus: &Dispatcher) -> impl Iterator<Item = &'static str> {
    bus.executor().catalog.commands.keys().copied()
}

/// As [`Dispatcher::accept`], for a payload in stored form.
pub fn accept(bus: &Dispatcher, name: &str, stored: &str, options: Options) -> Outcome<Accepted> {
    let catalog = &bus.executor().catalog;
    let route = catalog.commands.get(name).ok_or_else(|| catalog.unknown(name, true))?.route;
    bus.accept_typed(route, read_stored(route.read, stored)?, options)
}

/// As [`Dispatcher::ask`], for a payload in stored form. The outer error is that of the payload.
pub async fn ask(
    bus: &Dispatcher,
    name: &str,
    stored: &str,
    caller: &Caller,
) -> Outcome<Outcome<String>> {
    let catalog = &bus.executor().catalog;
    let route = catalog.queries.get(name).ok_or_else(|| catalog.unknown(name, false))?;
    let query = read_stored(route.read, stored)?;
    let answer = bus.executor().answer(route, &*query, caller, now()).await;
    Ok(answer.and_then(|reply| Ok(reply.api_json()?)))
}

/// What a caller would send for a command in stored form, if there is a text that reads as it does.
pub fn as_input(bus: &Dispatcher, name: &str, stored: &str) -> Option<String> {
    let read = bus.executor().catalog.commands.get(name)?.route.read;
    let command = read_stored(read, stored).ok()?;
    let whole = command.stored_json(UNSEALED).ok()?;
    let reads_the_same = |text: &String| {
        let again = read_input(read, Payload::Json(text), chrono::DateTime::UNIX_EPOCH);
        again.is_ok_and(|again| again.stored_json(UNSEALED).is_ok_and(|it| it == whole))
    };
    [stored.to_owned(), whole.clone(), command.api_json().ok()?].into_iter().find(reads_the_same)
}

fn read_stored(read: Read, stored: &str) -> Outcome<Box<dyn AnyData>> {
    let message = read(Reading::stored().sealer(UNSEALED).at(now()), Payload::Json(stored));
    message.map_err(|why| Failure::rejected("invalid_input", why.to_string()))
}
