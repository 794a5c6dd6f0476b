//! Value objects, DTOs, statuses and aggregates whose rules hold at every edge.
//!
//! A type is declared once, with its rules. Its constructor, `FromStr`, serde and the database all
//! go through those rules, and its JSON Schema and its test generator follow from them.
//!
//! ```
//! use ladework_model::{Reading, dto, value};
//!
//! #[value(normalize(trim, uppercase), chars = 1..=16)]
//! pub struct Seat(String);
//!
//! #[dto]
//! pub struct Reserve {
//!     #[rule(items = 1..=4)]
//!     seats: Vec<Seat>,
//!     #[rule(range = 0..=2)]
//!     #[input(default)]
//!     infants: u8,
//! }
//!
//! let reserve: Reserve = Reading::api().json(r#"{"seats": [" 12a "]}"#)?;
//! assert_eq!(reserve.seats()[0].as_str(), "12A");
//!
//! let error = Reading::api().json::<Reserve>(r#"{"seats": [7, ""], "infant": 1}"#).unwrap_err();
//! assert_eq!(
//!     error.to_string(),
//!     "/seats/0: must be text, not a number; /seats/1: must not be empty; \
//!      /infant: is not a known field; did you mean `infants`?"
//! );
//! # Ok::<(), ladework_model::ReadError>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Import the usual names | [`prelude`] |
//! | Declare | [`#[value]`](macro@value), [`#[dto]`](macro@dto), [`status!`], [`#[event]`](macro@event), [`#[aggregate]`](macro@aggregate), [`#[entity]`](macro@entity) |
//! | Hold | [`State`], [`Patch`], [`Id`], [`Events`] |
//! | Read and write | [`Reading`], [`Writing`], [`cast`], [`Sealer`] |
//! | Refuse | [`Violation`], [`Violations`], [`TransitionError`], [`Reject`] |
//! | Describe | [`Shape`], [`Status`], [`Machine`] |
//! | Implement by hand | [`Input`], [`Output`], [`Describe`], [`Immutable`], [`impl_serde!`], [`rules`] |
//!
//! | Feature | Gives | On by default |
//! |---|---|---|
//! | `decimal` | `rust_decimal::Decimal` as a field type | yes |
//! | `pattern` | The `pattern` rule | yes |
//! | `schema` | `Shape::json_schema` | yes |
//! | `uuid` | `uuid::Uuid` as a field type | no |
//! | `proptest` | The `testing` module: strategies, law checks and the status driver | no |

mod aggregate;
pub mod cast;
mod data;
mod declared;
mod dice;
mod enforce;
mod event;
mod fields;
mod id;
mod immutable;
mod listing;
mod machine;
mod macros;
#[cfg(doctest)]
mod manual;
mod names;
mod patch;
mod personal;
pub mod prelude;
mod probe;
mod reading;
pub mod rules;
#[cfg(feature = "schema")]
mod schema;
mod secret;
pub mod shape;
mod state;
mod status;
mod stored;
mod taken;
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
pub use machine::{Datum, Machine, Transition};
pub use macros::{aggregate, dto, entity, event, status, value};
pub use patch::{Patch, Presence};
pub use personal::ERASED;
pub use reading::{MAX_DEPTH, ReadError, Reading, Scalar};
pub use secret::{REDACTED, SEALED_KEY, SealError, Sealer};
pub use serde::{Deserializer, Serializer};
pub use serde_json::Value as Json;
pub use shape::Shape;
pub use state::{CallATransitionToChange, State, States};
pub use status::{Status, TransitionError};
pub use violation::{MAX_VIOLATIONS, Reject, Violation, Violations, excerpt};
pub use writing::{WriteError, Writing};
