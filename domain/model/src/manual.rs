//! The manual's examples, run as doctests. No other build reads these files, so the crate can be
//! packaged without them.

#[doc = include_str!("../../../docs/values.md")]
mod values {}

#[doc = include_str!("../../../docs/dtos.md")]
mod dtos {}

#[doc = include_str!("../../../docs/statuses.md")]
mod statuses {}

#[doc = include_str!("../../../docs/aggregates.md")]
mod aggregates {}

#[doc = include_str!("../../../docs/schemas-and-laws.md")]
mod schemas_and_laws {}
