//! Work outside the database: at least once, under one key, and answered by a command.

mod answered;

use std::time::Duration;

pub(crate) use self::answered::answered;
pub use self::answered::{Answered, CallResult};
use crate::ports::Envelope;
use crate::{Caller, Json, Message, Outcome, Subject};

/// A request to another service. Declare one with [`#[call]`](crate::call).
///
/// A handler asks for it with [`UnitOfWork::call`](crate::UnitOfWork::call). A worker then
/// [performs](Perform) it outside any commit, and its result is handled as an [`Answered`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a call",
    note = "declare it with `#[call]`, or use `enqueue` if it is a command"
)]
pub trait Call: Message {
    /// The version of the stored form, from 1, as for [a command](crate::Command::VERSION).
    const VERSION: u32 = 1;

    /// Calls that have the same name here count together towards the next two limits, as suits those
    /// that go to one service.
    const LIMITS: &'static str = Self::NAME;

    /// How many may be open at once, across all workers.
    const AT_ONCE: u32 = 64;

    /// How many may start in a second, across all workers. They are spaced evenly.
    const PER_SECOND: Option<u32> = None;

    /// How long an attempt may take.
    const TIMEOUT: Duration = Duration::from_secs(30);

    /// Attempts before the result is unknown. `None` leaves it to the worker's settings.
    const ATTEMPTS: Option<usize> = None;

    /// The longest pause before the second attempt, which doubles from there. `None` leaves it to
    /// the worker's settings.
    const BACKOFF: Option<Duration> = None;

    /// The subject of its answer. The call itself holds up no subject.
    fn subject(&self) -> Option<Subject> {
        None
    }

    /// Rewrites a payload that was stored at version `from` into version `from + 1`.
    fn upcast(from: u32, _payload: &mut Json) -> Result<(), String> {
        Err(format!("{} has no upcaster from version {from}", Self::NAME))
    }
}

/// Makes a call. Implement it on the context, beside `Handle<Answered<C>>`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not perform the call `{C}`",
    label = "nothing performs this call",
    note = "add `impl Perform<{C}> for {Self}` with \
            `async fn perform(&self, call: &{C}, attempt: &Attempt) -> Outcome<Reply>`"
)]
pub trait Perform<C: Call>: Send + Sync + 'static {
    /// One attempt. It may be repeated, so pass [`Attempt::key`] on to the service.
    ///
    /// A rejection says that the service refused and did nothing, and is final. After a fault the
    /// service may have acted or not, and it is tried again.
    fn perform(
        &self,
        call: &C,
        attempt: &Attempt,
    ) -> impl Future<Output = Outcome<C::Reply>> + Send;
}

/// One try at a call.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Attempt {
    key: String,
    number: usize,
    traceparent: String,
    caller: Caller,
}

impl Attempt {
    /// A first attempt under this key, for testing an adapter.
    pub fn new(key: impl Into<String>) -> Self {
        let id = uuid::Uuid::now_v7();
        let traceparent = crate::trace::traceparent(id, id);
        Self { key: key.into(), number: 1, traceparent, caller: Caller::default() }
    }

    pub(crate) fn of(call: &Envelope, number: usize) -> Self {
        let traceparent = crate::trace::traceparent(call.correlation, call.id);
        let key = match (call.subject.tenant(), call.call_key()) {
            (None, key) if !key.starts_with('@') => key,
            (tenant, key) => format!("@{}/{key}", tenant.unwrap_or_default()),
        };
        Self { key, number, traceparent, caller: call.caller.clone() }
    }

    /// The program, in the tenant of the command that asked for the call. It knows who
    /// [started](Caller::started_by) that.
    pub fn caller(&self) -> &Caller {
        &self.caller
    }

    /// The idempotency key. It is the same on every attempt, worker and restart.
    ///
    /// In a tenant it begins with `@acme/`, since tenants may share one account at the service.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// From 1. An attempt that was told to come back later does not count.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The W3C `traceparent` header that continues the trace of the request that led to this call.
    pub fn traceparent(&self) -> &str {
        &self.traceparent
    }
}

/// A registered call and its limits, for workers. The fields are those of [`Call`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct CallInfo {
    /// Its name.
    pub name: &'static str,
    /// The newest version that this program reads.
    pub version: u32,
    /// The name that its limits are counted under.
    pub limits: &'static str,
    /// How many may be open at once.
    pub at_once: u32,
    /// How many may start in a second.
    pub per_second: Option<u32>,
    /// How long an attempt may take.
    pub timeout: Duration,
    /// Attempts before the result is unknown.
    pub attempts: Option<usize>,
    /// The longest pause before the second attempt.
    pub backoff: Option<Duration>,
}

impl CallInfo {
    pub(crate) fn of<C: Call>() -> Self {
        const {
            assert!(C::AT_ONCE > 0, "`at_once` must be 1 or more");
            assert!(!matches!(C::PER_SECOND, Some(0)), "`per_second` must be 1 or more");
            assert!(!matches!(C::ATTEMPTS, Some(0)), "`attempts` must be 1 or more");
        }
        Self {
            name: C::NAME,
            version: C::VERSION,
            limits: C::LIMITS,
            at_once: C::AT_ONCE,
            per_second: C::PER_SECOND,
            timeout: C::TIMEOUT,
            attempts: C::ATTEMPTS,
            backoff: C::BACKOFF,
        }
    }
}
