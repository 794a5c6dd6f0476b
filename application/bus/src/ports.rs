//! What the bus and the worker need from a database.
//!
//! Handlers never see this module. It is for adapters, workers, and tools for operators.
//! A method that a later release adds to one of these traits will have a default.

mod calls;
mod commit;
mod envelope;
mod erasure;
mod ledger;
mod operand;
mod outbox;
mod projection;
mod queue;
mod roster;
mod selection;
mod store;
mod tree;

pub use calls::{CallStep, ClaimedCall, ClaimedCalls};
pub use commit::{Change, Commit, CommitError, Ending, Hold, Receipt, Refused, Snapshot};
pub use envelope::{Envelope, RecordedEvent};
pub(crate) use erasure::token;
pub use erasure::{Erasure, KeptCommand};
pub use ledger::{CommandFilter, CommandRecord, CommandState, Ledger, Pause, Stats, Throughput};
pub use operand::{AnyField, Operand};
pub use outbox::Outbox;
pub use projection::{Entry, Projection, ProjectionKind, Shift, Span};
pub use queue::{Claim, Claimed, Outlook, Queue};
pub use roster::{CommandVersion, Lanes, Member, Roster};
pub use selection::{Condition, Lookup, Selection, Test};
pub use store::{Capability, KeyHolder, Loaded, Repository, Store};

pub use crate::reading::list::Declaration;
