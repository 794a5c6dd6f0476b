//! Commands, queries, and the traits that handle them.

use ladework_model::Data;

use crate::{Json, Outcome, Subject, UnitOfWork, View};

/// Something that is sent over the bus: a [`Command`] or a [`Query`].
pub trait Message: Data {
    /// The name that callers and the queue use, such as `ShipOrder`.
    const NAME: &'static str;

    /// What the sender gets back.
    type Reply: Data;
}

/// A request to change something. Declare one with [`#[command]`](crate::command).
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a command",
    note = "declare it with `#[command]`, or use `ask` if it is a query"
)]
pub trait Command: Message {
    /// The version of the stored form, from 1. Raise it when a queued payload needs [`upcast`].
    ///
    /// [`upcast`]: Command::upcast
    const VERSION: u32 = 1;

    /// Queued commands with a higher priority run first, within the order of their subject.
    const PRIORITY: u8 = 0;

    /// What the command is about. Commands with one subject run in the order they were enqueued.
    fn subject(&self) -> Option<Subject> {
        None
    }

    /// Rewrites a payload that was queued at version `from` into version `from + 1`.
    fn upcast(from: u32, _payload: &mut Json) -> Result<(), String> {
        Err(format!("{} has no upcaster from version {from}", Self::NAME))
    }
}

/// A question that changes nothing. Declare one with [`#[query]`](crate::query).
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a query",
    note = "declare it with `#[query(reply = ...)]`, or use `send` if it is a command"
)]
pub trait Query: Message {}

/// Runs a command. Implement it on the context: the struct that holds the handlers' dependencies.
///
/// A handler may run more than once for one command, after a conflict or a crash. Only one run is
/// committed, so it should change nothing except through `work`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no handler for the command `{C}`",
    label = "nothing handles this command",
    note = "add `impl Handle<{C}> for {Self}` with \
            `async fn handle(&self, command: &{C}, work: &mut UnitOfWork) -> Outcome<Reply>`"
)]
pub trait Handle<C: Command>: Send + Sync + 'static {
    /// Decides the command, and leaves what changed in `work`.
    fn handle(
        &self,
        command: &C,
        work: &mut UnitOfWork,
    ) -> impl Future<Output = Outcome<C::Reply>> + Send;
}

/// Answers a query. A [`View`] has no way to write.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no answer for the query `{Q}`",
    label = "nothing answers this query",
    note = "add `impl Answer<{Q}> for {Self}` with \
            `async fn answer(&self, query: &{Q}, view: &View) -> Outcome<Reply>`"
)]
pub trait Answer<Q: Query>: Send + Sync + 'static {
    /// Reads what the query asks for.
    fn answer(&self, query: &Q, view: &View) -> impl Future<Output = Outcome<Q::Reply>> + Send;
}
