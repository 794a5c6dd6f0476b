//! Given, when, then: tests a handler with no database.
//!
//! The [crate's example](crate) shows a [`Scenario`] at work.

use std::any::Any;
use std::sync::Arc;

use async_trait::async_trait;
use chrono::{DateTime, Utc};
use foldhash::HashMap;
use ladework_model::{Aggregate, AnyEvent, Event, Id, Sealer, Writing};
use uuid::Uuid;

use crate::catalog::Catalog;
use crate::dispatcher::{Unsealed, answer, now};
use crate::erased::{CommandRoute, QueryRoute};
use crate::follow_ups::FollowUp;
use crate::middleware::{Call, Purpose};
use crate::ports::{Envelope, Loaded, RecordedEvent, Repository, Snapshot};
use crate::{Answer, Caller, Command, Failure, Fault, Handle, Outcome, Problem, Query};
use crate::{Registry, Subject, UnitOfWork, View};

/// A context, its middleware and subscribers, and some aggregates in memory.
#[must_use]
pub struct Scenario<X> {
    context: X,
    catalog: Arc<Catalog>,
    memory: Arc<Memory>,
    now: DateTime<Utc>,
    caller: Caller,
}

impl<X: Send + Sync + 'static> Scenario<X> {
    /// A scenario in which nothing exists yet.
    ///
    /// # Panics
    /// If the registry has a name twice.
    pub fn new(context: X, registry: Registry<X>) -> Self {
        let catalog = registry.into_catalog().unwrap_or_else(|error| panic!("{error}"));
        Self { context, catalog, memory: Arc::default(), now: now(), caller: Caller::default() }
    }

    /// This aggregate exists. Events that it has recorded so far are dropped.
    pub fn given<A: Aggregate>(mut self, mut aggregate: A) -> Self {
        aggregate.take_events();
        let subject = Subject::of(aggregate.id());
        let snapshot = Snapshot::new(Arc::new(aggregate), 1);
        Arc::make_mut(&mut self.memory).aggregates.insert(subject, snapshot);
        self
    }

    /// Handlers see this time.
    pub fn at(self, now: DateTime<Utc>) -> Self {
        Self { now, ..self }
    }

    /// Messages come from this caller.
    pub fn by(self, caller: Caller) -> Self {
        Self { caller, ..self }
    }

    /// Runs a command. If it succeeds, later messages see its changes. Follow-ups are not run.
    pub async fn when<C: Command>(&mut self, command: C) -> Then<C::Reply>
    where
        X: Handle<C>,
    {
        let (mut events, mut follow_ups) = (Vec::new(), Vec::new());
        let outcome = async {
            let id = Uuid::now_v7();
            let subject = command.subject().unwrap_or_else(|| Subject::new(C::NAME, id));
            let envelope = Envelope {
                caller: self.caller.clone(),
                ..Envelope::new(id, C::NAME.into(), C::VERSION, subject, String::new(), self.now)
            };
            let (route, call) =
                (CommandRoute::of::<X, C>(), Call::of(&envelope, &command, Purpose::Run));
            let mut work = UnitOfWork::new(self.memory.clone());
            work.begin(self.now);
            let (reply, effects) =
                self.catalog.execute(&self.context, &route, call, &mut work).await?;
            drop(work);
            Arc::make_mut(&mut self.memory).apply(&effects, self.now)?;
            events.extend(effects.events.into_iter().map(|(_, event)| event));
            follow_ups = effects.follow_ups.commands;
            reply.into_typed()
        };
        Then { outcome: outcome.await, events, follow_ups }
    }

    /// Answers a query.
    pub async fn ask<Q: Query>(&self, query: Q) -> Outcome<Q::Reply>
    where
        X: Answer<Q>,
    {
        let (repository, catalog) = (self.memory.clone(), self.catalog.clone());
        let view = View { repository, catalog, now: self.now };
        let route = QueryRoute::of::<X, Q>();
        answer(&self.context, &route, &query, &self.caller, &view).await?.into_typed()
    }

    /// An aggregate as it is now.
    ///
    /// # Panics
    /// If it does not exist.
    #[track_caller]
    pub fn aggregate<A: Aggregate>(&self, id: &Id<A>) -> &A {
        let subject = Subject::of(id);
        let found = self.memory.aggregates.get(&subject).and_then(|it| it.state.downcast_ref());
        found.unwrap_or_else(|| panic!("{}", Problem::not_found(&subject)))
    }
}

/// What a command did.
pub struct Then<R> {
    outcome: Outcome<R>,
    events: Vec<AnyEvent>,
    follow_ups: Vec<FollowUp>,
}

impl<R: std::fmt::Debug> Then<R> {
    /// Its reply, rejection or fault.
    pub fn outcome(&self) -> &Outcome<R> {
        &self.outcome
    }

    /// Its reply.
    ///
    /// # Panics
    /// If it did not succeed.
    #[track_caller]
    pub fn succeeded(&self) -> &R {
        match &self.outcome {
            Ok(reply) => reply,
            Err(failure) => panic!("expected the command to succeed, but: {failure}"),
        }
    }

    /// Its rejection.
    ///
    /// # Panics
    /// Unless it was rejected with this code.
    #[track_caller]
    pub fn rejected(&self, code: &str) -> &Problem {
        match &self.outcome {
            Err(Failure::Rejected(problem)) if problem.code() == code => problem,
            other => panic!("expected a rejection as {code}, but got {other:?}"),
        }
    }

    /// The names of all its events, in order.
    pub fn event_names(&self) -> Vec<&'static str> {
        self.events.iter().map(AnyEvent::name).collect()
    }

    /// Its events of one type.
    pub fn events<E: Event>(&self) -> Vec<&E> {
        self.events.iter().filter_map(AnyEvent::downcast_ref).collect()
    }

    /// The commands of one type that it or its subscribers enqueued, each with its time if delayed.
    pub fn follow_ups<C: Command>(&self) -> Vec<(&C, Option<DateTime<Utc>>)> {
        let all = self.follow_ups.iter();
        all.filter_map(|next| Some(((&*next.command as &dyn Any).downcast_ref()?, next.run_at)))
            .collect()
    }
}

#[derive(Clone, Default)]
struct Memory {
    aggregates: HashMap<Subject, Snapshot>,
    events: Vec<RecordedEvent>,
}

impl Memory {
    fn apply(&mut self, effects: &crate::work::Effects, now: DateTime<Utc>) -> Outcome<()> {
        let mut added = effects.changes.iter().filter(|change| change.before.is_none());
        if let Some(taken) = added.find(|change| self.aggregates.contains_key(&change.subject)) {
            return Err(Problem::already_exists(&taken.subject).into());
        }
        for (subject, event) in &effects.events {
            let payload = event.json(&Writing::stored().sealer(&Unsealed)).map_err(Fault::new)?;
            let (id, name) = (Uuid::now_v7(), event.name().into());
            let recorded = RecordedEvent::new(id, subject.clone(), name, payload, now);
            self.events.push(RecordedEvent { version: event.version(), ..recorded });
        }
        let saved = effects.changes.iter().cloned();
        self.aggregates.extend(saved.filter_map(|change| Some((change.subject, change.after?))));
        Ok(())
    }
}

#[async_trait]
impl Repository for Memory {
    async fn load(&self, aggregate: &str, keys: &[&str]) -> Result<Vec<Loaded>, Fault> {
        let find = |key| Ok(self.aggregates.get(&Subject::new(aggregate, key)).cloned());
        Ok(keys.iter().map(find).collect())
    }

    async fn history(&self, subject: &Subject) -> Result<Vec<RecordedEvent>, Fault> {
        Ok(self.events.iter().filter(|event| event.subject == *subject).cloned().collect())
    }

    fn sealer(&self) -> &dyn Sealer {
        &Unsealed
    }
}
