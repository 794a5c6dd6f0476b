//! Relays a bus's events to NATS JetStream: at least once, in order per aggregate, and with the
//! event's id for de-duplication.
//!
//! ```no_run
//! # use ladework_bus::{Dispatcher, ports::Outbox};
//! use ladework_nats::{Relay, RelayError, Settings};
//!
//! # async fn run(dispatcher: Dispatcher, database: impl Outbox) -> Result<(), RelayError> {
//! let settings = Settings::new("library", "nats://localhost:4222");
//! Relay::new(dispatcher, database, settings)?.run_until(std::future::pending()).await;
//! # Ok(()) }
//! ```
//!
//! Each event becomes a JSON `CloudEvent` on the subject `library.events.loan.LoanOpened`. Commands
//! never wait for the [`Relay`]: while NATS is down, their events wait in the database.
//!
//! An [`Inbox`] goes the other way, and makes commands of the events in another service's stream.

mod binary;
mod error;
mod inbox;
mod link;
mod message;
mod relay;
mod retry;
mod servers;
mod settings;

pub use error::RelayError;
pub use inbox::Inbox;
pub use relay::Relay;
pub use settings::{InboxSettings, Settings};
