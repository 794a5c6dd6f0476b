//! What a file of a domain starts with: `use ladework_model::prelude::*;`
//!
//! A type that is declared with these macros returns each `Copy` field by value. The macros of the
//! same names at the crate's root do so only for primitives and for fields marked `#[copy]`.

pub use ladework_macros::{
    aggregate_by_value as aggregate, dto_by_value as dto, entity_by_value as entity,
    event_by_value as event, value_by_value as value,
};

pub use crate::{Events, Id, Patch, Reject, State, Status, Violation, Violations, status};
