//! The suite that both of the toolkit's adapters pass, to prove a store of your own.
//!
//! Implement the [ports](ladework_bus::ports), say how to get an empty store, and name the suite:
//!
//! ```text
//! impl Place for MyDatabase { ... }
//!
//! ladework_conformance::suite!(mod conformance: MyDatabase);
//! ```
//!
//! The store must keep two aggregates, and hold them to rules that only it knows:
//!
//! | Aggregate | No two have the same | A commit is a fault if |
//! |---|---|---|
//! | [`Tally`] | `label` | `label` is `refused` |
//! | [`Locker`] | `name` | `colour` is 2 |
//!
//! | Group | Proves |
//! |---|---|
//! | `sending`, `keys` | Direct sends, conflicts, unique values and idempotency keys |
//! | `batches`, `sharing` | Claims, order, leases, and commands that meet on an aggregate |
//! | `law` | That grouped commands give what single ones could have, in random games |
//! | `clock` | Delays, schedules and waking |
//! | `ledger`, `operating` | Dead commands, searches, the outbox, pauses and discarding |
//! | `processes` | `Capability::Calls` and `Capability::Timers` |
//! | `inbox` | Received events, and `Capability::Subscriptions` |
//! | `removal` | `Capability::Removal` |

// The hidden modules are test code, which fails by panicking.
#![allow(clippy::missing_panics_doc)]

#[doc(hidden)]
pub mod cases;
#[doc(hidden)]
pub mod site;
mod suite;
#[doc(hidden)]
pub mod tallies;

use ladework_bus::ports::{Outbox, Queue, Store};

pub use self::cases::law::lockers::{Locker, LockerNumber, LockerParts};
#[doc(inline)]
pub use self::tallies::{Figures, Tally, TallyName, TallyParts};

/// All the ports in one type. Clones share a connection.
pub trait Adapter: Store + Queue + Outbox + Clone {}

impl<T: Store + Queue + Outbox + Clone> Adapter for T {}

/// Where one case keeps its data, such as a new database. It is dropped when the case has ended.
pub trait Place: Send + Sync + Sized + 'static {
    /// The store to prove.
    type Adapter: Adapter;

    /// A place with nothing in it. Cases run side by side, so no two may share one.
    fn empty() -> impl Future<Output = Self> + Send;

    /// Opens it, as one more program would.
    fn open(&self) -> impl Future<Output = Self::Adapter> + Send;
}
