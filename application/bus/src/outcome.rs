//! The two ways a message can fail: a business "no", or a fault.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use ladework_model::Reject;

use crate::Problem;
use crate::redact::redact;

/// What a handler returns. `?` turns any [`Reject`] error into a rejection. Any other error is a
/// fault, and says so with `.map_err(Fault::new)?`.
pub type Outcome<T> = Result<T, Failure>;

/// Why a message had no effect.
#[derive(Debug, Clone, thiserror::Error)]
pub enum Failure {
    /// A business "no". It is final and recorded, and is not retried.
    #[error(transparent)]
    Rejected(#[from] Problem),
    /// Something broke. A queued command is retried with backoff, then kept as dead.
    #[error(transparent)]
    Fault(#[from] Fault),
}

impl Failure {
    /// A rejection with a `snake_case` code and a sentence that says why.
    pub fn rejected(code: &str, detail: impl Into<String>) -> Self {
        Self::Rejected(Problem::new(code, detail))
    }

    /// The problem, if this is a rejection.
    pub fn problem(&self) -> Option<&Problem> {
        match self {
            Self::Rejected(problem) => Some(problem),
            Self::Fault(_) => None,
        }
    }
}

impl<E: Reject> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Rejected(Problem::of(&error))
    }
}

/// A technical failure. Its text is for operators and logs, never for remote callers.
///
/// The user and password of a URL, and the value of a `password=`, are taken out of it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    message: Arc<str>,
    unavailable: bool,
    retry_after: Option<Duration>,
}

impl Fault {
    /// A fault of this one message. It uses up one of a queued command's attempts.
    pub fn new(message: impl fmt::Display) -> Self {
        Self { message: redact(&message.to_string()).into(), unavailable: false, retry_after: None }
    }

    /// The database is down, locked or full. That is no command's fault and uses up no attempt.
    pub fn unavailable(message: impl fmt::Display) -> Self {
        Self { unavailable: true, ..Self::new(message) }
    }

    /// The service that a [call](crate::Call) went to asks to be left alone for this long, as with
    /// `Retry-After`. That uses up none of the call's attempts.
    pub fn try_later(pause: Duration, message: impl fmt::Display) -> Self {
        Self { retry_after: Some(pause), ..Self::new(message) }
    }

    /// The pause, if this was made by [`Fault::try_later`].
    pub fn retry_after(&self) -> Option<Duration> {
        self.retry_after
    }

    /// Whether this was made by [`Fault::unavailable`].
    pub fn is_unavailable(&self) -> bool {
        self.unavailable
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Fault {}
