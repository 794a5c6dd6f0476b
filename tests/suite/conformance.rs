//! What a bus and a worker can rely on: the exported suite, and the cases that need SQL or a mapping.

mod adapters;
mod batches;
mod checking;
mod clock;
mod contexts;
mod erasure;
mod inbox;
mod opening;
mod removal;
mod sending;
mod sharing;
mod sql;
mod tenants;
