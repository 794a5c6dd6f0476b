//! Code that wraps every handler.
//!
//! Middleware is a plain async function, or a type that implements [`Middleware`]:
//!
//! ```
//! use ladework_bus::middleware::{Call, Handled, Next};
//! use ladework_bus::{Outcome, Registry};
//!
//! async fn audit(call: Call<'_>, next: Next<'_>) -> Outcome<Handled> {
//!     let outcome = next.run().await;
//!     println!("{} by {:?}: {}", call.name(), call.caller().name(), outcome.is_ok());
//!     outcome
//! }
//!
//! # struct Shop;
//! let registry = Registry::<Shop>::standard().middleware(audit);
//! ```
//!
//! The commit comes after the outermost middleware has returned `Ok`. So middleware that fails, or
//! gives up waiting, leaves nothing behind, in a direct send and in a worker's batch alike.

mod authorize;
mod call;
mod chain;
mod retry;
mod timeout;
mod trace;

/// For an `impl Middleware` that has its own [`around`](Middleware::around).
pub use async_trait::async_trait;
pub use authorize::Authorize;
pub use call::{Call, Purpose};
pub use chain::{Handled, Middleware, MiddlewareFn, Next};
pub(crate) use chain::{panicked, run_through};
pub use retry::RetryOnConflict;
pub use timeout::Timeout;
pub use trace::Trace;
