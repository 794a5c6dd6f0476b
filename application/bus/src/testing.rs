//! Given, when, then: tests a handler with no database.
//!
//! The [crate's example](crate) shows a [`Scenario`] at work.

mod memory;
mod process;
mod registry;
#[doc(hidden)]
pub mod stage;
mod then;

use std::marker::PhantomData;
use std::sync::Arc;

use chrono::{DateTime, Utc};
use foldhash::HashMap;
use ladework_model::{Aggregate, Id};
use uuid::Uuid;

use self::memory::Memory;
pub use self::process::Drained;
pub use self::registry::check_registry;
pub use self::then::Then;
use crate::clock::now;
use crate::erased::{CommandRoute, QueryRoute};
use crate::executor::Typed;
use crate::ports::{Envelope, Snapshot};
use crate::{Answer, Caller, Command, Executor, Fault, Handle, Outcome, Problem, Query};
use crate::{Registry, Subject, View};

/// A context, its middleware and subscribers, and some aggregates in memory.
#[must_use]
pub struct Scenario<X> {
    executor: Executor,
    memory: Arc<Memory>,
    /// The memory's aggregates again, so that they can be borrowed.
    aggregates: HashMap<Subject, Snapshot>,
    now: DateTime<Utc>,
    caller: Caller,
    context: PhantomData<X>,
}

impl<X: Send + Sync + 'static> Scenario<X> {
    /// A scenario in which nothing exists yet.
    ///
    /// # Panics
    /// If the registry has a name twice.
    pub fn new(context: X, registry: Registry<X>) -> Self {
        let catalog = registry.into_catalog().unwrap_or_else(|error| panic!("{error}"));
        let memory = Arc::<Memory>::default();
        Self {
            executor: Executor::new(Arc::new(context), catalog, memory.clone(), memory.clone()),
            memory,
            aggregates: HashMap::default(),
            now: now(),
            caller: Caller::default(),
            context: PhantomData,
        }
    }

    /// This aggregate exists, in the tenant of the [caller](Self::by). Events that it has recorded so far are dropped.
    pub fn given<A: Aggregate>(mut self, mut aggregate: A) -> Self {
        aggregate.take_events();
        let subject = Subject::of(aggregate.id()).within(self.caller.tenant());
        let snapshot = Snapshot::new(Arc::new(aggregate), 1);
        self.memory.kept().aggregates.insert(subject.clone(), snapshot.clone());
        self.aggregates.insert(subject, snapshot);
        self
    }

    /// Handlers see this time.
    pub fn at(self, now: DateTime<Utc>) -> Self {
        Self { now, ..self }
    }

    /// The time that handlers see.
    pub fn now(&self) -> DateTime<Utc> {
        self.now
    }

    /// Messages come from this caller.
    pub fn by(self, caller: Caller) -> Self {
        Self { caller, ..self }
    }

    /// Runs a command. If it succeeds, later messages see its changes. Its follow-ups wait for
    /// [`drain`](Self::drain).
    pub async fn when<C: Command>(&mut self, command: C) -> Then<C::Reply>
    where
        X: Handle<C>,
    {
        let id = Uuid::now_v7();
        let subject = command.subject().unwrap_or_else(|| Subject::new(C::NAME, id));
        let envelope =
            Envelope::new(id, C::NAME.into(), C::VERSION, subject, String::new(), self.now)
                .sent_by(self.caller.clone());
        let route = CommandRoute::of::<X, C>();
        let ended = self.executor.run_alone(&route, &command, &envelope, self.now).await;
        self.aggregates.clone_from(&self.memory.kept().aggregates);
        match ended.unwrap_or_else(|setback| Err(Fault::from(setback).into())) {
            Ok(Typed { reply, events, follow_ups }) => {
                Then { outcome: reply.into_typed(), events, follow_ups }
            }
            Err(failure) => Then { outcome: Err(failure), events: vec![], follow_ups: vec![] },
        }
    }

    /// Answers a query.
    pub async fn ask<Q: Query>(&self, query: Q) -> Outcome<Q::Reply>
    where
        X: Answer<Q>,
    {
        let route = QueryRoute::of::<X, Q>();
        self.executor.answer(&route, &query, &self.caller, self.now).await?.into_typed()
    }

    /// What a query is given, to read a list or a projection with.
    pub fn view(&self) -> View {
        self.executor.view(&self.caller, self.now)
    }

    /// Whether the aggregate exists now.
    pub fn has<A: Aggregate>(&self, id: &Id<A>) -> bool {
        self.aggregates.contains_key(&Subject::of(id).within(self.caller.tenant()))
    }

    /// An aggregate of the caller's tenant, as it is now.
    ///
    /// # Panics
    /// If it does not exist.
    #[track_caller]
    pub fn aggregate<A: Aggregate>(&self, id: &Id<A>) -> &A {
        let subject = Subject::of(id).within(self.caller.tenant());
        let found = self.aggregates.get(&subject).and_then(|it| it.state.downcast_ref());
        found.unwrap_or_else(|| panic!("{}", Problem::not_found(&subject)))
    }
}
