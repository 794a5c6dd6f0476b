//! The manual's examples that need a database and a worker, run as doctests.

#[doc = include_str!("../../docs/erasure.md")]
mod erasure {}

#[doc = include_str!("../../docs/events.md")]
mod events {}

#[doc = include_str!("../../docs/http.md")]
mod http {}

#[doc = include_str!("../../docs/processes.md")]
mod processes {}

#[doc = include_str!("../../docs/reading.md")]
mod reading {}

#[doc = include_str!("../../docs/shared-aggregates.md")]
mod shared_aggregates {}

#[doc = include_str!("../../docs/tenants.md")]
mod tenants {}
