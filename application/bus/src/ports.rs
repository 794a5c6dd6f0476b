//! What the bus and the worker need from a database.
//!
//! Handlers never see this module. It is for adapters, workers, and tools for operators.
//! A method that a later release adds to one of these traits will have a default.

mod calls;
mod commit;
mod envelope;
mod erasure;
mod ledger;
mod outbox;
mod queue;
mod roster;
mod store;
mod tree;

pub use calls::{CallStep, ClaimedCall, ClaimedCalls};
pub use commit::{Change, Commit, CommitError, Ending, Hold, Receipt, Refused, Snapshot};
pub use envelope::{Envelope, RecordedEvent};
pub(crate) use erasure::token;
pub use erasure::{Erasure, KeptCommand};
pub use ledger::{CommandFilter, CommandRecord, CommandState, Ledger, Pause, Stats, Throughput};
pub use outbox::Outbox;
pub use queue::{Claim, Claimed, Outlook, Queue};
pub use roster::{CommandVersion, Lanes, Member, Roster};
pub use store::{Capability, KeyHolder, Loaded, Repository, Store};
