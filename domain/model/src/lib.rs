//! Value objects, DTOs, statuses and aggregates whose rules hold at every edge.

mod aggregate;
pub mod cast;
mod data;
mod declared;
mod dice;
mod event;
mod id;
mod immutable;
mod machine;
mod names;
mod patch;
mod reading;
pub mod rules;
#[cfg(feature = "schema")]
mod schema;
mod secret;
pub mod shape;
mod status;
#[cfg(feature = "proptest")]
pub mod testing;
mod types;
mod violation;
mod writing;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use aggregate::{Aggregate, Entity};
pub use data::{Data, Describe, Input, Output};
pub use dice::Dice;
pub use event::{AnyEvent, Event, Events};
pub use id::Id;
pub use immutable::Immutable;
pub use ladework_macros::{aggregate, dto, entity, event, status, value};
pub use machine::{Machine, Transition};
pub use patch::{Patch, Presence};
pub use reading::{MAX_DEPTH, ReadError, Reading, Scalar};
pub use secret::{REDACTED, SEALED_KEY, SealError, Sealer};
pub use serde::{Deserializer, Serializer};
pub use serde_json::Value as Json;
pub use shape::Shape;
pub use status::{Status, TransitionError};
pub use violation::{MAX_VIOLATIONS, Reject, Violation, Violations, excerpt};
pub use writing::{WriteError, Writing};
