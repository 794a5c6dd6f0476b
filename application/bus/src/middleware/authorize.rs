//! Decides who may send what.

use async_trait::async_trait;

use super::{Call, Handled, Middleware, Next};
use crate::{Failure, Outcome};

/// Rejects a message as `forbidden` unless a policy allows it.
///
/// The policy sees a queued command twice: when it is enqueued and when it runs. Follow-ups and
/// schedules come from the program itself, whose caller has no name.
///
/// ```
/// use ladework_bus::middleware::Authorize;
///
/// let only_support_cancels = Authorize::new(|call| {
///     call.name() != "CancelOrder" || matches!(call.caller().name(), None | Some("support"))
/// });
/// ```
pub struct Authorize(Box<dyn Fn(Call<'_>) -> bool + Send + Sync>);

impl Authorize {
    /// Allows the calls for which `policy` returns true.
    pub fn new(policy: impl Fn(Call<'_>) -> bool + Send + Sync + 'static) -> Self {
        Self(Box::new(policy))
    }
}

#[async_trait]
impl Middleware for Authorize {
    async fn around(&self, call: Call<'_>, next: Next<'_>) -> Outcome<Handled> {
        if (self.0)(call) {
            return next.run().await;
        }
        let who = call.caller().name().unwrap_or("this caller");
        Err(Failure::rejected("forbidden", format!("{who} may not send this {}", call.name())))
    }
}

impl std::fmt::Debug for Authorize {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Authorize")
    }
}
