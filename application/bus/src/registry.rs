//! The list of everything that a context handles.

use std::any::TypeId;
use std::marker::PhantomData;
use std::sync::Arc;

use ladework_model::{Event, Status};

use crate::List;
use crate::catalog::{Catalog, Registered};
use crate::erased::{CallRoute, CommandRoute, QueryRoute};
use crate::inbox::Receiver;
use crate::middleware::{Middleware, RetryOnConflict, Timeout, Trace};
use crate::ports::{Declaration, Projection};
use crate::{Answer, Command, FollowUps, Handle, MessageInfo, Outcome, Query, Schedule};
use crate::{Answered, Call, CloudEvent, Failed, Message, Perform, Policy};

/// The messages, subscribers and middleware of the context `X`.
///
/// One line here puts a command on the bus, the queue, the command line and the HTTP API.
#[must_use]
pub struct Registry<X> {
    catalog: Catalog,
    duplicate: Option<&'static str>,
    context: PhantomData<fn(X)>,
}

/// Two messages, events or schedules of one registry have the same name.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the name {0} is registered twice; remove one of them, or give it another name")]
pub struct DuplicateName(&'static str);

impl<X> Registry<X> {
    /// A registry with the usual middleware: [`Trace`], [`RetryOnConflict`], and a [`Timeout`] of
    /// 30 seconds.
    pub fn standard() -> Self {
        Self::empty()
            .middleware(Trace)
            .middleware(RetryOnConflict::default())
            .middleware(Timeout::default())
    }

    /// A registry with no middleware.
    pub fn empty() -> Self {
        Self { catalog: Catalog::default(), duplicate: None, context: PhantomData }
    }

    /// Adds a command. It does not compile unless the context handles it.
    pub fn command<C: Command>(mut self) -> Self
    where
        X: Handle<C>,
    {
        self.list(MessageInfo::of::<C>(Some(C::VERSION)));
        self.route::<C>(false)
    }

    /// Adds a command that is a step of the program's own. Handlers enqueue it, and operators
    /// can send it from the command line and the console. It is not in the HTTP API.
    pub fn internal<C: Command>(mut self) -> Self
    where
        X: Handle<C>,
    {
        let mut info = MessageInfo::of::<C>(Some(C::VERSION));
        info.is_internal = true;
        self.list(info);
        self.route::<C>(true)
    }

    /// Adds a call. It does not compile unless the context performs it and handles its answer.
    pub fn call<C: Call>(mut self) -> Self
    where
        X: Perform<C> + Handle<Answered<C>>,
    {
        self.catalog.calls.insert(C::NAME, CallRoute::of::<X, C>());
        self.name::<C>().route::<Answered<C>>(true)
    }

    /// Enqueues a [`Failed`] whenever a `C` that another command started is rejected or dies.
    pub fn on_failure<C: Command>(mut self) -> Self
    where
        X: Handle<Failed<C>>,
    {
        self.catalog.failures.insert(C::NAME, Failed::<C>::NAME);
        self.route::<Failed<C>>(true)
    }

    /// Adds a query. It does not compile unless the context answers it.
    pub fn query<Q: Query>(mut self) -> Self
    where
        X: Answer<Q>,
    {
        self.catalog.queries.insert(Q::NAME, QueryRoute::of::<X, Q>());
        self.list(MessageInfo::of::<Q>(None));
        self.name::<Q>()
    }

    /// Adds a query that lists what an operator should see to, such as stuck processes. The console
    /// asks it with no input, and shows its answer on the front page.
    pub fn watch<Q: Query>(mut self) -> Self
    where
        X: Answer<Q>,
    {
        self.catalog.watched.push(Q::NAME);
        self.query::<Q>()
    }

    /// Says which type an event's name stands for. An `#[event]` registers itself, so this is needed
    /// only if two in one program have the same name, or if [`Event`] is implemented by hand.
    pub fn event<E: Event>(mut self) -> Self {
        let taken = !self.catalog.events.choose::<E>();
        self.note(E::NAME, taken)
    }

    /// Calls `subscriber` for every `E`, before the commit. If it fails, so does the command.
    pub fn subscribe<E: Event>(
        mut self,
        subscriber: impl Fn(&E, &mut FollowUps) -> Outcome<()> + Send + Sync + 'static,
    ) -> Self {
        self.catalog.subscribers.entry(E::NAME).or_default().push(Box::new(move |event, next| {
            event.downcast_ref().map_or(Ok(()), |event| subscriber(event, next))
        }));
        self
    }

    /// Makes a command of each event of this type that another context or service publishes. A `*`
    /// at the end of `source` stands for anything. The command must be in the registry too.
    ///
    /// `CloudEvent::data::<C>` takes the event's data as the command. If `translate` fails, the
    /// message is kept as a dead command named `UnreadEvent`, and can be retried.
    pub fn receive<C: Command>(
        mut self,
        source: &'static str,
        kind: &'static str,
        translate: impl Fn(&CloudEvent) -> Outcome<C> + Send + Sync + 'static,
    ) -> Self
    where
        X: Handle<C>,
    {
        let taken = self.catalog.receivers.iter().any(|it| (it.source, it.kind) == (source, kind));
        self.catalog.receivers.push(Receiver {
            source,
            kind,
            route: CommandRoute::of::<X, C>(),
            translate: Box::new(move |event| Ok(Box::new(translate(event)?))),
        });
        self.note(kind, taken)
    }

    /// Adds a status, so that the console draws its table.
    pub fn status<S: Status>(mut self) -> Self {
        self.catalog.machines.push(S::machine());
        self
    }

    /// Enqueues `command` at the times of a cron expression, in UTC, once across all workers.
    ///
    /// A worker refuses to start if it cannot read the expression.
    pub fn schedule<C: Command>(self, name: &'static str, cron: &str, command: C) -> Self
    where
        X: Handle<C>,
    {
        self.add_schedule(Schedule::new(name, cron, command, false))
    }

    /// As [`schedule`](Self::schedule), and besides once in each tenant that has an aggregate.
    pub fn schedule_for_each_tenant<C>(self, name: &'static str, cron: &str, command: C) -> Self
    where
        C: Command,
        X: Handle<C>,
    {
        self.add_schedule(Schedule::new(name, cron, command, true))
    }

    /// Restricts the callers that have a claim to what is their own. See [`Policy`].
    pub fn policy(mut self, policy: Policy) -> Self {
        self.catalog.policies.0.push(policy);
        self
    }

    /// Keeps [`Sums`](crate::Sums) or [`Rows`](crate::Rows) up, in the commits of their aggregates.
    ///
    /// # Panics
    /// If another projection has its name, if its key has no order, or if its values cannot be added.
    pub fn projection(mut self, projection: impl Into<Projection>) -> Self {
        let (new, all) = (projection.into(), &self.catalog.projections);
        let name = new.name();
        assert!(all.iter().all(|it| it.name() != name), "two projections are named {name}");
        self.catalog.projections = all.iter().cloned().chain([new]).collect();
        self
    }

    /// Keeps up the text that a [list](crate::list) searches, as a projection.
    ///
    /// # Panics
    /// If the list has no `search`.
    pub fn searchable<L: List>(self) -> Self {
        let Declaration { name, search, .. } = L::declaration();
        let texts = search.unwrap_or_else(|| panic!("the list {name} declares no `search`"));
        // Lists that search the same fields share it.
        let is_kept = self.catalog.projections.iter().any(|it| it.name() == texts.name());
        if is_kept { self } else { self.projection(texts) }
    }

    /// Wraps every handler. Middleware that is added first runs outermost.
    pub fn middleware(mut self, middleware: impl Middleware) -> Self {
        self.catalog.middleware.push(Box::new(middleware));
        self
    }

    fn list(&mut self, info: MessageInfo) {
        self.catalog.messages.extend((!info.is_internal).then(|| info.clone()));
        self.catalog.for_operators.push(info);
    }

    fn add_schedule(mut self, schedule: Schedule) -> Self {
        let name = schedule.name();
        let taken = self.catalog.schedules.iter().any(|other| other.name() == name);
        self.catalog.schedules.push(schedule);
        self.note(name, taken)
    }

    fn route<C: Command>(mut self, is_internal: bool) -> Self
    where
        X: Handle<C>,
    {
        let route = Registered::new(CommandRoute::of::<X, C>(), is_internal);
        self.catalog.commands.insert(C::NAME, route);
        self.name::<C>()
    }

    fn name<M: Message>(mut self) -> Self {
        let taken = self.catalog.types.iter().any(|(name, _)| *name == M::NAME);
        self.catalog.types.push((M::NAME, TypeId::of::<M>()));
        self.note(M::NAME, taken)
    }

    fn note(mut self, name: &'static str, taken: bool) -> Self {
        self.duplicate = self.duplicate.or(taken.then_some(name));
        self
    }

    pub(crate) fn into_catalog(self) -> Result<Arc<Catalog>, DuplicateName> {
        self.duplicate.map_or(Ok(Arc::new(self.catalog)), |name| Err(DuplicateName(name)))
    }
}

impl<X> std::fmt::Debug for Registry<X> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.catalog.messages.iter().map(MessageInfo::name)).finish()
    }
}
