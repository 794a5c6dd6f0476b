//! The middleware trait, and the chain that runs it.

use std::panic::AssertUnwindSafe;
use std::pin::{Pin, pin};
use std::time::Duration;

use async_trait::async_trait;
use futures_util::FutureExt;

use super::{Call, Purpose};
use crate::{Failure, Fault, Outcome};

/// Wraps handlers. An `async fn(Call<'_>, Next<'_>) -> Outcome<Handled>` implements this already.
#[async_trait]
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not middleware",
    note = "write `async fn name(call: Call<'_>, next: Next<'_>) -> Outcome<Handled>`"
)]
pub trait Middleware: Send + Sync + 'static {
    /// Runs `next`, or refuses to.
    async fn around(&self, _call: Call<'_>, next: Next<'_>) -> Outcome<Handled> {
        next.run().await
    }

    /// Asked when a direct send's commit has found, for the `conflicts`th time, that an aggregate
    /// changed under it. A pause means: wait that long, and run the whole chain again.
    fn after_conflict(&self, _call: Call<'_>, _conflicts: u32) -> Option<Duration> {
        None
    }
}

/// Proof that the handler ran and succeeded. Only [`Next::run`] makes one.
#[derive(Debug)]
pub struct Handled(());

/// The rest of the middleware, and then the handler.
pub struct Next<'a> {
    call: Call<'a>,
    rest: &'a [Box<dyn Middleware>],
    handler: Pin<&'a mut (dyn Future<Output = Outcome<()>> + Send)>,
}

impl Next<'_> {
    /// Runs them.
    pub async fn run(self) -> Outcome<Handled> {
        let Self { call, rest, handler } = self;
        match rest.split_first() {
            Some((first, rest)) => first.around(call, Next { call, rest, handler }).await,
            None => handler.await.map(Handled),
        }
    }
}

impl std::fmt::Debug for Next<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} middleware, then {}", self.rest.len(), self.call.name)
    }
}

/// An async function that can serve as [`Middleware`]. There is no need to implement this.
pub trait MiddlewareFn<'a, 'b>: Fn(Call<'a>, Next<'b>) -> Self::Future {
    /// What the function returns.
    type Future: Future<Output = Outcome<Handled>> + Send;
}

impl<'a, 'b, F, Running> MiddlewareFn<'a, 'b> for F
where
    F: Fn(Call<'a>, Next<'b>) -> Running,
    Running: Future<Output = Outcome<Handled>> + Send,
{
    type Future = Running;
}

#[async_trait]
impl<F> Middleware for F
where
    F: for<'a, 'b> MiddlewareFn<'a, 'b> + Send + Sync + 'static,
{
    async fn around(&self, call: Call<'_>, next: Next<'_>) -> Outcome<Handled> {
        self(call, next).await
    }
}

/// Runs `handler` inside the middleware. A panic in either becomes a fault.
pub(crate) async fn run_through(
    middleware: &[Box<dyn Middleware>],
    call: Call<'_>,
    handler: impl Future<Output = Outcome<()>> + Send,
) -> Outcome<()> {
    if call.purpose != Purpose::Ask && !call.caller.may_write() {
        let detail = format!("{} is a command, and this caller may only read", call.name);
        return Err(Failure::rejected("forbidden", detail));
    }
    let handler = pin!(handler);
    let next = Next { call, rest: middleware, handler };
    // Unwind safe: a handler changes only drafts, which are dropped with the failure.
    match AssertUnwindSafe(next.run()).catch_unwind().await {
        Ok(outcome) => outcome.map(|Handled(())| ()),
        Err(panic) => Err(panicked(call.name, &*panic)),
    }
}

pub(crate) fn panicked(name: &str, panic: &(dyn std::any::Any + Send)) -> Failure {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    Fault::new(format_args!("{name} panicked: {text}")).into()
}
