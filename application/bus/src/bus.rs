//! The typed bus.

use std::sync::Arc;

use crate::clock::now;
use crate::erased::{CommandRoute, QueryRoute};
use crate::ports::Store;
use crate::{Accepted, Answer, Caller, Command, Dispatcher, DuplicateName, Enqueued, Handle};
use crate::{Options, Outcome, Query, Registry, Sent};

/// Sends commands and queries to the handlers of the context `X`. Clones share everything.
///
/// A message that `X` does not handle is a compile error.
#[derive(Debug)]
pub struct Bus<X> {
    context: Arc<X>,
    dispatcher: Dispatcher,
}

impl<X: Send + Sync + 'static> Bus<X> {
    /// Puts a context and its registry on a database.
    pub fn new(
        context: X,
        registry: Registry<X>,
        store: impl Store,
    ) -> Result<Self, DuplicateName> {
        let context = Arc::new(context);
        let dispatcher =
            Dispatcher::new(context.clone(), registry.into_catalog()?, Arc::new(store));
        Ok(Self { context, dispatcher })
    }

    /// The struct that the handlers are implemented on.
    pub fn context(&self) -> &X {
        &self.context
    }

    /// The same bus by name, for the command line, the HTTP API and workers.
    pub fn dispatcher(&self) -> &Dispatcher {
        &self.dispatcher
    }

    /// Runs a command now, commits it and returns its reply.
    pub async fn send<C: Command>(&self, command: C) -> Outcome<C::Reply>
    where
        X: Handle<C>,
    {
        Ok(self.send_with(command, Options::new()).await?.reply)
    }

    /// As [`send`](Self::send), with a key or a caller.
    pub async fn send_with<C: Command>(
        &self,
        command: C,
        options: Options,
    ) -> Outcome<Sent<C::Reply>>
    where
        X: Handle<C>,
    {
        let sent = self.dispatcher.send_any(self.accept(command, options)?).await?;
        Ok(Sent { id: sent.id, reply: sent.reply.into_typed()?, duplicate: sent.duplicate })
    }

    /// Enqueues a command for a worker.
    pub async fn enqueue<C: Command>(&self, command: C) -> Outcome<Enqueued>
    where
        X: Handle<C>,
    {
        self.enqueue_with(command, Options::new()).await
    }

    /// As [`enqueue`](Self::enqueue), with a key, a delay, a priority or a caller.
    pub async fn enqueue_with<C: Command>(&self, command: C, options: Options) -> Outcome<Enqueued>
    where
        X: Handle<C>,
    {
        self.dispatcher.enqueue(self.accept(command, options)?).await
    }

    /// Prepares a command for [`Dispatcher::enqueue_all`].
    pub fn accept<C: Command>(&self, command: C, options: Options) -> Outcome<Accepted>
    where
        X: Handle<C>,
    {
        self.dispatcher.accept_typed(CommandRoute::of::<X, C>(), Box::new(command), options)
    }

    /// Answers a query.
    pub async fn ask<Q: Query>(&self, query: Q) -> Outcome<Q::Reply>
    where
        X: Answer<Q>,
    {
        self.ask_as(query, &Caller::default()).await
    }

    /// As [`ask`](Self::ask), for a caller.
    pub async fn ask_as<Q: Query>(&self, query: Q, caller: &Caller) -> Outcome<Q::Reply>
    where
        X: Answer<Q>,
    {
        let route = QueryRoute::of::<X, Q>();
        self.dispatcher.executor().answer(&route, &query, caller, now()).await?.into_typed()
    }

    /// Calls a command's handler in a unit of work that the caller owns, with no middleware and no
    /// commit. It costs what a direct call costs.
    pub fn dispatch<'a, C: Command>(
        &'a self,
        command: &'a C,
        work: &'a mut crate::UnitOfWork,
    ) -> impl Future<Output = Outcome<C::Reply>> + Send
    where
        X: Handle<C>,
    {
        self.context.handle(command, work)
    }
}

impl<X> Clone for Bus<X> {
    fn clone(&self) -> Self {
        Self { context: self.context.clone(), dispatcher: self.dispatcher.clone() }
    }
}
